"""A hazard's occurrences a year: the sum of its causes' rates, times the chance of each condition."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from analysis.kinds.base import Figure
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Document, Line, Number, Whole
from elicitation.wording import number, probability

Exposure = Literal["hour", "train", "mgt", "demand"]
Unit = Literal["year", "hour", "train", "mgt", "demand"]
UNITS = {"year": "per year", "hour": "per hour", "train": "per train", "mgt": "per MGT", "demand": "per demand"}
EXPOSURES = {"hour": "operating hours", "train": "trains", "mgt": "MGT", "demand": "demands"}
HOURS_A_YEAR = 8_784  # in a leap year
Amount = Annotated[Number, Field(ge=0, le=1e12)]


class Term(Document):
    """A figure of an analysis's current result, or a value that is typed in with its source."""

    analysis: Whole | None = None
    figure: Line = "probability"
    value: Amount | None = None
    source: Line = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.analysis is None) == (self.value is None):
            raise InputError("Either take the value from an analysis, or type it in.")
        if self.value is not None and not self.source:
            raise InputError(Problem("Say where a typed value comes from.", "source"))
        return self


class Cause(Term):
    unit: Unit


class Condition(Term):
    @model_validator(mode="after")
    def _check_chance(self) -> Self:
        if (self.value or 0) > 1:
            raise InputError(Problem("A condition's chance lies between 0 and 1.", "value"))
        return self


@dataclass(frozen=True)
class Step:
    """One line of the working."""

    sign: str
    source: str
    given: str
    value: float  # a cause's occurrences a year, or a condition's chance


def check_unit(unit: Unit | None, yearly: bool) -> None:
    """Of a result that is a cause with this unit, or else a condition."""
    if yearly and unit != "year":
        use = f"It cannot be taken {UNITS[unit]}." if unit else "It can be a cause, but not a condition."
        raise InputError(f"Mismatched units: this result is a probability within a year. {use}")
    if not yearly and unit in ("year", "hour"):
        raise InputError(
            f"Mismatched units: this result is a plain probability, not a rate {UNITS[unit]}. "
            "Say whether it holds per train, per MGT or per demand."
        )


class Chain(Document):
    causes: tuple[Cause, ...] = Field(min_length=1, max_length=20)
    conditions: tuple[Condition, ...] = Field((), max_length=20)
    exposure: dict[Exposure, Annotated[Number, Field(gt=0, le=1e12)]] = {}  # a year

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.exposure.get("hour", 0) > HOURS_A_YEAR:
            raise InputError(Problem(f"A year has at most {HOURS_A_YEAR:,} hours.", "exposure.hour"))
        for cause in self.causes:
            self.in_a_year(cause.unit)
        taken = [term.analysis for term in self.terms.values() if term.analysis is not None]
        if len(set(taken)) < len(taken):
            raise InputError("An analysis stands twice, and so would count twice.")
        return self

    @property
    def terms(self) -> dict[str, Term]:
        """By their places in the document."""
        parts = {"causes": self.causes, "conditions": self.conditions}
        return {f"{part}.{n}": term for part, terms in parts.items() for n, term in enumerate(terms)}

    def in_a_year(self, unit: Unit) -> float:
        if unit == "year":
            return 1
        if unit not in self.exposure:
            message = f"Mismatched units: a value {UNITS[unit]} needs the {EXPOSURES[unit]} in a year."
            raise InputError(Problem(message, f"exposure.{unit}"))
        return self.exposure[unit]

    def working(self, look_up: Callable[[Term], Figure]) -> list[Step]:
        steps = []
        for place, term in self.terms.items():
            try:
                steps.append(self._step(term, None if term.analysis is None else look_up(term)))
            except InputError as error:
                raise InputError(Problem(str(error), place)) from None
        return steps

    def _step(self, term: Term, figure: Figure | None) -> Step:
        source, value = (figure["title"], figure["value"]) if figure else (term.source, term.value or 0)
        unit = term.unit if isinstance(term, Cause) else None
        if figure:
            check_unit(unit, figure["yearly"])
        if not unit:
            return Step("×", source, f"a chance of {probability(value)}", value)
        if figure and figure["yearly"]:
            rate = -math.log1p(-value) if value < 1 else math.inf
            return Step("+", source, f"p = {probability(value)} within a year, as the rate −ln(1 − p)", rate)
        exposure = f" × {number(self.in_a_year(unit))} {EXPOSURES[unit]} a year" if unit != "year" else ""
        return Step("+", source, f"{number(value)} {UNITS[unit]}{exposure}", value * self.in_a_year(unit))


def total(steps: list[Step]) -> float:
    """Infinite if a cause is certain within the year: no rate is too high for that."""
    chance = math.prod(step.value for step in steps if step.sign == "×")
    return chance and chance * sum(step.value for step in steps if step.sign == "+")


def per_year(frequency: float | None) -> str:
    if frequency is None:
        return "not known"
    return "a cause is certain" if frequency == math.inf else f"{number(frequency, 3)} a year"
