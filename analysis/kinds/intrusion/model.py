"""Trains to assess, and derailment records to fit a model to."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from elicitation.errors import InputError, Problem
from elicitation.methods.documents import (
    NOT_BOOLEAN,
    Document,
    Identifier,
    Number,
    Probability,
    choice,
    refuse_duplicates,
)
from elicitation.sheets.workbook import MAX_ROWS

Factor = Literal[
    "derailed_units", "load_factor", "speed", "weight", "wagons", "residual_length", "curvature", "gradient"
]
FACTORS = {
    "derailed_units": "Derailed units",
    "load_factor": "Load factor",
    "speed": "Speed",
    "weight": "Weight",
    "wagons": "Wagons",
    "residual_length": "Units from the first derailed one to the end",
    "curvature": "Curvature",
    "gradient": "Gradient",
}
Group = Literal["track", "rolling-stock"]
GROUPS = {"track": "Track faults", "rolling-stock": "Rolling-stock faults"}
MODELS = {
    "published": "The published model",
    "logit": "Own logit fit",
    "probit": "Own probit fit",
    "cauchit": "Own Cauchy fit",
}


def load_factor(weight: float, wagons: int) -> float:
    """0 for empty wagons of 23 t, and 1 for wagons that each carry 69 t."""
    return weight / (69 * wagons) - 1 / 3


def _moving(speed: float) -> float:
    if speed <= 0:
        raise InputError(f"The speed must be above 0, not {speed:g}: the model is for a moving train.")
    return speed


Speed = Annotated[float, Field(le=600), NOT_BOOLEAN, AfterValidator(_moving)]
Weight = Annotated[float, Field(gt=0, le=200_000), NOT_BOOLEAN]
Units = Annotated[int, Field(ge=1, le=1_000), NOT_BOOLEAN]
Measure = Annotated[Number, Field(ge=-1e6, le=1e6)]


class Train(Document):
    id: Identifier = "1"
    speed: Speed = Field(title="Speed, km/h")
    weight: Weight = Field(title="Weight, t")
    wagons: Units = Field(title="Wagons")
    locomotives: Annotated[int, Field(ge=0, le=50), NOT_BOOLEAN] = Field(title="Locomotives")
    single_track: bool = Field(False, title="The line is single track")
    position: Units | None = Field(None, title="First derailed unit", description="From the head. Empty for any.")
    curvature: Measure | None = Field(None, title="Curvature", description="In the unit of your records.")
    gradient: Measure | None = Field(None, title="Gradient", description="In the unit of your records.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.position and self.position > (units := self.wagons + self.locomotives):
            raise InputError(Problem(f"The train has {units} units, so there is no unit {self.position}.", "position"))
        return self

    @property
    def load_factor(self) -> float:
        return load_factor(self.weight, self.wagons)


class Record(Document):
    """One derailment. Whatever is not known is left empty."""

    id: Identifier
    intruded: bool | None = None
    group: Literal["track", "rolling-stock", "other"] | None = None
    single_track: bool | None = None
    derailed_units: Units | None = None
    speed: Speed | None = None
    weight: Weight | None = None
    wagons: Units | None = None
    load_factor: Measure | None = None
    residual_length: Units | None = None
    curvature: Measure | None = None
    gradient: Measure | None = None

    def factor(self, name: str) -> float | None:
        if name == "load_factor" and self.load_factor is None and self.weight and self.wagons:
            return load_factor(self.weight, self.wagons)
        return getattr(self, name)


Coefficient = Annotated[Number, Field(ge=-100, le=100)]


class DerailedUnits(Document):
    """C = 1 + exp(intercept + load_factor × μ + speed × ln v + length × ln r)."""

    intercept: Coefficient = Field(-6.04, title="Intercept")
    load_factor: Coefficient = Field(1.01, title="Load factor")
    speed: Coefficient = Field(0.68, title="ln speed")
    length: Coefficient = Field(1.48, title="ln r")


class Intrusion(Document):
    format_version: Literal[1] = 1
    train: Train | None = None
    limit: Probability = Field(0.5, title="Limit on the probability")
    trains: tuple[Train, ...] = Field((), max_length=MAX_ROWS)
    model: Literal["published", "logit", "probit", "cauchit"] = choice("The calculator uses", MODELS, "published")
    group: Group = choice("Derailments caused by", GROUPS, "track")
    factors: tuple[Factor, ...] = Field(("derailed_units", "load_factor"), min_length=1)
    records: tuple[Record, ...] = Field((), max_length=MAX_ROWS)
    units: DerailedUnits = DerailedUnits()

    @model_validator(mode="after")
    def _check(self) -> Self:
        refuse_duplicates((train.id for train in self.trains), "train")
        refuse_duplicates(self.factors, "factor")
        if self.model != "published" and not self.records:
            raise InputError(Problem("A fit of your own needs records. Import them first.", "model"))
        return self
