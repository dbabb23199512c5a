"""A net: places that hold tokens, and transitions that move them after a delay."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from elicitation.errors import InputError
from elicitation.methods.documents import refuse_duplicates
from elicitation.wording import number

Arcs = Mapping[str, int]  # places, with the arcs' weights
Spot = tuple[float, float]  # column and row in a drawing
MAX_TOKENS = 200_000


@dataclass(frozen=True)
class Immediate:
    """Before any timed transition; among themselves, in the net's order."""

    def __str__(self) -> str:
        return "at once"


@dataclass(frozen=True)
class Fixed:
    time: float

    def __str__(self) -> str:
        return f"after {number(self.time)}"


@dataclass(frozen=True)
class Exponential:
    rate: float

    def __str__(self) -> str:
        return f"rate {number(self.rate)}"


@dataclass(frozen=True)
class Weibull:
    scale: float
    shape: float

    def __str__(self) -> str:
        return f"Weibull {number(self.scale)}, {number(self.shape)}"


@dataclass(frozen=True)
class Periodic:
    """At a whole multiple of the period, each of which succeeds with the chance. Those that fail cost nothing."""

    period: float
    chance: float = 1.0

    def __str__(self) -> str:
        return f"every {number(self.period)}" + f", p = {number(self.chance)}" * (self.chance < 1)


@dataclass(frozen=True)
class Wear:
    """Until a margin is used up. The margin is drawn from a normal distribution, and the speed from a lognormal."""

    margin: float
    speed: float
    margin_scatter: float = 0.0  # standard deviations
    speed_scatter: float = 0.0

    def __str__(self) -> str:
        return f"margin {number(self.margin)} at {number(self.speed)}"


Delay = Immediate | Fixed | Exponential | Weibull | Periodic | Wear


@dataclass(frozen=True)
class Place:
    name: str
    tokens: int = 0
    at: Spot = (0, 0)


@dataclass(frozen=True)
class Transition:
    """It fires once it has been enabled for its delay. If it is disabled before that, its clock is forgotten."""

    name: str
    delay: Delay
    inputs: Arcs
    outputs: Arcs = field(default_factory=dict)
    inhibitors: Arcs = field(default_factory=dict)  # each disables it from that many tokens on
    branches: Sequence[tuple[float, Arcs]] = ()  # further outputs, of which one is chosen by its probability
    per_token: bool = False  # each token in its one input place has a clock of its own
    # Each token in this place adds so much to the delay's first parameter. A rate follows the marking; any other
    # delay reads it when its clock starts.
    marking: tuple[str, float] | None = None
    tally: str = ""  # what its firings are counted as
    at: Spot = (0, 0)


@dataclass(frozen=True)
class Net:
    places: Sequence[Place]
    transitions: Sequence[Transition]

    def __post_init__(self) -> None:
        names = [place.name for place in self.places]
        refuse_duplicates(names, "place")
        if not all(0 <= place.tokens <= MAX_TOKENS for place in self.places):
            raise InputError(f"A place starts with 0 to {MAX_TOKENS:,} tokens.")
        ageing = {name for t in self.transitions if t.per_token for name in t.inputs}
        for transition in self.transitions:
            if fault := _fault(transition, set(names), ageing):
                raise InputError(f"Transition “{transition.name}” {fault}.")

    @property
    def tallies(self) -> list[str]:
        return list(dict.fromkeys(t.tally for t in self.transitions if t.tally))


def _fault(t: Transition, places: set[str], ageing: set[str]) -> str:
    arcs = [arc for each in (t.inputs, t.outputs, t.inhibitors, *(b for _, b in t.branches)) for arc in each.items()]
    if unknown := {name for name, _ in [*arcs, *filter(None, [t.marking])]} - places:
        return f"names the unknown place “{min(unknown)}”"
    if any(weight < 1 for _, weight in arcs):
        return "has an arc with a weight under 1"
    chances = [chance for chance, _ in t.branches]
    if chances and (min(chances) < 0 or not math.isclose(sum(chances), 1)):
        return "has branches whose probabilities do not add up to 1"
    if t.per_token and (list(t.inputs.values()) != [1] or t.inhibitors or isinstance(t.delay, Immediate)):
        return "gives each token a clock, so it needs a delay, one input of weight 1, and no inhibitor"
    if not t.per_token and ageing & t.inputs.keys():
        return "takes tokens that age separately, so it needs a clock for each too"
    return "" if _is_possible(t.delay) else f"has an impossible delay: {t.delay!r}"


def _is_possible(delay: Delay) -> bool:
    match delay:
        case Fixed(least) | Exponential(least):
            return least >= 0
        case Weibull(scale, shape):
            return scale > 0 and shape > 0
        case Periodic(period, chance):
            return period > 0 and 0 <= chance <= 1
        case Wear(_, speed, margin_scatter, speed_scatter):
            return speed > 0 and min(margin_scatter, speed_scatter) >= 0
    return True
