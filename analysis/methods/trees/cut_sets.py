"""Minimal cut sets of a tree without negation, counted without being listed (Rauzy's method)."""

import heapq
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count, islice

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from analysis.methods.trees.logic import gate_function
from analysis.methods.trees.model import Tree

MAX_DIAGRAM_NODES = 1_000_000
MAX_STEPS = 2_000_000
_NONE, _EMPTY_SET = 0, 1  # the family with no set, and the one whose only set is empty


class TooManyCutSets(Exception):
    """Finding them would pass the limits on time and memory."""


@dataclass(frozen=True)
class CutSets:
    count: int
    smallest: list[list[str]]


def minimal_cut_sets(tree: Tree, most: int) -> CutSets:
    """The count of all, and up to `most` with the fewest events."""
    events = tree.basic_events
    manager = BDDManager(MAX_DIAGRAM_NODES, 2**16, 1)
    functions = {id_: manager.var(n) for id_, n in zip(events, manager.add_vars(len(events)), strict=True)}
    try:
        for id_ in tree.gates_upward:
            functions[id_] = gate_function(
                tree.gates[id_], [functions[name] for name in tree.gates[id_].inputs], manager
            )
    except DDMemoryError:
        raise TooManyCutSets from None
    families = _Families(len(events))
    with _room_to_recurse(3 * len(events)):
        root = families.minimal(functions[tree.top])
    listed = [sorted(events[n] for n in chosen) for chosen in islice(families.by_size(root), most)]
    return CutSets(families.counts[root], listed)


@contextmanager
def _room_to_recurse(depth: int) -> Iterator[None]:
    """Calls from Python to Python use no C stack, so a deep diagram is safe."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(limit + depth)
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


class _Families:
    """Families of sets as a zero-suppressed diagram: a node is an event, the sets without it, and those with it."""

    def __init__(self, events: int) -> None:
        self.nodes = [(events, _NONE, _NONE)] * 2
        self.counts, self.least_size = [0, 1], [events + 1, 0]
        self._unique: dict[tuple[int, int, int], int] = {}
        self._minimal: dict[BDDFunction, int] = {}
        self._differences: dict[tuple[int, int], int] = {}

    def _node(self, event: int, without: int, with_: int) -> int:
        if with_ == _NONE:
            return without
        if (node := (event, without, with_)) not in self._unique:
            self._unique[node] = len(self.nodes)
            self.nodes.append(node)
            self.counts.append(self.counts[without] + self.counts[with_])
            self.least_size.append(min(self.least_size[without], 1 + self.least_size[with_]))
        return self._unique[node]

    def minimal(self, function: BDDFunction) -> int:
        if (known := self._minimal.get(function)) is None:
            if (cofactors := function.cofactors()) is None:
                known = _EMPTY_SET if function.valid() else _NONE
            else:
                with_, without = self.minimal(cofactors[0]), self.minimal(cofactors[1])
                # A set needs this event only if it is not a cut set without it.
                known = self._node(function.node_var() or 0, without, self._less(with_, without))
            self._minimal[function] = known
        return known

    def _less(self, left: int, right: int) -> int:
        if left in (_NONE, right) or right == _NONE:
            return _NONE if left == right else left
        if (known := self._differences.get((left, right))) is None:
            if len(self._differences) > MAX_STEPS:
                raise TooManyCutSets
            (event, without, with_), (other, other_without, other_with) = self.nodes[left], self.nodes[right]
            if event > other:
                known = self._less(left, other_without)
            elif event < other:
                known = self._node(event, self._less(without, right), with_)
            else:
                known = self._node(event, self._less(without, other_without), self._less(with_, other_with))
            self._differences[left, right] = known
        return known

    def by_size(self, root: int) -> Iterator[tuple[int, ...]]:
        latest = count(0, -1)  # among equals, finish the set that is under way
        queue: list[tuple[int, int, int, tuple[int, ...]]] = [(self.least_size[root], 0, root, ())]
        while queue:
            *_, node, chosen = heapq.heappop(queue)
            if node == _EMPTY_SET:
                yield chosen
            elif node != _NONE:
                event, without, with_ = self.nodes[node]
                for child, longer in ((without, chosen), (with_, (*chosen, event))):
                    if child != _NONE:
                        heapq.heappush(queue, (len(longer) + self.least_size[child], next(latest), child, longer))
