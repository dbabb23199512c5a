"""A fault tree as a network whose nodes have the states "yes" and "no"."""

from collections.abc import Mapping
from itertools import compress, product

from analysis.methods.trees.model import Gate, Tree
from analysis.methods.trees.tables import chain, gate_probability
from elicitation.methods.documents import Json

YES_NO = ["yes", "no"]
WIDEST_TABLE = 8


def nodes_of(tree: Tree, priors: Mapping[str, float]) -> Json:
    nodes: Json = {id_: {"states": YES_NO, "table": [[priors[id_], 1 - priors[id_]]]} for id_ in tree.basic_events}
    for id_ in tree.gates_upward:
        gate = tree.gates[id_]
        if gate.type == "noisy-or" or (len(gate.inputs) > WIDEST_TABLE and gate.type not in ("atleast", "xor")):
            nodes[id_] = _noisy_max(gate, nodes)
        elif len(gate.inputs) > WIDEST_TABLE:
            _count_up(id_, gate, nodes, tree)
        else:
            cases = product(*([state == "yes" for state in nodes[name]["states"]] for name in gate.inputs))
            outcomes = [YES_NO[not gate_probability(gate, [*compress(gate.inputs, case)])] for case in cases]
            nodes[id_] = {"type": "deterministic", "states": YES_NO, "parents": list(gate.inputs), "outcomes": outcomes}
    for id_ in tree.parents:
        own = tree.gates.get(id_) or tree.events[id_]
        nodes[id_] |= {"label": own.label, "description": own.description}
    return nodes


def _noisy_max(gate: Gate, nodes: Json) -> Json:
    """An AND is an OR of absences: any input's "no" causes its "no"."""
    cause, rows = "no" if gate.type in ("and", "nand") else "yes", []
    for name in gate.inputs:
        link = gate.link(name) if gate.type == "noisy-or" else 1
        rows += [[link, 1 - link] if state == cause else [0, 1] for state in nodes[name]["states"]]
    return {
        "type": "noisy-max",
        "states": YES_NO[::-1] if gate.type in ("and", "nor", "not") else YES_NO,
        "parents": list(gate.inputs),
        "table": [*rows, [gate.leak or 0, 1 - (gate.leak or 0)]],
    }


def _count_up(id_: str, gate: Gate, nodes: Json, tree: Tree) -> None:
    """A wide gate that counts its inputs becomes a chain, with a node for the count after each."""
    before: list[str] = []
    for n, (name, step) in enumerate(zip(gate.inputs, chain(gate)[1], strict=True), start=1):
        last = n == len(gate.inputs)
        stage, names = (id_, YES_NO[::-1]) if last else (f"{id_[:80]} after {n}", [str(k) for k in range(len(step))])
        while not last and (stage in nodes or stage in tree.parents):
            stage += "_"
        cases = product(range(step.shape[1] if before else 1), (int(state == "yes") for state in nodes[name]["states"]))
        outcomes = [names[step[:, count, occurs].argmax()] for count, occurs in cases]
        nodes[stage] = {
            "type": "deterministic",
            "states": YES_NO if last else names,
            "parents": [*before, name],
            "outcomes": outcomes,
        }
        before = [stage]
