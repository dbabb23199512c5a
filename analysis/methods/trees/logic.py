"""A tree's logic as binary decision diagrams, for questions of what can happen at all."""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import pairwise
from operator import and_, or_, xor

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from analysis.methods.trees.model import Gate, Tree
from elicitation.errors import InputError, Problem
from elicitation.wording import listing


def gate_function(gate: Gate, inputs: Sequence[BDDFunction], manager: BDDManager) -> BDDFunction:
    """For any gate but a noisy one."""
    backwards = inputs[::-1]  # so that each step adds nodes only above those that exist
    if gate.type == "atleast":
        at_least = [manager.true(), *[manager.false()] * (gate.k or 1)]
        for function in backwards:
            at_least[1:] = [function.ite(fewer, same) for fewer, same in pairwise(at_least)]
        return at_least[-1]
    joined: BDDFunction = reduce({"and": and_, "nand": and_, "xor": xor}.get(gate.type, or_), backwards)
    return ~joined if gate.type in ("not", "nand", "nor") else joined


def check_evidence(tree: Tree, priors: Mapping[str, float | None], evidence: Mapping[str, bool]) -> None:
    """Refuses evidence that cannot be, naming the observation. A prior of None is one that is not yet known."""
    if not evidence or tree.gaps():
        return
    try:
        functions = _possibilities(tree, priors)
        together = functions[tree.top].manager.true()
        for n, (id_, occurred) in enumerate(evidence.items()):
            observed = functions[id_] if occurred else ~functions[id_]
            if not (together := together & observed).satisfiable():
                others = f", given what is observed of {listing(list(evidence)[:n])}" * observed.satisfiable()
                verb = "cannot occur" if occurred else "must occur"
                raise InputError(
                    Problem(f"Impossible evidence: “{tree.title(id_)}” {verb}{others}.", f"evidence.{id_}")
                )
    except DDMemoryError:
        return  # too large to decide quickly; the solver refuses impossible evidence too


def _possibilities(tree: Tree, priors: Mapping[str, float | None]) -> dict[str, BDDFunction]:
    manager = BDDManager(2**19, 2**16, 1)

    def chance(probability: float | None) -> BDDFunction:
        if probability in (0, 1):
            return manager.true() if probability else manager.false()
        return manager.var(manager.add_vars(1)[0])

    functions: dict[str, BDDFunction] = {}
    links: dict[tuple[str | None, str], BDDFunction] = {}
    for id_, parent, _, repeated in tree.walk():  # variables that act together must lie together
        if parent and tree.gates[parent].type == "noisy-or":
            links[parent, id_] = chance(tree.gates[parent].link(id_))
        if id_ not in tree.gates and not repeated:
            functions[id_] = chance(priors[id_])
    for id_ in tree.gates_upward:
        if (gate := tree.gates[id_]).type == "noisy-or":
            causes = [functions[name] & links[id_, name] for name in reversed(gate.inputs)]
            functions[id_] = reduce(or_, causes, chance(gate.leak or 0))
        else:
            functions[id_] = gate_function(gate, [functions[name] for name in gate.inputs], manager)
    return functions
