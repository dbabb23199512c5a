"""What a fault tree offers to hazards, measures and observations."""

from analysis.kinds.base import Figure, lazily
from analysis.kinds.fault_tree.model import FaultTree
from analysis.methods.measures import Lever, Levers
from analysis.methods.observations import Observed
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Json
from elicitation.methods.panel import question_key


def figures(tree: FaultTree, result: Json) -> dict[str, Figure]:
    caveat = "given evidence" * bool(tree.evidence)
    return {
        "probability": Figure(
            title=tree.label(tree.top), value=result["probability"], yearly=tree.is_yearly, caveat=caveat
        )
    }


def _levers(model: FaultTree) -> dict[str, Lever]:
    tree = model.expanded
    levers = {id_: Lever(tree.title(id_)) for id_ in tree.basic_events}
    for id_ in (id_ for id_ in tree.parents if id_ in tree.gates and tree.gates[id_].type == "noisy-or"):
        levers |= {
            question_key(id_, name): Lever(f"Link to {id_} from {tree.title(name)}") for name in tree.gates[id_].inputs
        }
        levers[id_] = Lever(f"Leak of {tree.title(id_)}")
    return levers


LEVERS = Levers(
    _levers, lazily("analysis.kinds.fault_tree.compute", "trial"), "A factor of 0.5 halves a probability or a link."
)


def observe(model: Json, observed: Observed) -> Json:
    """A fault that is present is evidence, whatever a manager has set."""
    tree = FaultTree.parse(model).expanded if observed.present else None
    present = {id_: True for id_ in observed.present if tree and id_ in tree.parents}
    return model | {"observed": observed.dump(), "evidence": model["evidence"] | present}


def check_observed(tree: FaultTree, event: str, unit: str | None) -> None:
    """`unit` is None unless it is a count."""
    if event not in tree.expanded.parents:
        raise InputError(Problem(f"Unknown event: the tree has no “{event}”.", "event"))
    if unit is not None and (fault := tree.cannot_count(event, unit)):
        raise InputError(Problem(fault, "unit" if fault.startswith("Mismatched") else "event"))
