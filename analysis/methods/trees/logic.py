"""Whether evidence can be at all."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import islice

from analysis.methods.trees.diagram import TooLarge, is_possible
from analysis.methods.trees.formula import Formula
from analysis.methods.trees.model import Tree
from analysis.methods.trees.solution import parameters_of
from elicitation.errors import InputError, Problem
from elicitation.wording import listing

_MOST_NODES = 200_000  # since a page waits for the answer


def check_evidence(tree: Tree, priors: Mapping[str, float], evidence: Mapping[str, bool]) -> None:
    """Refuses evidence that cannot be, naming the observation."""
    if not evidence or tree.gaps():
        return
    formula = Formula(
        tree, {name: bool(value) for name, value in parameters_of(tree, priors).items() if value in (0, 1)}
    )

    def possible(observations: Mapping[str, bool]) -> bool:
        return is_possible(formula, formula.observed(observations), _MOST_NODES)

    with suppress(TooLarge):  # the solver refuses impossible evidence too
        for n, (id_, occurred) in enumerate(() if possible(evidence) else evidence.items()):
            if not possible(dict(islice(evidence.items(), n + 1))):
                others = f", given what is observed of {listing(list(evidence)[:n])}" * possible({id_: occurred})
                message = f"Impossible evidence: “{tree.title(id_)}” {'cannot' if occurred else 'must'} occur{others}."
                raise InputError(Problem(message, f"evidence.{id_}"))
