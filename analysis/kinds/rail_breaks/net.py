"""The life of a rail defect, as a Petri net."""

from collections.abc import Sequence
from typing import NamedTuple

from analysis.methods.petri.net import Fixed, Immediate, Net, Periodic, Place, Transition, Weibull

DEFECT, BROKEN, HIDDEN, FOUND = "defect", "rail broken", "undetected break", "found"


class Flaw(NamedTuple):
    name: str
    scale: float
    shape: float
    locations: int
    weld: bool


class Looking(NamedTuple):
    interval: float
    finds_defect: float
    finds_break: float


def rail_net(
    flaws: Sequence[Flaw], pf_interval: float, ndt: Looking, visual: Looking, circuit: float, add_welds: bool
) -> Net:
    places, transitions = [], []
    new_welds: dict[str, int] = {}
    for row, flaw in enumerate(sorted(flaws, key=lambda flaw: not flaw.weld)):
        sound = f"sound: {flaw.name}"
        places.append(Place(sound, flaw.locations, (0, row)))
        transitions.append(
            Transition("onset", Weibull(flaw.scale, flaw.shape), {sound: 1}, {DEFECT: 1}, per_token=True, at=(1, row))
        )
        new_welds |= {sound: 2} if flaw.weld and add_welds else {}
    places += [
        Place(DEFECT, at=(2, 1)),
        Place(BROKEN, at=(3.2, 2.5)),
        Place(HIDDEN, at=(5, 2.5)),
        Place(FOUND, at=(7, 1)),
    ]

    def inspection(name: str, interval: float, chance: float, of: str, column: float, row: float) -> Transition:
        return Transition(name, Periodic(interval, chance), {of: 1}, {FOUND: 1}, per_token=True, at=(column, row))

    transitions += [
        inspection("ultrasonic finds it", ndt.interval, ndt.finds_defect, DEFECT, 4.4, 0),
        inspection("visual finds it", visual.interval, visual.finds_defect, DEFECT, 4.4, 0.85),
        Transition(
            "breaks", Fixed(pf_interval), {DEFECT: 1}, {BROKEN: 1}, per_token=True, tally="breaks", at=(2.4, 2.5)
        ),
        Transition(
            "track circuit",
            Immediate(),
            {BROKEN: 1},
            branches=[(circuit, {FOUND: 1}), (1 - circuit, {HIDDEN: 1})],
            at=(4, 2.5),
        ),
        inspection("ultrasonic finds it", ndt.interval, ndt.finds_break, HIDDEN, 6, 2.3),
        inspection("visual finds it", visual.interval, visual.finds_break, HIDDEN, 6.6, 3.2),
        Transition("repair", Immediate(), {FOUND: 1}, new_welds, tally="repairs", at=(7.6, 1)),
    ]
    return Net(places, transitions)
