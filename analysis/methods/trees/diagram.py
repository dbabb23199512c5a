"""A formula's binary decision diagram, built once in oxidd and flattened to arrays."""

import io
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from operator import and_, or_, xor
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from analysis.methods.trees.formula import FALSE, TRUE, Formula, Operation
from analysis.methods.trees.solution import Parameter
from analysis.methods.trees.structure import Graph, modules, simplified, sinks, visits
from elicitation.errors import InputError

Indices = NDArray[np.int32]
MAX_NODES = 24_000_000
MAX_SECONDS = 120
_SMALL = 3_000_000
_DEEP = 100


class TooLarge(InputError):
    """The work would pass a limit on memory or time."""


@dataclass(frozen=True)
class Diagram:
    """Slots 0 and 1 are false and true, then come the variables, then the nodes, each after those that it points to.

    A module has a stretch of levels to itself. One level further up, a variable stands in for it.
    """

    variables: list[Parameter]
    tests: Indices  # for each level, the slot of its variable, or of its module's root
    starts: Indices  # each module's first level, the outermost first, and then the number of levels
    heads: Indices  # for each module but the outermost, the level that stands in for it
    nodes: Indices  # for each slot: its level, and the slots that follow if it is true and if it is false
    roots: Indices

    @property
    def first_node(self) -> int:
        return 2 + len(self.variables)


def build(formula: Formula, roots: Sequence[int], most_nodes: int = MAX_NODES, split: bool = True) -> Diagram:
    """No order of the variables suits every tree, so several are tried with little room before any gets more."""
    graph, deadline = simplified(formula, roots), time.monotonic() + MAX_SECONDS
    apart = modules(graph) - set(sinks(graph)) if split else set()
    orders = _orders(graph, apart)
    tries = [(0, 400_000), (1, 100_000), (0, _SMALL), (1, _SMALL), (2, _SMALL), (2, MAX_NODES), (0, MAX_NODES)]
    for order, room in dict.fromkeys((orders[n], min(room, most_nodes)) for n, room in tries):
        try:
            return _Builder(graph, apart, roots, order, room).flattened(formula, deadline)
        except DDMemoryError:
            continue
    raise TooLarge(f"The tree is too interwoven to solve: its decision diagram passes {most_nodes:,} nodes.")


def _orders(graph: Graph, apart: set[int]) -> list[Callable[[int], Any]]:
    """Keys by which a depth-first walk takes a gate's inputs. Variables are numbered as the walk meets them."""
    uses = Counter(abs(child) for operation in graph.values() for child in operation.inputs)
    size: dict[int, float] = {}
    depth: dict[int, int] = {}
    for node, operation in graph.items():
        if node not in apart:
            size[node] = sum(size.get(abs(child), 1.0) for child in operation.inputs)
            depth[node] = 1 + max(depth.get(abs(child), 0) for child in operation.inputs)
    orders: list[Callable[[int], Any]] = [
        lambda node: (node not in size, -uses[node]),
        lambda node: (node not in size, size.get(node, 0), -uses[node]),
        lambda node: node not in size,
    ]
    # Gates first is best as a rule. But in a long chain, each gate would then rebuild all that lies under it.
    return [lambda node: depth.get(node, 0), *orders[::2]] if max(depth.values(), default=0) > _DEEP else orders


class _Builder:
    def __init__(
        self, graph: Graph, apart: set[int], roots: Sequence[int], order: Callable[[int], Any], room: int
    ) -> None:
        self.graph, self.roots = graph, roots
        self.modules = [node for node in reversed(graph) if node in apart]

        def inputs(node: int) -> list[int]:
            return sorted(map(abs, graph[node].inputs), key=order) if node in graph and node not in apart else []

        within = {TRUE, *graph, *(abs(child) for operation in graph.values() for child in operation.inputs)}
        outermost = [*sinks(graph), *(abs(root) for root in roots if abs(root) not in within)]
        inside = (sorted(map(abs, graph[module].inputs), key=order) for module in self.modules)
        levels: dict[int, None] = {}
        self.starts = [0]
        for tops in (outermost, *inside):
            levels |= {node: None for node, done in visits(tops, inputs) if done and not inputs(node)}
            self.starts.append(len(levels))
        self.levels = {node: level for level, node in enumerate(levels)}
        cache = 2**22 if room > _SMALL else min(2**19, 64 * len(graph) ** 2 + 1024)
        self.room = room + 2 * len(levels)
        # Close to its capacity, oxidd collects garbage without end. A small try gives up before it gets there.
        self.manager = BDDManager(self.room if room > _SMALL else 2 * self.room, cache, 1)

    def _functions(self, deadline: float) -> list[BDDFunction]:
        """Of the modules, and then of the roots."""
        manager, own = self.manager, {}
        manager.add_vars(len(self.levels))
        used = {node: manager.var(level) for node, level in self.levels.items()} | {TRUE: manager.true()}
        waiting = Counter(
            abs(child) for each in (self.roots, *(o.inputs for o in self.graph.values())) for child in each
        )
        for node, operation in self.graph.items():
            if time.monotonic() > deadline:
                raise TooLarge(f"The tree is too interwoven to solve: its diagram takes over {MAX_SECONDS} s to build.")
            function = self._apply(operation, [used[n] if n > 0 else ~used[-n] for n in operation.inputs])
            if manager.approx_num_inner_nodes() > self.room:
                raise DDMemoryError
            if node in self.levels:
                own[node] = function
            if node not in self.levels or function.node_level() is None:  # a constant module needs no stand-in
                used[node] = function
            for child in map(abs, operation.inputs):
                waiting[child] -= 1
                if not waiting[child]:
                    del used[child]  # so that oxidd can reuse its nodes
        return [*(own[module] for module in self.modules), *(used[n] if n > 0 else ~used[-n] for n in self.roots)]

    def _apply(self, operation: Operation, inputs: list[BDDFunction]) -> BDDFunction:
        inputs.sort(key=lambda function: -(function.node_level() or 0))  # so that each step adds nodes only on top
        if operation.type != "atleast":
            return reduce({"and": and_, "or": or_, "xor": xor}[operation.type], inputs)
        at_least = [self.manager.true(), *[self.manager.false()] * operation.k]
        for function in inputs:
            at_least[1:] = [function.ite(fewer, same) for fewer, same in pairwise(at_least)]
        return at_least[-1]

    def flattened(self, formula: Formula, deadline: float) -> Diagram:
        variables = [node for node in self.levels if node not in self.graph]
        first, heads = 2 + len(variables), [self.levels[module] for module in self.modules]
        rows, roots = _export(self.manager, self._functions(deadline), first)
        nodes = np.concatenate([np.full((first, 3), len(self.levels), np.int32), rows])
        tests = np.empty(len(self.levels), np.int32)
        tests[[self.levels[node] for node in variables]] = np.arange(2, first)
        tests[heads] = roots[: len(heads)]
        starts, stand_ins = np.array(self.starts, np.int32), np.array(heads, np.int32)
        return Diagram([formula.variables[n] for n in variables], tests, starts, stand_ins, nodes, roots[len(heads) :])


def _export(manager: BDDManager, functions: list[BDDFunction], first: int) -> tuple[Indices, Indices]:
    """The nodes from the deepest level up, and each function's slot. oxidd gives a whole diagram only as a file."""
    with tempfile.TemporaryDirectory() as folder:
        manager.export_dddmp(path := Path(folder, "diagram"), [*functions, manager.false(), manager.true()], ascii=True)
        with path.open("rb") as file:
            lines = (line.split() for line in iter(file.readline, b".nodes\n"))
            header = {words[0]: words[1:] for words in lines}
            file.readline(), file.readline()  # the two constants
            body = file.read().removesuffix(b".end\n")
    rows = np.loadtxt(io.BytesIO(body), np.int32, usecols=(1, 2, 3), ndmin=2) if body else np.empty((0, 3), np.int32)
    *roots, false, true = map(int, header[b".rootids"])
    slots = np.arange(first - 3, first + len(rows), dtype=np.int32)
    slots[[false, true]] = 0, 1
    rows[:, 0] = np.array(header[b".ids"], dtype=np.int32)[rows[:, 0]]
    rows[:, 1:] = slots[rows[:, 1:]]
    return rows, slots[roots]


def is_possible(formula: Formula, root: int, most_nodes: int) -> bool:
    return root != FALSE and bool(build(formula, [root], most_nodes).roots[0])
