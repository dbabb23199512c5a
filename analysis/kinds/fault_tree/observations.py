"""How observations enter a fault tree."""

from analysis.kinds.fault_tree.model import FaultTree
from analysis.methods.observations import Observed
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Json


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
