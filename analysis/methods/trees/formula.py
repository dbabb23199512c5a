"""A tree as a Boolean formula over independent variables, which is what a decision diagram is built from.

A noisy-OR is an OR over its leak and over "input AND link" terms, where the leak and each link are variables.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from analysis.methods.trees.model import Gate, Tree
from analysis.methods.trees.solution import Parameter

TRUE, FALSE = 1, -1  # any node is a number, and its negation the negative
_NEGATED = {"not": "or", "nor": "or", "nand": "and"}


class Operation(NamedTuple):
    type: str  # and, or, xor or atleast
    inputs: tuple[int, ...]
    k: int = 0


class Formula:
    def __init__(self, tree: Tree, certain: Mapping[Parameter, bool] | None = None) -> None:
        """Parameters that are `certain` become constants."""
        self.variables: dict[int, Parameter] = {}
        self.operations: dict[int, Operation] = {}
        self._known: dict[Operation, int] = {}
        self._certain = certain or {}
        self.nodes = {id_: self._variable(Parameter("prior", id_)) for id_ in tree.basic_events}
        for id_ in tree.gates_upward:
            self.nodes[id_] = self._gate(id_, tree.gates[id_])

    @property
    def next_number(self) -> int:
        return 2 + len(self.variables) + len(self.operations)

    def _variable(self, parameter: Parameter) -> int:
        if parameter in self._certain:
            return TRUE if self._certain[parameter] else FALSE
        self.variables[number := self.next_number] = parameter
        return number

    def _gate(self, id_: str, gate: Gate) -> int:
        if gate.type == "noisy-or":
            links = ((self.nodes[name], self._variable(Parameter("link", id_, name))) for name in gate.inputs)
            return self.join(
                "or", [*(self.join("and", link) for link in links), self._variable(Parameter("leak", id_))]
            )
        node = self.join(_NEGATED.get(gate.type, gate.type), (self.nodes[name] for name in gate.inputs), gate.k or 0)
        return -node if gate.type in _NEGATED else node

    def observed(self, evidence: Mapping[str, bool]) -> int:
        return self.join(
            "and", (self.nodes[id_] if occurred else -self.nodes[id_] for id_, occurred in evidence.items())
        )

    def join(self, type_: str, inputs: Iterable[int], k: int = 0) -> int:
        """Folds constants away, and gives equal operations one node."""
        given = list(inputs)
        rest, trues = [node for node in given if abs(node) != TRUE], given.count(TRUE)
        if type_ == "xor":
            node = self._node(Operation("xor", tuple(rest))) if rest else FALSE
            return -node if trues % 2 else node
        needed = {"and": len(given), "or": 1}.get(type_, k) - trues
        if not 0 < needed <= len(rest):
            return TRUE if needed <= 0 else FALSE
        if 1 < needed < len(rest):
            return self._node(Operation("atleast", tuple(rest), needed))
        return self._node(Operation("or" if needed == 1 else "and", tuple(dict.fromkeys(rest))))

    def _node(self, operation: Operation) -> int:
        if len(operation.inputs) == 1:
            return operation.inputs[0]
        node = self._known.setdefault(operation._replace(inputs=tuple(sorted(operation.inputs))), self.next_number)
        self.operations.setdefault(node, operation)
        return node
