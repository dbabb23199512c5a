"""Timed fault trees: when the hazard can come, and how long each fault may wait for its repair."""

import math
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any, Literal

import numpy as np
from pydantic import Field, model_validator

from analysis.methods.trees.model import MAX_NODES, Event, Gate, Tree
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Identifier
from elicitation.methods.intervals import Interval
from elicitation.methods.weights import Floats

Rule = Literal["envelope", "tight"]
Span = tuple[float, float]
GATE_TYPES = ("or", "and", "atleast", "xor")
INSTANT = (0.0, 0.0)


class TimedEvent(Event):
    duration: Interval | None = Field(
        None, title="Duration", description="From its onset to its effect. Leave it empty to ask the panel."
    )
    start: Interval | None = Field(None, title="Start", description="When it can begin. At 0, if empty.")
    repair: Interval | None = Field(
        None, title="Time to detect and repair", description="From its effect. Empty if it has no remedy."
    )


class TimedGate(Gate):
    delay: Interval | None = Field(None, title="Delay of the gate")
    duration: Interval | None = Field(None, title="Duration of its event")


class Timed(Tree):
    gates: dict[Identifier, TimedGate] = Field(max_length=MAX_NODES)  # type: ignore[assignment]
    events: dict[Identifier, TimedEvent] = Field(max_length=MAX_NODES)  # type: ignore[assignment]

    @model_validator(mode="before")
    @classmethod
    def _fold_gate_events(cls, data: Any) -> Any:
        """A file may list the event that a gate puts out among the events. It is kept with its gate."""
        if not (isinstance(data, dict) and all(isinstance(data.get(part), dict) for part in ("gates", "events"))):
            return data
        gates, events = dict(data["gates"]), dict(data["events"])
        for id_ in [id_ for id_ in events if isinstance(gates.get(id_), dict) and isinstance(events[id_], dict)]:
            if odd := [
                key for key in events[id_] if key in gates[id_] or key not in ("label", "description", "duration")
            ]:
                raise InputError(Problem(f"“{id_}” is a gate, so its event cannot set “{odd[0]}”.", f"events.{id_}"))
            gates[id_] = gates[id_] | events.pop(id_)
        return data | {"gates": gates, "events": events}

    @model_validator(mode="after")
    def _check_types(self) -> "Timed":
        for id_, gate in self.gates.items():
            if gate.type not in GATE_TYPES:
                raise InputError(Problem("A timed tree has AND, OR, XOR and k-of-n gates only.", f"gates.{id_}.type"))
        return self


def needed(gate: Gate) -> int:
    """How many inputs bring the gate's event about. An XOR counts as an OR, since one input can."""
    return len(gate.inputs) if gate.type == "and" else gate.k or 1


def tidy(time: float) -> float:
    """Without the noise of binary sums, so that 0.1 + 0.2 ties with 0.3."""
    return float(f"{time:.13g}")


def _sum(*spans: Span | None) -> Span:
    least, most = (tidy(sum(span[end] for span in spans if span)) for end in (0, 1))
    return least, most


def actual_times(tree: Timed, durations: Mapping[str, Span], rule: Rule) -> dict[str, Span]:
    times = {id_: _sum(tree.events[id_].start, durations[id_]) for id_ in tree.basic_events}
    for id_ in tree.gates_upward:
        gate = tree.gates[id_]
        earliest = sorted(times[name][0] for name in gate.inputs)[needed(gate) - 1 if rule == "tight" else 0]
        times[id_] = _sum((earliest, max(times[name][1] for name in gate.inputs)), gate.delay, gate.duration)
    return times


def transition_rate(span: Span | None, tick: float) -> float:
    """Per tick. A mean under one tick counts as one."""
    return 1 / max(1.0, sum(span or INSTANT) / 2 / tick)


def log_arrival_rates(tree: Timed, durations: Mapping[str, Span], tick: float) -> dict[str, float]:
    """The product of the rates on each fault's fastest path to the top gate; as log₁₀, lest deep trees underflow."""

    def log_rate(span: Span | None) -> float:
        return math.log10(transition_rate(span, tick))

    onward = {tree.top: log_rate(tree.gates[tree.top].delay)}
    for id_ in [*reversed(tree.gates_upward[:-1]), *tree.basic_events]:
        gate = tree.gates.get(id_)
        own = log_rate(gate.delay) + log_rate(gate.duration) if gate else log_rate(durations[id_])
        onward[id_] = own + max(onward[parent] for parent in tree.parents[id_])
    return {id_: onward[id_] for id_ in tree.basic_events}


def reaches_top(tree: Timed, faults: Collection[str]) -> bool:
    occurring = set(faults)
    for id_ in tree.gates_upward:
        if sum(name in occurring for name in tree.gates[id_].inputs) >= needed(tree.gates[id_]):
            occurring.add(id_)
    return tree.top in occurring


class Histories:
    """Draws of every time, evenly over its interval. A node has the same draws in every cut set."""

    def __init__(self, tree: Timed, durations: Mapping[str, Span], draws: int, seed: int) -> None:
        self.tree, self.durations, self.draws, self.seed = tree, durations, draws, seed
        self._order = {id_: n for n, id_ in enumerate([*tree.basic_events, *tree.gates_upward])}
        self._own: dict[str, Floats] = {}

    def _draw(self, id_: str, stream: int, *spans: Span | None) -> Floats:
        rng = np.random.default_rng([self.seed, self._order[id_], stream])
        return sum((rng.uniform(*span, self.draws) for span in spans if span), np.zeros(self.draws))

    def own_time(self, id_: str) -> Floats:
        if id_ not in self._own:
            gate = self.tree.gates.get(id_)
            spans = (gate.delay, gate.duration) if gate else (self.tree.events[id_].start, self.durations[id_])
            self._own[id_] = self._draw(id_, 0, *spans)
        return self._own[id_]

    def hazard(self, faults: Collection[str]) -> Floats:
        """When the hazard comes if just these faults occur. They must be a cut set."""
        arrived: dict[str, list[Floats]] = {}
        for id_ in sorted(above(self.tree, faults), key=self._order.__getitem__):
            if (gate := self.tree.gates.get(id_)) is None:
                time = self.own_time(id_)
            elif len(inputs := arrived.pop(id_, [])) >= (k := needed(gate)):
                kth = np.max(inputs, axis=0) if k == len(inputs) else np.partition(inputs, k - 1, axis=0)[k - 1]
                time = kth + self.own_time(id_)
            else:
                continue
            for parent in self.tree.parents[id_]:
                arrived.setdefault(parent, []).append(time)
        return time

    def first_repair(self, faults: Collection[str]) -> Floats:
        """When the first of these faults is repaired; never, if none has a remedy."""
        repairs = {id_: repair for id_ in faults if (repair := self.tree.events[id_].repair)}
        times = [self.own_time(id_) + self._draw(id_, 1, repair) for id_, repair in repairs.items()]
        return np.min([*times, np.full(self.draws, np.inf)], axis=0)


def above(tree: Tree, nodes: Collection[str]) -> set[str]:
    """These nodes, and every gate that they lead to."""
    found, waiting = set(nodes), list(nodes)
    while waiting:
        new = [parent for parent in tree.parents[waiting.pop()] if parent not in found]
        found.update(new)
        waiting += new
    return found


def difference(later: float, earlier: float) -> float:
    """Exact for times as they are written, so that a window of 0 is 0."""
    return float(Decimal(repr(later)) - Decimal(repr(earlier)))
