"""How a basic event comes about, alone or by a cause that it shares with others."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Literal, Self

from pydantic import Field, model_validator

from analysis.methods.expressions import TIME, Call, Term, Value, term_of
from analysis.methods.trees.model import Event
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Document, Identifier, Line, checked_probability, choice, refuse_duplicates
from elicitation.wording import listing

# Each model of failure: its fields in the order of its function's arguments. Those in brackets are 0 if left empty.
MODELS = {
    "probability": "probability",
    "exponential": "rate",
    "repairable": "(on_demand) rate repair_rate",
    "tested": "rate test_interval (first_test)",
    "weibull": "weibull_scale weibull_shape (weibull_shift)",
    "house": "house",
}
FIELDS = {model: [word.strip("()") for word in words.split()] for model, words in MODELS.items()}
ALL_FIELDS = list(dict.fromkeys(name for names in FIELDS.values() for name in names))
ASKED_AS = {
    "words": "A rating in words",
    "probability": "Quantiles of its probability a year",
    "rate": "Quantiles of how often a year",
}
MOST_MEMBERS = 8  # of a group in which every subset can fail together


class Failure(Event):
    probability: Value | None = Field(  # type: ignore[assignment]
        None,
        title="Known probability",
        description="Such as 2e-3, a parameter's name, or lognormal(2e-3, 3). Leave it empty to ask the panel.",
    )
    rate: Value | None = Field(None, title="Failure rate, per hour")
    repair_rate: Value | None = Field(None, title="Repair rate, per hour", description="1/8 if a repair takes 8 hours.")
    on_demand: Value | None = Field(None, title="Chance of failing at the start")
    test_interval: Value | None = Field(None, title="Hours between tests")
    first_test: Value | None = Field(None, title="Hour of the first test")
    weibull_scale: Value | None = Field(None, title="Weibull scale, hours")
    weibull_shape: Value | None = Field(None, title="Weibull shape")
    weibull_shift: Value | None = Field(None, title="Hours before wear begins")
    house: bool | None = Field(None, title="The condition holds")
    asked_as: Literal["words", "probability", "rate"] = choice(
        "Without a value, the panel is asked for", ASKED_AS, "words"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if isinstance(self.probability, float):
            try:
                checked_probability(self.probability)
            except InputError as error:
                raise InputError(Problem(str(error), "probability")) from None
        if self.model is None and (given := self._given):
            raise InputError(
                f"No model of failure takes just {listing(given)}. They take: {'; '.join(MODELS.values())}."
            )
        return self

    @property
    def _given(self) -> list[str]:
        return [name for name in ALL_FIELDS if self.__dict__[name] is not None]

    @property
    def model(self) -> str | None:
        """None if the event has no value of its own."""
        given = set(self._given)
        fitting = (m for m, words in MODELS.items() if set(words.split()) & set(FIELDS[m]) <= given <= set(FIELDS[m]))
        return next(fitting, None)

    @property
    def term(self) -> Term | None:
        if (model := self.model) is None:
            return None
        arguments = tuple(term_of(getattr(self, name) or 0) for name in FIELDS[model])
        return arguments[0] if model in ("probability", "house") else Call(model, (*arguments, TIME))


class CommonCause(Document):
    """Like components that can fail together. Each has the group's probability in all, whatever its own says."""

    label: Line = Field("", title="Name")
    model: Literal["beta", "mgl", "alpha", "phi"] = choice(
        "Model",
        {"beta": "Beta factor", "mgl": "Multiple Greek letters", "alpha": "Alpha factors", "phi": "Phi factors"},
        "beta",
    )
    members: tuple[Identifier, ...] = Field(min_length=2, max_length=200, title="Members")
    probability: Value = Field(title="Each member's probability")
    factors: tuple[Value, ...] = Field(min_length=1, title="Factors")

    @model_validator(mode="after")
    def _check(self) -> Self:
        refuse_duplicates(self.members, "member")
        n = len(self.members)
        if self.model != "beta" and n > MOST_MEMBERS:
            raise InputError(Problem(f"Only the beta model takes more than {MOST_MEMBERS} members.", "members"))
        if len(self.factors) > (most := {"beta": 1, "mgl": n - 1}.get(self.model, n)):
            raise InputError(Problem(f"With {n} members, this model takes at most {most}.", "factors"))
        return self

    def failures(self, total: str, factors: list[str]) -> Iterator[tuple[tuple[str, ...], str]]:
        """Each set of members that can fail together, with its probability in terms of these parameters' names."""
        n, shares = len(self.members), {}
        if self.model == "beta":
            shares = {1: f"(1 - {factors[0]})", n: factors[0]}
        for k in range(1, len(factors) + 1 + (self.model == "mgl")) if self.model != "beta" else ():
            ways = math.comb(n - 1, k - 1)
            if self.model == "mgl":
                shares[k] = " * ".join([f"1 / {ways}", *factors[: k - 1], *(f"(1 - {f})" for f in factors[k - 1 : k])])
            elif self.model == "alpha":  # for tests that are not staggered
                shares[k] = (
                    f"{k} / {ways} * {factors[k - 1]} / ({' + '.join(f'{i} * {f}' for i, f in enumerate(factors, 1))})"
                )
            else:
                shares[k] = factors[k - 1]
        for k, share in shares.items():
            yield from ((members, f"{share} * {total}") for members in combinations(self.members, k))
