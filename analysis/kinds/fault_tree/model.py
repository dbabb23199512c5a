"""A fault tree with its evidence, and what it asks of the panel."""

from typing import Self

from pydantic import model_validator

from analysis.methods.trees.logic import check_evidence
from analysis.methods.trees.model import Tree
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Identifier
from elicitation.methods.panel import Ask
from elicitation.methods.standard_scales import Scales


class FaultTree(Tree):
    scale: Identifier = "likelihood"
    evidence: dict[Identifier, bool] = {}  # nodes observed to have occurred, or not to have

    @model_validator(mode="after")
    def _check_observed(self) -> Self:
        if unknown := [id_ for id_ in self.evidence if id_ not in self.parents]:
            raise InputError(Problem(f"There is evidence on “{unknown[0]}”, which is not in the tree.", "evidence"))
        return self

    @property
    def rated(self) -> list[str]:
        return [id_ for id_ in self.basic_events if self.events[id_].probability is None]


def asks(tree: FaultTree) -> list[Ask]:
    return [
        Ask(
            subject=id_,
            text=tree.label(id_),
            scale=tree.scale,
            shapes=("likelihood",),
            prompt="How likely is this to happen within a year?",
            group=tree.label(tree.parents[id_][0]),
            description=tree.events[id_].description,
        )
        for id_ in tree.rated
    ]


def check(tree: FaultTree, scales: Scales) -> None:
    check_evidence(tree, {id_: tree.events[id_].probability for id_ in tree.basic_events}, tree.evidence)
