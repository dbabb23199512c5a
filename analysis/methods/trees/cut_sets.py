"""Minimal cut sets: counted without being listed, and listed from the most probable.

Where a tree has negations, a cut set is a least set of events that causes the top event when no others occur.
"""

import heapq
import math
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

from analysis.methods.trees.diagram import MAX_NODES, Diagram, TooLarge, build
from analysis.methods.trees.formula import Formula
from analysis.methods.trees.model import Tree
from analysis.methods.trees.solution import Parameter

MAX_SET_NODES = 2**24
_MOST_STEPS = 500_000  # in the search for those to list
_NEVER = 800.0  # the cost of probability 0; that of any other float is less


class CutSets:
    def __init__(
        self, tree: Tree, certain: Mapping[Parameter, bool] | None = None, most_nodes: int = MAX_NODES
    ) -> None:
        monotone = all(tree.gates[id_].type in ("and", "or", "atleast", "noisy-or") for id_ in tree.gates_upward)
        formula = Formula(tree, certain)
        diagram = build(formula, [formula.nodes[tree.top]], most_nodes, split=monotone)
        sets, found = _minimal(diagram, monotone, min(MAX_SET_NODES, 4 * most_nodes))
        self._root = int(found[diagram.roots[0]])
        # For each level: its variable, or the node of its module's sets.
        self._tests: list[Any] = [
            diagram.variables[slot - 2] if 2 <= slot < diagram.first_node else int(found[slot])
            for slot in diagram.tests.tolist()
        ]
        self._nodes: dict[int, list[int]] = {}
        waiting = [self._root]
        while waiting:
            if (node := waiting.pop()) > 1 and node not in self._nodes:
                self._nodes[node] = level, high, low = sets[node].tolist()
                waiting += [high, low, *[self._tests[level]] * isinstance(self._tests[level], int)]
        self._nodes = dict(sorted(self._nodes.items()))
        counts = {0: 0, 1: 1}
        for node, (level, high, low) in self._nodes.items():
            counts[node] = counts[low] + counts[high] * counts.get(self._tests[level], 1)
        self.count = counts[self._root]
        self.search_ended = False  # whether a listing stopped at its limit on steps

    @property
    def storable_count(self) -> int | None:
        """None where a reader of JSON would take it for infinite."""
        return self.count if self.count < 1e300 else None

    def _least(self, costs: Mapping[Parameter, float]) -> dict[Any, float]:
        """For each variable its cost, and for each node that of its cheapest set."""
        least: dict[Any, float] = {0: math.inf, 1: 0.0, **costs}
        for node, (level, high, low) in self._nodes.items():
            least[node] = min(least[low], least[high] + least[self._tests[level]])
        return least

    def listed(
        self, values: Mapping[Parameter, float] | None = None, most_order: int | None = None, cut_off: float = 0
    ) -> Iterator[list[Parameter]]:
        """The most probable first, or without `values` the smallest. A link adds nothing to a set's order."""
        sizes = {test: float(test.kind != "link") for test in self._tests if isinstance(test, Parameter)}
        order = self._least(sizes)
        cost = self._least({v: -math.log(values[v]) if values[v] else _NEVER for v in sizes}) if values else order
        dearest = -math.log(cut_off) + 1e-9 if cut_off and values else math.inf
        latest = count(0, -1)  # among equals, finish the set that is under way
        # What is chosen, and the nodes still to choose from, are linked lists that entries share.
        queue: list[tuple[Any, ...]] = [(0, 0, cost[self._root], order[self._root], (), (self._root, ()))]
        for _ in range(_MOST_STEPS):
            if not queue:
                return
            *_, total, size, chosen, pending = heapq.heappop(queue)
            while pending and pending[0] == 1:
                pending = pending[1]
            if total == math.inf or total > dearest or size > (most_order or math.inf):
                continue
            if not pending:
                yield sorted(_unlinked(chosen))
                continue
            node, rest = pending
            level, high, low = self._nodes[node]
            test = self._tests[level]
            taken = (chosen, (test, (high, rest))) if isinstance(test, int) else ((test, chosen), (high, rest))
            for parts, state in (((low,), (chosen, (low, rest))), ((test, high), taken)):
                now = total + (sum(cost[part] for part in parts) - cost[node])
                grown = size + sum(order[part] for part in parts) - order[node]
                heapq.heappush(queue, (round(now, 9), next(latest), now, grown, *state))
        self.search_ended = True


def _unlinked(chain: tuple[Any, ...]) -> Iterator[Parameter]:
    while chain:
        item, chain = chain
        yield item


def _minimal(diagram: Diagram, monotone: bool, most_nodes: int) -> tuple[Any, Any]:
    from analysis.methods.trees.minimal_sets import minimal_sets  # numba stays out of the web process

    room = 2 ** max(12, (4 * len(diagram.nodes)).bit_length())
    while True:
        room = min(room, 2 ** (most_nodes - 1).bit_length())
        sets, found = minimal_sets(diagram.nodes, diagram.first_node, len(diagram.tests), monotone, room)
        if len(sets):
            return sets, found
        if room >= most_nodes:
            raise TooLarge(f"The cut sets are too interwoven to count: their diagram passes {room:,} nodes.")
        room *= 8
