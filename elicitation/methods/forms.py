"""Questions that are answered in numbers, not on a scale of terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, Field

from elicitation.errors import InputError
from elicitation.methods.documents import Number
from elicitation.methods.intervals import checked
from elicitation.wording import count

LARGEST = 1e100
_LABELS = {
    "interval": ("At least", "At most"),
    "conditionals": ("With it, of 100", "Without it, of 100"),
    "share": ("Of 100",),
}


def _ascending(levels: tuple[float, ...]) -> tuple[float, ...]:
    if any(lower >= higher for lower, higher in pairwise((0, *levels, 100))):
        raise InputError("The percentages must rise, and lie between 0 and 100, such as 5, 50, 95.")
    return levels


Levels = Annotated[tuple[Number, ...], Field(min_length=3, max_length=11), AfterValidator(_ascending)]
USUAL_LEVELS = (5.0, 50.0, 95.0)


@dataclass(frozen=True)
class Form:
    """It is stored as its words, such as `quantiles 5 50 95 log`."""

    type: str  # interval, conditionals, share or quantiles
    levels: tuple[float, ...] = ()  # of quantiles, in per cent
    log: bool = False
    bound: str = ""  # of quantiles: "rate" for 0 or more, "probability" for 0 to 1

    def __str__(self) -> str:
        return " ".join(
            filter(None, [self.type, *(f"{level:g}" for level in self.levels), "log" * self.log, self.bound])
        )

    @classmethod
    def parse(cls, text: str) -> Self:
        type_, *words = text.split()
        bound = next((word for word in words if word in ("rate", "probability")), "")
        return cls(type_, tuple(float(word) for word in words if word[0].isdigit()), "log" in words, bound)

    @property
    def labels(self) -> Sequence[str]:
        return _LABELS.get(self.type) or [f"{level:g}% sure it is below" for level in self.levels]

    def checked(self, values: Sequence[float]) -> list[float]:
        if len(values) != len(self.labels):
            raise InputError(f"This needs {count(len(self.labels), 'number')}: {'; '.join(self.labels).lower()}.")
        if self.type == "interval":
            return list(checked((values[0], values[1])))
        if fault := self._quantile_fault(values) if self.type == "quantiles" else _count_fault(values):
            raise InputError(fault)
        return list(values)

    def _quantile_fault(self, values: Sequence[float]) -> str:
        if self.log and min(values) <= 0:
            return f"This is on a logarithmic scale, so every value must be above 0, and {min(values):g} is not."
        if (self.bound and min(values) < 0) or (self.bound == "probability" and max(values) > 1):
            return (
                "A probability lies between 0 and 1." if self.bound == "probability" else "A rate cannot be negative."
            )
        if max(map(abs, values)) > LARGEST:
            return "That is too large a number."
        if len(set(values)) == 1:
            return "The values are all equal, which would claim certainty. Give a range, however narrow."
        for (lower, below), (higher, above) in pairwise(zip(self.levels, values, strict=True)):
            if above - below <= 1e-12 * abs(above):
                return (
                    f"The values must rise: the {higher:g}% value, {above:g}, is not above the {lower:g}% "
                    f"value, {below:g}."
                )
        return ""


def _count_fault(values: Sequence[float]) -> str:
    if outside := [value for value in values if not 0 <= value <= 100]:
        return f"Of 100 cases, the number lies between 0 and 100, and {outside[0]:g} does not."
    if values[0] < values[-1]:
        return "That makes it rarer with the fault than without. Are the two swapped?"
    return "If it always happens without the fault, the fault's part cannot be told." * (list(values[1:]) == [100])


INTERVAL, CONDITIONALS, SHARE = Form("interval"), Form("conditionals"), Form("share")
