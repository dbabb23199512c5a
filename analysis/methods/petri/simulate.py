"""Histories of a net. Importing this module loads numba, so only simulating processes do."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from analysis.methods.petri import kernel
from analysis.methods.petri.net import MAX_TOKENS, Delay, Exponential, Fixed, Net, Periodic, Wear, Weibull
from elicitation.errors import InputError
from elicitation.methods.weights import Floats

_REFUSALS = {
    kernel.TIMELESS_LOOP: "The net loops without time passing: its transitions keep enabling each other.",
    kernel.TOO_MANY_TOKENS: f"The net grows without bound: it passed {MAX_TOKENS:,} tokens. Shorten the horizon.",
    kernel.TOO_MANY_FIRINGS: "The net fires far more often than its budget allows. Shorten the horizon.",
}


@dataclass(frozen=True)
class Watch:
    """The state of interest, and when to look."""

    place: str
    horizon: float
    window: tuple[float, float]
    times: Sequence[float] = ()  # ascending; each sees what has fired by then
    at_least: int = 1


@dataclass(frozen=True)
class Histories:
    hits: NDArray[np.int64]  # for each time, how many histories were in the state
    share: Floats  # for each history, the share of the window that it spent in the state
    totals: dict[str, Floats]  # for each tally and history, the firings up to the horizon
    in_window: dict[str, Floats]


def _records(rows: Iterable[tuple], floats: str, integers: str) -> np.ndarray:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    return np.array(list(rows), np.dtype(fields, align=True))


def _parameters(delay: Delay, horizon: float, varies: bool) -> tuple[int, float, float, float, float]:
    """The kernel's kind, then a to d, with what can be worked out ahead."""
    match delay:
        case Fixed(time):
            return kernel.FIXED, time, 0, 0, 0
        case Exponential(rate):
            return kernel.EXPONENTIAL, rate, 0, 0, 0
        case Weibull(scale, shape):
            survives = math.exp(-math.exp(min(700, shape * math.log(horizon / scale))))
            return kernel.WEIBULL, scale, 1 / shape, 0 if varies else survives, 0
        case Periodic(period, chance):
            return kernel.PERIODIC, period, 0 if chance == 1 else 1 / math.log1p(-chance) if chance else -math.inf, 0, 0
        case Wear(margin, speed, margin_scatter, speed_scatter):
            return kernel.WEAR, margin, speed, margin_scatter, math.sqrt(math.log1p((speed_scatter / speed) ** 2))
    return kernel.IMMEDIATE, 0, 0, 0, 0


class Simulator:
    def __init__(self, net: Net, watch: Watch) -> None:
        self.watch, self.tallies = watch, net.tallies
        self._index = {place.name: n for n, place in enumerate(net.places)}
        arcs: list[tuple[int, int]] = []

        def lay(entries: Iterable[tuple[str, int]]) -> int:
            """Appends arcs, and returns where they end."""
            arcs.extend((self._index[name], weight) for name, weight in entries)
            return len(arcs)

        self._initial = lay((place.name, place.tokens) for place in net.places if place.tokens)
        transitions, places = [], []
        branches: list[tuple[float, int, int]] = []
        for t in net.transitions:
            kind, *parameters = _parameters(t.delay, watch.horizon, varies=bool(t.marking))
            place, slope = (self._index[t.marking[0]], t.marking[1]) if t.marking else (0, 0)
            ends = len(arcs), lay(t.inputs.items()), lay(t.inhibitors.items()), lay(t.outputs.items())
            tally = self.tallies.index(t.tally) if t.tally else -1
            transitions.append((*parameters, slope, kind, place, *ends, len(branches) if t.branches else -1, tally))
            edges = [*accumulate(chance for chance, _ in t.branches[:-1]), 1.0]
            branches += [(edge, len(arcs), lay(out.items())) for edge, (_, out) in zip(edges, t.branches, strict=False)]
        for name in self._index:  # the transitions that race for each of its tokens, listed among the arcs
            first = len(arcs)
            arcs += [(n, 0) for n, t in enumerate(net.transitions) if t.per_token and name in t.inputs]
            places.append((first, len(arcs)))
        self._arrays = (
            _records(places, "", "first last"),
            _records(transitions, "a b c d slope", "kind place inputs inhibitors outputs end branch tally"),
            _records(branches, "up_to", "first last"),
            _records(arcs, "", "place weight"),
            np.array([n for n, t in enumerate(net.transitions) if not t.per_token], np.int64),
        )

    def run(self, histories: range, seed: int, most_firings: int = 10**9) -> Histories:
        watch, (start, end) = self.watch, self.watch.window
        settings = (watch.horizon, start, end, histories.start, self._initial, self._index[watch.place], watch.at_least)
        fields = "first initial place at_least most_tokens most_firings seed"
        job = _records([(*settings, MAX_TOKENS, most_firings, seed)], "horizon start end", fields)
        out = np.zeros((len(histories), 1 + 2 * len(self.tallies)))
        changes = np.zeros(len(watch.times) + 1, np.int64)
        work = kernel.workspace(len(self._index), len(self._arrays[1]), MAX_TOKENS)
        status = kernel.run(self._arrays, job, np.array(watch.times, dtype=float), work, out, changes)
        if status != kernel.FINE:
            raise InputError(_REFUSALS[status])
        totals, in_window = (dict(zip(self.tallies, out.T[first::2], strict=True)) for first in (1, 2))
        return Histories(changes.cumsum()[:-1], out[:, 0] / (end - start), totals, in_window)
