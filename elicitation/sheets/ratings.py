"""A sheet of ratings, with a row for each answer or a column for each expert."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from elicitation.errors import InputError
from elicitation.methods.panel import question_key
from elicitation.methods.scales import CANNOT_JUDGE
from elicitation.sheets.headers import Column, is_summary
from elicitation.sheets.numbers import show_numbers
from elicitation.sheets.table import Key, Names, Table
from elicitation.wording import listing

EXPERT = Column(
    "expert", "Expert", ("rater", "assessor", "decision maker", "dm", "respondent", "expert id"), loose=False
)
COLUMNS = (
    Column("subject", "Event", ("id", "event id", "basic event", "code", "question", "item", "symbol"), required=True),
    Column("aspect", "Criterion"),
    Column("description", "Description", ("name", "label", "event name", "event description", "text")),
    EXPERT,
    Column("rating", "Rating", ("term", "answer", "value", "judgement"), loose=False),
    Column("reason", "Reason", ("comment", "comments", "note", "notes", "remarks")),
    Column("group", "Group"),
    Column("details", "Details"),
)

# For a subject and an aspect: the question's key, and what reads an answer to it.
Resolver = Callable[[str, str], tuple[str, Callable[[str], Any]]]


@dataclass
class Ratings:
    """`answers[question][expert]`, as in a panel."""

    answers: dict[str, dict[str, Any]] = field(default_factory=dict)
    reasons: dict[str, dict[str, str]] = field(default_factory=dict)
    descriptions: dict[str, str] = field(default_factory=dict)

    @property
    def experts(self) -> list[str]:
        return list(dict.fromkeys(expert for row in self.answers.values() for expert in row))

    def add(self, key: str, expert: str, value: Any) -> None:
        if (earlier := self.answers.setdefault(key, {}).setdefault(expert, value)) != value:
            raise InputError(f"{expert} has already rated this, as “{earlier}”, in an earlier row.")


def as_cell(value: Any) -> str:
    return CANNOT_JUDGE if value is None else show_numbers(value) if isinstance(value, list) else value


def resolver(readers: Mapping[tuple[str, str], Callable[[str], Any]]) -> Resolver:
    """For the questions of a model, by their subject and aspect."""
    subjects, aspects = Names(subject for subject, _ in readers), Names(aspect for _, aspect in readers)

    @cache
    def resolve(subject: str, aspect: str) -> tuple[str, Callable[[str], Any]]:
        if (id_ := subjects.find(subject)) is None:
            raise InputError(f"The model asks nothing about “{subject}”.")
        if (found := (id_, aspects.find(aspect) or aspect)) not in readers:
            asked = listing((aspect or "none" for subject, aspect in readers if subject == id_), joint="or")
            raise InputError(f"“{id_}” is not rated on “{aspect}”. Its Criterion column must say {asked}.")
        return question_key(*found), readers[found]

    return resolve


def read_ratings(table: Table, resolve: Resolver, experts: Names, ratings: Ratings | None = None) -> Ratings:
    """A blank cell is no answer. `experts` gives the spelling of those already known; `ratings` is added to."""
    ratings = ratings or Ratings()
    subjects = table.texts("subject", fill_down=table.has("rating") or table.has("aspect"))
    aspects, descriptions, reasons = table.texts("aspect"), table.texts("description"), table.texts("reason")
    for n, column, expert, cell in _cells(table, experts):
        at: Key = "subject"
        try:
            if not subjects[n]:
                raise InputError("The row has a rating, but does not say what is rated.")
            key, read = resolve(subjects[n], aspects[n])
            at = "expert"
            if not expert:
                raise InputError("The row has a rating, but does not say whose it is.")
            at = column
            ratings.add(key, expert, read(cell))
        except InputError as error:
            table.complain(n, at, str(error))
            continue
        if descriptions[n]:
            ratings.descriptions.setdefault(key, descriptions[n])
        if reasons[n] and table.has("rating"):
            ratings.reasons.setdefault(key, {})[expert] = reasons[n]
    table.check()
    if not ratings.answers:
        raise table.refuse("There are no ratings. Give each expert a column, or use the columns Expert and Rating.")
    return ratings


def _cells(table: Table, experts: Names) -> Iterator[tuple[int, Key, str, str]]:
    """Each filled rating cell, with its row, column and expert."""
    if table.has("expert") and not table.has("rating") and _holds_terms(table):
        table.others = sorted([*table.others, table.columns.pop("expert")])
    if table.has("rating") != table.has("expert"):
        raise table.refuse("A row for each answer needs both an Expert and a Rating column. Choose both, or neither.")
    if table.has("rating"):
        spellings = {name: name and experts.find_or_add(name) for name in table.texts("expert", fill_down=True)}
        for n, (name, cell) in enumerate(
            zip(table.texts("expert", fill_down=True), table.texts("rating"), strict=True)
        ):
            if cell:
                yield n, "rating", spellings[name], cell
        return
    pooled = [n for n in table.others if is_summary(table.heading(n)) and not experts.find(table.heading(n))]
    if pooled:
        table.notes.append(f"Not read, as it sums up the others: {listing(map(table.heading, pooled))}.")
    columns = [column for column in table.others if column not in pooled]
    codes = [experts.find_or_add(table.heading(column)) for column in columns]
    for column, code in zip(columns, codes, strict=True):
        if codes.count(code) > 1:
            raise table.refuse(f"Duplicate id: two columns are headed “{code}”.")
        yield from ((n, column, code, cell) for n, cell in enumerate(table.texts(column)) if cell)


def _holds_terms(table: Table) -> bool:
    """Whether a column headed "DM" or "Expert" is one expert's ratings: it has what the columns beside it have."""
    beside = {cell.casefold() for column in table.others for cell in table.texts(column)}
    return not table.others or any(cell and cell.casefold() in beside for cell in table.texts("expert"))
