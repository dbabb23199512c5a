"""A fault tree with its evidence and settings, and what it asks of the panel."""

from functools import cached_property
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from analysis.methods.expressions import evaluate
from analysis.methods.trees.logic import check_evidence
from analysis.methods.trees.quantified import YEAR, Quantified
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Identifier, Probability, Whole, choice
from elicitation.methods.panel import Ask, Panel
from elicitation.methods.standard_scales import Scales
from elicitation.wording import listing


class FaultTree(Quantified):
    scale: Identifier = "likelihood"
    evidence: dict[Identifier, bool] = {}  # nodes observed to have occurred, or not to have
    yearly: bool = Field(
        True, title="The top event's probability is one a year", description="Only then does it get a risk level."
    )
    solver: Literal["diagram", "tables"] = choice(
        "Solver", {"diagram": "Decision diagram", "tables": "Bayesian network, in pgmpy"}, "diagram"
    )
    samples: Whole = Field(10_000, ge=0, le=1_000_000, title="Draws for the uncertainty", description="0 for none.")
    seed: Whole = Field(1, ge=0, title="Seed")
    cut_sets: Whole = Field(200, ge=0, le=10_000, title="Cut sets to list", description="At 0 they are not counted.")
    most_order: Whole | None = Field(None, ge=1, title="List only cut sets of at most this many events")
    cut_off: Probability = Field(0, title="List only cut sets at least this probable")
    thorough: bool = False  # nothing slow is left to a later run

    only: ClassVar[str] = ""

    @model_validator(mode="after")
    def _check_observed(self) -> Self:
        if unknown := [id_ for id_ in self.evidence if id_ not in self.expanded.parents]:
            raise InputError(Problem(f"There is evidence on “{unknown[0]}”, which is not in the tree.", "evidence"))
        return self

    @cached_property
    def rated(self) -> list[str]:
        return [id_ for id_ in self.basic_events if id_ not in self.terms and id_ not in self.grouped]

    @property
    def is_yearly(self) -> bool:
        return self.yearly and self.mission_time == YEAR

    def known_priors(self) -> dict[str, float]:
        """Of the solved tree's events that are not rated."""
        solved = self.expanded
        known = solved.known(self.mission_time)
        return {id_: float(evaluate(solved.terms[id_], known)) for id_ in solved.basic_events if id_ in solved.terms}


class ProbabilityOnly(FaultTree):
    """For the command line: the top event, without the importance measures and the gates."""

    only = "probability"


class CutSetsOnly(FaultTree):
    """For the command line: a tree whose events have no probabilities."""

    only = "cut sets"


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
    if tree.evidence:  # whatever the panel will say, it is taken to be possible
        check_evidence(tree.expanded, dict.fromkeys(tree.rated, 0.5) | tree.known_priors(), tree.evidence)


def require_complete(tree: FaultTree, panel: Panel) -> None:
    gaps = tree.gaps()
    if unrated := [f"“{tree.title(id_)}”" for id_ in tree.rated if not panel.given(id_)]:
        gaps.append(
            f"Nobody has rated {listing(unrated, most=50)}. An event needs a submitted rating or a known probability; "
            "it is never taken as 0."
        )
    if gaps:
        raise InputError(*gaps)
