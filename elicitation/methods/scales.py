"""The terms in which experts answer, and the numbers behind them."""

import re
import unicodedata
from functools import cached_property
from itertools import pairwise, permutations
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from elicitation.errors import InputError, Problem
from elicitation.methods.conversion import onisawa, to_probability
from elicitation.methods.documents import Document, Line, Number, refuse_duplicates
from elicitation.methods.fuzzy import Fuzzy, Trapezoid
from elicitation.wording import listing, one_in

Shape = Literal["likelihood", "triangular-likelihood", "trapezoidal-likelihood", "triangular", "score", "comparison"]
LIKELIHOODS = ("likelihood", "triangular-likelihood", "trapezoidal-likelihood")  # whose terms become probabilities

# What each of a term's points is called, for each shape of scale.
POINTS: dict[Shape, tuple[str, ...]] = {
    "likelihood": ("a", "b", "c", "a′", "c′"),
    "triangular-likelihood": ("a", "b", "c"),
    "trapezoidal-likelihood": ("a", "b", "c", "d"),
    "triangular": ("a", "b", "c"),
    "score": ("score",),
    "comparison": ("ratio",),
}
# How a sheet says that an expert saw a question and declined it.
CANNOT_JUDGE = "can't judge"


_NO_DECIMALS = (".0", ",0", ".00", ",00")


def _spelling(text: str) -> str:
    return " ".join(
        re.sub(r"(?<=[^\W\d])[-_](?=[^\W\d])", " ", unicodedata.normalize("NFKC", text).casefold())
        .replace("’", "'")
        .split()
    )


_DECLINED = {
    _spelling(text) for text in (CANNOT_JUDGE, "I can't judge this", "cannot judge", "n/a", "?", "-", "–", "—")
}


def declines(text: str) -> bool:
    return _spelling(text) in _DECLINED


class Term(Document):
    code: Annotated[Line, Field(min_length=1, max_length=12)]
    label: Annotated[Line, Field(min_length=1, max_length=80)]
    description: Line = ""
    points: tuple[Number, ...]

    @property
    def fuzzy(self) -> Fuzzy | Trapezoid:
        return Fuzzy(*self.points) if len(self.points) == len(Fuzzy._fields) else Trapezoid(self.points)

    def worded(self, first: str, second: str) -> str:
        """The label, with the two things named if it compares them."""
        words = self.label.replace("{first}", first).replace("{second}", second)
        return words[0].upper() + words[1:] if words != self.label else words

    @property
    def triangle(self) -> tuple[float, ...]:
        """(a, b, c). A score is a triangle without width."""
        return self.points[:3] if len(self.points) > 1 else self.points * 3


class Scale(Document):
    """Terms from the lowest to the highest."""

    format_version: Literal[1] = 1
    name: Annotated[Line, Field(min_length=1, max_length=100)]
    shape: Shape
    terms: tuple[Term, ...] = Field(min_length=2, max_length=101)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if problems := [Problem(f"“{t.code}” {fault}", "terms") for t in self.terms if (fault := self._fault(t))]:
            raise InputError(*problems)
        spellings = (s for term in self.terms for s in {_spelling(term.code), _spelling(term.label)})
        refuse_duplicates(spellings, "term")
        for lower, higher in pairwise(self.terms):
            if higher.triangle[1] <= lower.triangle[1]:
                raise InputError(f"Terms run from low to high, but “{higher.code}” is not above “{lower.code}”.")
        return self

    def _fault(self, term: Term) -> str:
        names, points = POINTS[self.shape], term.points
        if len(points) != len(names):
            return f"needs a number for each of {listing(names)}."
        if self.shape == "likelihood":
            a, b, c, a_outer, c_outer = points
            return "" if 0 <= a_outer <= a <= b <= c <= c_outer <= 1 else "must have 0 ≤ a′ ≤ a ≤ b ≤ c ≤ c′ ≤ 1."
        if self.shape in LIKELIHOODS:
            return "" if sorted((0, *points, 1)) == [0, *points, 1] else f"must have 0 ≤ {' ≤ '.join(names)} ≤ 1."
        if self.shape == "comparison":
            return "" if 1e-3 <= points[0] <= 1e3 else "needs a ratio between 1/1000 and 1000."
        a, b, c = term.triangle
        return "" if 0 <= a <= b <= c <= 1e6 else f"must have 0 ≤ {' ≤ '.join(names)} ≤ 1,000,000."

    @property
    def span(self) -> tuple[float, float]:
        return min(term.triangle[0] for term in self.terms), max(term.triangle[2] for term in self.terms)

    @cached_property
    def by_code(self) -> dict[str, Term]:
        return {term.code: term for term in self.terms}

    @cached_property
    def _by_spelling(self) -> dict[str, Term]:
        spellings = {
            _spelling(text): term
            for term in self.terms
            for text in (f"{term.label} ({term.code})", f"{term.code} {term.label}", term.label, term.code)
        }
        alike = {a: spellings[b] for a, b in permutations(("medium", "moderate")) if b in spellings}
        return (
            alike
            | {f"{code}{end}": t for code, t in self.by_code.items() if code.isdigit() for end in _NO_DECIMALS}
            | spellings
        )

    def term(self, text: str) -> Term:
        """The term that `text` names, by its code or its words, in any case."""
        if found := self.by_code.get(text) or self._by_spelling.get(_spelling(text)):
            return found
        codes = listing(self.by_code, joint="or")
        raise InputError(f"“{text}” is not a term of the scale “{self.name}”. Use {codes}, or their words.")

    def read(self, text: str) -> str | None:
        """The code for what a sheet's cell says; None where the expert declined."""
        try:
            return self.term(text).code
        except InputError:
            if declines(text):
                return None
            raise

    def probability(self, possibility: Any) -> Any:
        """Each shape has the conversion that its studies use."""
        return to_probability(possibility) if self.shape == "likelihood" else onisawa(possibility)

    def meaning(self, term: Term) -> str:
        """The probability that a term becomes. The paper's verbal anchors do not match its own numbers."""
        return f"{one_in(self.probability(term.fuzzy.possibility))} a year" if self.shape in LIKELIHOODS else ""
