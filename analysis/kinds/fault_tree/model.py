"""A fault tree with its evidence and settings, and what it asks of the panel."""

from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from analysis.methods.expressions import evaluate
from analysis.methods.observations import Count, Observed
from analysis.methods.trees.logic import check_evidence
from analysis.methods.trees.quantified import YEAR, Quantified
from analysis.methods.trees.solution import Parameter
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Identifier, Line, Number, Probability, Whole, choice
from elicitation.methods.forms import CONDITIONALS, SHARE, USUAL_LEVELS, Form, Levels
from elicitation.methods.panel import Ask, Panel, question_key
from elicitation.methods.scales import LIKELIHOODS
from elicitation.methods.standard_scales import Scales
from elicitation.wording import listing, plain


class FaultTree(Quantified):
    scale: Identifier = "likelihood"
    quantiles: Levels = Field(USUAL_LEVELS, title="Quantiles that the panel is asked for, %")
    log_scale: bool = Field(True, title="Quantiles are on a logarithmic scale")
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
    opportunity: Line = Field(
        "",
        max_length=100,
        title="What observed counts are out of",
        description="Such as “train”. If empty, years, or demands.",
    )
    opportunities_a_year: Number | None = Field(None, ge=1e-3, le=1e12, title="How many of those a year has")
    prior_strength: Number = Field(
        10,
        gt=0,
        le=1e9,
        title="Strength of the priors",
        description="How many years of observation, or demands, they are worth.",
    )
    observed: Observed = Observed()  # a run gets this from the analysis's observations
    thorough: bool = False  # nothing slow is left to a later run

    only: ClassVar[str] = ""

    @model_validator(mode="after")
    def _check_observed(self) -> Self:
        if unknown := [id_ for id_ in self.evidence if id_ not in self.expanded.parents]:
            raise InputError(Problem(f"There is evidence on “{unknown[0]}”, which is not in the tree.", "evidence"))
        if self.yearly and (plain(self.unit).removesuffix("s") == "year") == bool(self.opportunities_a_year):
            raise InputError(Problem("Give this if, and only if, counts are not out of years.", "opportunities_a_year"))
        return self

    @cached_property
    def rated(self) -> list[str]:
        return [id_ for id_ in self.basic_events if id_ not in self.terms and id_ not in self.grouped]

    @property
    def unit(self) -> str:
        return self.opportunity or ("year" if self.yearly else "demand")

    def cannot_count(self, event: str, unit: str) -> str:
        """Why a count of this event cannot update it, if it cannot."""
        own = self.events.get(event)
        if not own or event in self.grouped or event not in self.parents or own.model not in (None, "probability"):
            return (
                f"A count can update only a basic event with a rating or a fixed probability, and “{event}” is not one."
            )
        if plain(unit).removesuffix("s") != plain(self.unit).removesuffix("s"):
            return f"Mismatched units: this tree counts per “{self.unit}”, and the count is per “{unit}”."
        return ""

    @cached_property
    def counts(self) -> dict[str, Count]:
        """Those that it can take, by event."""
        found: dict[str, Count] = {}
        for count in (count for count in self.observed.counts if not self.cannot_count(count.event, count.unit)):
            if other := found.get(count.event):
                sums = {name: getattr(count, name) + getattr(other, name) for name in ("occurrences", "opportunities")}
                count = count.model_copy(update=sums)
            found[count.event] = count
        return found

    def form(self, event: str) -> Form | None:
        """None for an event that is rated in words."""
        asked_as = self.events[event].asked_as
        return None if asked_as == "words" else Form("quantiles", self.quantiles, self.log_scale, asked_as)

    @cached_property
    def asked_links(self) -> dict[str, Parameter]:
        """The links and leaks that the panel gives, by their questions' keys."""
        found: dict[str, Parameter] = {}
        for id_ in (id_ for id_ in self.parents if id_ in self.gates and self.gates[id_].asked):
            found |= {question_key(id_, name): Parameter("link", id_, name) for name in self.gates[id_].unlinked}
            found |= {id_: Parameter("leak", id_)} if self.gates[id_].leak is None else {}
        return found

    def parameter_title(self, parameter: Parameter) -> str:
        kind, node, input_ = parameter
        if kind == "link":
            return f"Link to {node} from {self.title(input_)}"
        return f"Leak of {self.title(node)}" if kind == "leak" else self.title(node)

    def question_title(self, key: str) -> str:
        return self.parameter_title(self.asked_links.get(key) or Parameter("prior", key))

    def with_links(self, values: Mapping[str, float]) -> Self:
        gates = dict(self.gates)
        for key, (_, id_, name) in self.asked_links.items():
            change = {"links": (gates[id_].links or {}) | {name: values[key]}} if name else {"leak": values[key]}
            gates[id_] = gates[id_].model_copy(update=change)
        return self.changed(gates=gates) if values else self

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


_PROMPTS = {
    "words": "How likely is this to happen within a year?",
    "probability": "What is the probability that this happens within a year? Write 0.01 or 1% for one in a hundred.",
    "rate": "How many times a year does this happen, on average? Write 0.1 for once in ten years.",
}


def asks(tree: FaultTree) -> list[Ask]:
    events = [
        Ask(
            subject=id_,
            text=tree.label(id_),
            scale="" if tree.form(id_) else tree.scale,
            shapes=LIKELIHOODS,
            form=tree.form(id_),
            prompt=_PROMPTS[tree.events[id_].asked_as],
            group=tree.label(tree.parents[id_][0]),
            description=tree.events[id_].description,
        )
        for id_ in tree.rated
    ]
    return events + [_about_link(tree, asked) for asked in tree.asked_links.values()]


def _about_link(tree: FaultTree, asked: Parameter) -> Ask:
    effect, cause = tree.label(asked.node), asked.input and tree.label(asked.input)
    if cause:
        prompt = f"Of 100 such cases with “{cause}”, how many have “{effect}”? And of 100 without it?"
    else:
        causes = listing((f"“{tree.label(name)}”" for name in tree.gates[asked.node].inputs), joint="or")
        prompt = f"Of 100 such cases without {causes}, how many still have “{effect}”?"
    form, group = CONDITIONALS if cause else SHARE, f"What leads to “{effect}”"
    return Ask(asked.node, cause or "Other causes", aspect=asked.input, prompt=prompt, group=group, form=form)


def check(tree: FaultTree, scales: Scales) -> None:
    if tree.evidence:  # whatever the panel will say, it is taken to be possible
        solved = tree.with_links(dict.fromkeys(tree.asked_links, 0.5)).expanded
        check_evidence(solved, dict.fromkeys(tree.rated, 0.5) | tree.known_priors(), tree.evidence)


def require_complete(tree: FaultTree, panel: Panel) -> None:
    gaps = tree.gaps()
    if unrated := [f"“{tree.question_title(key)}”" for key in (*tree.rated, *tree.asked_links) if not panel.given(key)]:
        gaps.append(
            f"Nobody has rated {listing(unrated, most=50)}. An event needs a submitted rating or a known probability; "
            "it is never taken as 0."
        )
    if gaps:
        raise InputError(*gaps)
