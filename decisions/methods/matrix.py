"""A matrix of six frequency bands by four severities, whose cells say how tolerable a risk is."""

from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Document, Identifier, Number

Risk = Literal["negligible", "tolerable", "undesirable", "intolerable"]
Severity = Literal["insignificant", "marginal", "critical", "catastrophic"]
RISKS: tuple[Risk, ...] = get_args(Risk)
SEVERITIES: tuple[Severity, ...] = get_args(Severity)
ROUNDING = 1e-9  # a product that should land on an edge must not fall either side of it


class Band(Document):
    name: Identifier
    least: Annotated[Number, Field(ge=0, le=1e12)]  # occurrences a year
    risks: tuple[Risk, Risk, Risk, Risk]  # by severity


class Matrix(Document):
    bands: tuple[Band, ...] = Field(min_length=6, max_length=6)  # the most frequent first

    @model_validator(mode="after")
    def _check(self) -> Self:
        for n, (upper, lower) in enumerate(pairwise(self.bands), start=1):
            if lower.least >= upper.least:
                raise InputError(Problem(f"“{lower.name}” must start below “{upper.name}”.", f"bands.{n}.least"))
            if any(RISKS.index(a) < RISKS.index(b) for a, b in zip(upper.risks, lower.risks, strict=True)):
                raise InputError(f"“{lower.name}” is rarer than “{upper.name}”, so none of its cells can be worse.")
        for band in self.bands:
            if list(band.risks) != sorted(band.risks, key=RISKS.index):
                raise InputError(f"In “{band.name}”, a graver severity has a milder risk.")
        if self.bands[-1].least:
            raise InputError(Problem("The last band starts at 0, so that every hazard has a place.", "bands.5.least"))
        return self

    def place(self, frequency: float) -> int:
        """The band's index. A frequency on an edge belongs to the more frequent band."""
        return next(n for n, band in enumerate(self.bands) if frequency >= band.least * (1 - ROUNDING))

    def span(self, n: int) -> str:
        least = self.bands[n].least
        edge = np.format_float_positional(least or self.bands[n - 1].least, trim="-")  # as it was set, unrounded
        return f"{'from' if least else 'below'} {edge} a year"


EXAMPLE = Matrix.parse(
    {
        "bands": [
            {"name": name, "least": least, "risks": [RISKS[risk] for risk in risks]}
            for name, least, risks in (
                ("Frequent", 10, (2, 3, 3, 3)),
                ("Probable", 1, (1, 2, 3, 3)),
                ("Occasional", 0.1, (1, 2, 2, 3)),
                ("Rare", 0.01, (0, 1, 2, 2)),
                ("Improbable", 1e-4, (0, 0, 1, 2)),
                ("Highly improbable", 0, (0, 0, 0, 1)),
            )
        ]
    }
)
