"""What to simulate, for how long, and against which target."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from analysis.methods.petri.net import Net
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Document, Json, Line, Number, Probability, Whole, choice
from elicitation.methods.intervals import Interval

Mgt = Annotated[Number, Field(ge=1e-3, le=1e5)]
Cost = Annotated[Number, Field(ge=0, le=1e15)]
Intervals = Annotated[tuple[Mgt, ...], Field(max_length=64)]
DEFAULT_HORIZON = 300.0


@dataclass(frozen=True)
class Setup:
    """One net to simulate, with what it costs."""

    net: Net
    place: str  # whose tokens are the hazardous state
    intervals: dict[str, float]  # of each kind of inspection; the first shapes the curve
    inspection_costs: dict[str, float]
    work: tuple[str, float]  # the tally that costs money, and the cost of each
    firings: float  # roughly, in one history
    window: tuple[float, float] = (0, 0)
    certain: bool = False  # nothing in it is random


class Alternative(Document):
    """A second set-up. Whatever it leaves empty is as in the first."""

    name: Line = Field("", title="Its name")
    window: Interval | None = Field(None, title="Window, MGT")

    @property
    def changes(self) -> Json:
        return {key: value for key, value in self.dump().items() if key != "name"}


class Inspected(Document):
    format_version: Literal[1] = 1
    horizon: Mgt | None = Field(None, title="Horizon, MGT", description="300, or as far as the window or points need.")
    window: Interval | None = Field(
        None, title="Window, MGT", description="For the mean, the peak and the costs. The last sixth, if empty."
    )
    report_at: tuple[Whole | Number, ...] = Field((), max_length=200, title="Report at, MGT")
    mgt_per_year: Mgt = Field(24, title="Traffic, MGT a year")
    k: Probability | None = Field(None, title="K", description="The chance of a derailment, given the hazardous state.")
    target: Probability | None = Field(
        None, title="Target", description="For derailment if K is given, else for the state."
    )
    measure: Literal["mean", "peak"] = choice(
        "The target holds for", {"mean": "The mean over the window", "peak": "The peak in the window"}, "mean"
    )
    histories: Whole | None = Field(
        None, ge=100, le=10**9, title="Histories", description="100,000 if empty. With a precision, the most."
    )
    precision: Number | None = Field(
        None, gt=0, lt=1, title="Precision", description="Such as 5%: half the mean's interval, over the mean."
    )
    seed: Whole = Field(1, ge=0, lt=2**63, title="Seed")
    alternative: Alternative = Alternative()

    # How the result and its pages name the hazardous state.
    STATE_KEY: ClassVar[str]
    STATE: ClassVar[str]
    SYMBOL: ClassVar[str]

    @model_validator(mode="after")
    def _check_tonnages(self) -> Self:
        for place, window in (("window", self.window), ("alternative.window", self.alternative.window)):
            if window and not window[0] < window[1] <= self.end:
                raise InputError(
                    Problem(f"A window must have a length, and end by the horizon of {self.end:g} MGT.", place)
                )
        if outside := [mgt for mgt in self.report_at if not 0 <= mgt <= self.end]:
            raise InputError(Problem(f"{outside[0]:g} lies outside the horizon, 0 to {self.end:g} MGT.", "report_at"))
        return self

    @property
    def end(self) -> float:
        """The horizon: as given, or else the last tonnage asked about, rounded up to two digits."""
        last = min(1e5, max([0, *self.report_at, *(self.window or ()), *(self.alternative.window or ())]))
        if self.horizon or last < 1e-3:
            return self.horizon or DEFAULT_HORIZON
        unit = 10.0 ** (math.floor(math.log10(last)) - 1)
        return max(last, round(math.ceil(round(last / unit, 6)) * unit, 6))

    def setup(self, **changes: float) -> Setup:
        """The net, with any of an alternative's or a plan's settings changed."""
        raise NotImplementedError

    def sweep(self) -> list[dict[str, float]]:
        """The changes that make each plan."""
        raise NotImplementedError

    def levers(self) -> dict[str, float]:
        """The intervals that a measure can change."""
        raise NotImplementedError

    def alone(self, **intervals: float) -> Json:
        """The model with these intervals, and without a sweep."""
        raise NotImplementedError

    def facts(self) -> Json:
        """What the result says beside the simulation."""
        raise NotImplementedError

    @cached_property
    def setups(self) -> dict[str, Setup]:
        """The model's own as "base", then any "alternative", then each plan by its number."""
        changes: dict[str, Json] = {"base": {}, "alternative": self.alternative.changes}
        changes = {name: each for name, each in changes.items() if each or name == "base"}
        changes |= {str(n): plan for n, plan in enumerate(self.sweep())}
        usual = self.window or (self.end * 5 / 6, self.end)
        return {
            name: replace(
                self.setup(**{k: v for k, v in each.items() if k != "window"}), window=tuple(each.get("window", usual))
            )
            for name, each in changes.items()
        }
