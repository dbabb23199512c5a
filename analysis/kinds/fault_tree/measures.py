"""What a fault tree offers to hazards and to measures."""

from analysis.kinds.base import Figure, lazily
from analysis.kinds.fault_tree.model import FaultTree
from analysis.methods.measures import Lever, Levers
from analysis.methods.trees.solution import Parameter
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
    parameters = [Parameter("prior", id_) for id_ in tree.basic_events]
    for id_ in (id_ for id_ in tree.parents if id_ in tree.gates and tree.gates[id_].type == "noisy-or"):
        parameters += [*(Parameter("link", id_, name) for name in tree.gates[id_].inputs), Parameter("leak", id_)]
    return {question_key(each.node, each.input): Lever(tree.parameter_title(each)) for each in parameters}


LEVERS = Levers(
    _levers, lazily("analysis.kinds.fault_tree.compute", "trial"), "A factor of 0.5 halves a probability or a link."
)
