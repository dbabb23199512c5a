"""A result is shown as tabs of blocks. Each block has a table, and may draw it as a chart or a diagram."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from elicitation import wording
from elicitation.methods.conversion import RISK_LEVELS
from elicitation.methods.documents import Json
from elicitation.sheets.writer import Cell

Model = TypeVar("Model")
PRINTED_ROWS = 64


@dataclass(frozen=True)
class Headline:
    """The answer, first: a figure, what it is, and what it means."""

    figure: str
    caption: str
    sentence: str
    badge: str = ""
    tone: str = ""  # the badge's style
    brief: str = ""  # where the figure alone would not show how a result has moved

    def __str__(self) -> str:
        return f"{self.caption}: {self.figure}" + (f" ({self.badge})" if self.badge else "")


def odds_sentence(p: float, yearly: bool) -> str:
    if 0 < p < 1:
        return f"That is {wording.one_in(p)}{' a year' * yearly}."
    return f"In this model it is {'certain' if p else 'impossible'}."


def risk_tone(level: str) -> str:
    return f"level-{list(RISK_LEVELS).index(level)}"


@dataclass(frozen=True)
class Marked:
    """A cell's text as a badge, or as a link to a tab with that text picked."""

    text: str
    tone: str = ""
    tab: str = ""


@dataclass(frozen=True)
class Heading:
    """A column. It holds numbers if it says how to show them."""

    title: str
    show: Callable[[Any], str] | None = None

    @property
    def is_numeric(self) -> bool:
        return self.show is not None

    def text(self, cell: Cell | Marked) -> str:
        if (value := raw(cell)) is None:
            return wording.UNDEFINED
        if self.show and value in ("inf", "-inf"):
            return str(value).replace("inf", "∞")
        return self.show(value) if self.show and not isinstance(value, str) else str(value)


def raw(cell: Cell | Marked) -> Cell:
    return cell.text if isinstance(cell, Marked) else cell


def probabilities(*titles: str) -> list[Heading]:
    return [Heading(title, wording.probability) for title in titles]


def numbers(*titles: str) -> list[Heading]:
    return [Heading(title, wording.number) for title in titles]


def percents(*titles: str) -> list[Heading]:
    return [Heading(title, wording.percent) for title in titles]


def texts(*titles: str) -> list[Heading]:
    return [Heading(title) for title in titles]


@dataclass(frozen=True)
class Picker:
    """What a reader may choose for one block, such as which gate to show."""

    label: str
    options: dict[str, str]
    wanted: str = ""
    default: str = ""

    @property
    def chosen(self) -> str:
        return next(key for key in (self.wanted, self.default, *self.options) if key in self.options)

    @property
    def shown(self) -> str:
        return self.options[self.chosen]


@dataclass(frozen=True)
class Block:
    title: str
    reading: str  # how to read it
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell | Marked]]
    figure: Json | None = None
    svg: str = ""
    facts: dict[str, str] = field(default_factory=dict)
    picker: Picker | None = None

    def named_facts(self) -> list[tuple[str, str]]:
        """As pairs: a template would take a fact called "items" for the dictionary's method."""
        return list(self.facts.items())

    def shown_rows(self, rows: Iterable[Sequence[Cell | Marked]] | None = None) -> list[list[Json]]:
        return [
            [
                {"text": heading.text(cell), "numeric": heading.is_numeric, "mark": isinstance(cell, Marked) and cell}
                for heading, cell in zip(self.headings, row, strict=True)
            ]
            for row in (self.rows if rows is None else rows)
        ]

    def first_rows(self) -> list[list[Json]]:
        return self.shown_rows(self.rows[:PRINTED_ROWS])

    def sheet(self) -> list[list[Cell]]:
        """The table, unrounded, under its header."""
        return [[heading.title for heading in self.headings], *([raw(cell) for cell in row] for row in self.rows)]


@dataclass(frozen=True)
class View(Generic[Model]):
    """What a block is built from. For a viewer, the result lacks its `ratings`."""

    model: Model
    result: Json
    pick: str = ""
    query: Mapping[str, str] | None = None  # of the page's address; None where there is no page


Builder = Callable[[View[Any]], Block | None]  # its name is the block's key; None where it has nothing to show


@dataclass(frozen=True)
class Tab:
    key: str
    title: str
    builders: tuple[Builder, ...]
    in_report: bool = True
