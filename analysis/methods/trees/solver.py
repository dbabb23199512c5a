"""A tree solved exactly by decision diagrams. They are built once, and then serve any probabilities."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from analysis.methods.trees import passes
from analysis.methods.trees.diagram import Diagram, build
from analysis.methods.trees.formula import Formula
from analysis.methods.trees.model import Tree
from analysis.methods.trees.solution import IMPOSSIBLE, Dependence, Parameter, Solution, conditional
from elicitation.errors import InputError
from elicitation.methods.weights import Floats

Values = Mapping[Parameter, Any]  # a number each, or for `probabilities` an array of cases
_CHUNK = 2_000_000  # values held at a time
_MOST_LANED_NODES = 1_000_000  # past this, cases go one at a time, to save memory


def _forward(diagram: Diagram, values: Values) -> Floats:
    return passes.forward(diagram.nodes, diagram.tests, np.array([values[v] for v in diagram.variables], dtype=float))


def _many(diagram: Diagram, values: Values, cases: int) -> Floats:
    step, parts = max(passes.LANES, _CHUNK // max(1, len(diagram.variables))), []
    for start in range(0, cases, step):
        table = np.empty((len(diagram.variables), min(step, cases - start)))
        for row, name in zip(table, diagram.variables, strict=True):
            row[:] = values[name][start : start + step] if np.ndim(values[name]) else values[name]
        if len(diagram.nodes) <= _MOST_LANED_NODES:
            parts.append(passes.forward_many(diagram.nodes, diagram.tests, diagram.starts[1], diagram.roots[0], table))
        else:
            parts.append([passes.forward(diagram.nodes, diagram.tests, c.copy())[diagram.roots[0], 0] for c in table.T])
    return np.concatenate(parts)


def _conditioned(diagram: Diagram, values: Values) -> tuple[float, dict[Parameter, list[float]]]:
    """The root's probability; and for each variable, that with it at 0 and at 1, and the rise."""
    value, root = _forward(diagram, values), diagram.roots[0]
    levels = passes.backward(diagram.nodes, diagram.tests, diagram.starts, diagram.heads, root, value)
    total = float(value[root, 0])
    own = dict(zip(diagram.variables, np.delete(levels, diagram.heads, axis=0).tolist(), strict=True))
    return total, {name: own.get(name) or [total, total, 0.0] for name in values}


class Solver:
    def __init__(self, tree: Tree, evidence: Mapping[str, bool]) -> None:
        # Evidence on a basic event takes the place of its prior, so that its importance asks "and if it were
        # otherwise?".
        self.tree, self.formula = tree, Formula(tree)
        self._seen = {Parameter("prior", id_): float(seen) for id_, seen in evidence.items() if id_ not in tree.gates}
        self._observed = self.formula.observed({id_: seen for id_, seen in evidence.items() if id_ in tree.gates})
        self._with_top = self.formula.join("and", [self._observed, self.formula.nodes[tree.top]])
        self._gates: dict[int, Diagram] = {}

    @cached_property
    def _diagrams(self) -> tuple[Diagram, Diagram]:
        return build(self.formula, [self._with_top]), build(self.formula, [self._observed])

    @property
    def size(self) -> int:
        return sum(len(diagram.nodes) for diagram in self._diagrams)

    def _given(self, values: Values) -> Values:
        if any(np.all(values[name] == 1 - seen) for name, seen in self._seen.items()):
            raise InputError(IMPOSSIBLE)
        return {**values, **self._seen}

    def probability(self, values: Values) -> float:
        """Of the top event, given the evidence."""
        joint, given = (float(_forward(d, self._given(values))[d.roots[0], 0]) for d in self._diagrams)
        if (found := conditional(joint, given)) is None:
            raise InputError(IMPOSSIBLE)
        return found

    def probabilities(self, values: Values, cases: int) -> Floats:
        """NaN for a case in which the evidence is impossible."""
        joint, given = (_many(diagram, self._given(values), cases) for diagram in self._diagrams)
        return np.divide(joint, given, out=np.full(cases, np.nan), where=given > 0).clip(max=1)

    def solve(self, values: Values) -> Solution:
        """For the top event and the basic events, by one forward and one backward pass."""
        values = self._given(values)
        (top, joints), (total, givens) = (_conditioned(diagram, values) for diagram in self._diagrams)
        if total == 0:
            raise InputError(IMPOSSIBLE)
        dependences, marginals, posteriors = {}, {}, {}
        for name, (joint_0, joint_1, rise) in joints.items():
            given_0, given_1, shift = givens[name]
            dependences[name] = Dependence((joint_0, joint_1), (given_0, given_1), None if shift else rise / total)
            if name.kind == "prior":
                marginals[name.node] = min(1.0, values[name] * (given_1 / total))
                posteriors[name.node] = conditional(values[name] * joint_1, top)
        return Solution(min(1.0, top / total), marginals, posteriors, dependences)

    def gates(self, values: Values, most_nodes: int, given_top: bool = False) -> dict[str, float | None]:
        """Each gate's probability given the evidence, and if asked the top event too."""
        if (condition := self._with_top if given_top else self._observed) not in self._gates:
            roots = [self.formula.join("and", [condition, self.formula.nodes[id_]]) for id_ in self.tree.gates_upward]
            self._gates[condition] = build(self.formula, [*roots, condition], most_nodes)
        diagram = self._gates[condition]
        *masses, total = _forward(diagram, self._given(values))[diagram.roots, 0].tolist()
        return {id_: conditional(mass, total) for id_, mass in zip(self.tree.gates_upward, masses, strict=True)}
