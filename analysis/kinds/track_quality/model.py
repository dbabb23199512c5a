"""Measurements of track quality, and the measuring and tamping that keep it up."""

import math
from dataclasses import asdict
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, model_validator

from analysis.kinds.inspections.model import Alternative, Cost, Inspected, Intervals, Mgt, Setup
from analysis.methods.petri.net import Net, Periodic, Place, Transition, Wear
from analysis.methods.track import QualityFit, fit_quality, quality_index
from elicitation.errors import InputError
from elicitation.methods.documents import Document, Json, Number

GOOD, POOR, TAMPINGS = "within the limit", "below the limit", "tampings so far"
Quality = Annotated[Number, Field(ge=-1_000, le=150)]
Deviation = Annotated[Number, Field(ge=0, le=1_000)]
Limit = Annotated[Number, Field(ge=1e-6, le=1_000)]


class Measurement(Document):
    """A row with a tamping alone has no measurement. With both, the measurement came first."""

    mgt: Number = Field(ge=0, le=1e5, title="MGT")
    q: Quality | None = Field(None, title="Q")
    sigma_h: Deviation | None = Field(None, title="σH")
    sigma_s: Deviation | None = Field(None, title="σS")
    sigma_h_limit: Limit | None = Field(None, title="Limit of σH")
    sigma_s_limit: Limit | None = Field(None, title="Limit of σS")
    tamped: bool = Field(False, title="Then tamped")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.q is None and (self.sigma_h is None) != (self.sigma_s is None):
            raise InputError("Give both standard deviations, or Q.")
        return self


class QualityAlternative(Alternative):
    interval: Mgt | None = Field(None, title="Measuring interval, MGT")
    limit: Quality | None = Field(None, title="Maintenance limit")


class TrackQuality(Inspected):
    STATE_KEY, STATE, SYMBOL = "below_limit", "track quality below the limit", "P2"

    measurements: tuple[Measurement, ...] = Field((), max_length=20_000)
    sigma_h_limit: Limit | None = Field(
        None, title="Limit of σH", description="For rows with σH and no limit of their own."
    )
    sigma_s_limit: Limit | None = Field(None, title="Limit of σS")
    limit: Quality = Field(82, title="Maintenance limit", description="A measured Q below it brings a tamping.")
    interval: Mgt = Field(24, title="Measuring interval, MGT")
    start_scatter: Deviation | None = Field(
        None, title="Scatter of a cycle's start", description="In Q. From the fit, if empty."
    )
    slope_scatter: Deviation | None = Field(
        None, title="Scatter of a cycle's slope", description="In Q per MGT. From the fit, if empty."
    )
    intervals: Intervals = Field((), title="Intervals to try, MGT", description="Such as 6, 12, 24.")
    measurement_cost: Cost = Field(0, title="Cost of one measurement")
    tamping_cost: Cost = Field(0, title="Cost of one tamping")
    alternative: QualityAlternative = QualityAlternative()

    def quality(self, row: Measurement) -> float | None:
        if row.q is not None or row.sigma_h is None or row.sigma_s is None:
            return row.q
        if not ((h := row.sigma_h_limit or self.sigma_h_limit) and (s := row.sigma_s_limit or self.sigma_s_limit)):
            raise InputError(f"The measurement at {row.mgt:g} MGT has σH and σS, but their limits are not given.")
        return quality_index(row.sigma_h, h, row.sigma_s, s)

    @cached_property
    def measured(self) -> list[tuple[float, float]]:
        return sorted((row.mgt, q) for row in self.measurements if (q := self.quality(row)) is not None)

    @property
    def tampings(self) -> list[float]:
        return sorted({row.mgt for row in self.measurements if row.tamped and row.mgt})

    @cached_property
    def fit(self) -> QualityFit:
        return fit_quality([mgt for mgt, _ in self.measured], [q for _, q in self.measured], self.tampings)

    @property
    def scatter(self) -> tuple[float, float]:
        start, slope = self.start_scatter, self.slope_scatter
        return self.fit.start_scatter if start is None else start, self.fit.slope_scatter if slope is None else slope

    def setup(self, **changes: float) -> Setup:
        interval, fit = changes.get("interval", self.interval), self.fit
        wear = Wear(fit.start - changes.get("limit", self.limit), fit.loss_per_mgt, *self.scatter)
        weaker = (TAMPINGS, -(fit.loss_per_tamping or 0))
        tamping = {GOOD: 1, TAMPINGS: 1}
        net = Net(
            [Place(GOOD, 1, (0, 0)), Place(POOR, at=(3, 0)), Place(TAMPINGS, at=(3, 1.4))],
            [
                Transition("declines", wear, {GOOD: 1}, {POOR: 1}, marking=weaker, at=(1.5, 0)),
                Transition(
                    "measured and tamped", Periodic(interval), {POOR: 1}, tamping, tally="tampings", at=(4.5, 0)
                ),
            ],
        )
        return Setup(
            net,
            POOR,
            intervals={"measurement": interval},
            inspection_costs={"measurement": self.measurement_cost},
            work=("tampings", self.tamping_cost),
            firings=10 + 2 * self.end / interval,  # at worst, each measurement brings a tamping
            certain=max(self.scatter) < 1e-9,
        )

    def sweep(self) -> list[dict[str, float]]:
        return [{"interval": interval} for interval in dict.fromkeys(self.intervals)]

    def levers(self) -> dict[str, float]:
        return {"interval": self.interval}

    def alone(self, **intervals: float) -> Json:
        return self.dump() | intervals | {"intervals": []}

    def first_tampings(self, most: int = 100) -> list[float]:
        """Without scatter, up to the horizon."""
        tampings = [0.0]
        while len(tampings) <= most:
            reached = tampings[-1] + max(0, self.fit.quality(len(tampings) - 1, 0) - self.limit) / self.fit.loss_per_mgt
            if (found := (math.floor(reached / self.interval + 1e-9) + 1) * self.interval) > self.end:
                break
            tampings.append(found)
        return tampings[1:]

    def facts(self) -> Json:
        warnings, fit, tampings = [], self.fit, self.first_tampings()
        if fit.loss_per_tamping is None:
            warnings.append(
                "The measurements span no tamping, so each is assumed to restore the track fully. "
                "That flatters the result."
            )
        elif fit.loss_per_tamping < -1e-9:
            warnings.append(
                "By the fit, each tamping leaves the track better than the last. Do not rely on that going on."
            )
        if fit.quality(len(tampings), 0) <= self.limit:
            warnings.append(
                "Within the horizon, tamping no longer lifts the track over the limit. "
                "It needs renewal, which is not modelled."
            )
        return {"quality_fit": asdict(fit), "first_tampings": tampings, "warnings": warnings}
