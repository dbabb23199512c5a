"""Failure modes, the criteria on which they are rated, and what that asks of the panel."""

from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from elicitation.errors import InputError, Problem
from elicitation.methods.documents import (
    Document,
    Identifier,
    Line,
    Number,
    Probability,
    Prose,
    Whole,
    choice,
    refuse_duplicates,
)
from elicitation.methods.pairwise import MOST_ITEMS, Priority
from elicitation.methods.panel import Ask
from elicitation.methods.scales import Scale
from elicitation.methods.standard_scales import Scales

MAX_FAILURES = 20_000
RATING_SHAPES = ("triangular", "score")
WEIGHTINGS = {
    "equal": "Equal",
    "pairwise": "Pairwise comparison, by a manager",
    "panel-pairwise": "Pairwise comparison, by the panel",
    "rated": "Rated in words by the panel",
    "typed": "Typed in",
}

# A number on a scale of scores; a term's code, or a triangle, on a scale of terms.
Score = Annotated[
    Annotated[Number, Tag("[number]")]
    | Annotated[Line, Tag("[term]")]
    | Annotated[tuple[Number, Number, Number], Tag("[triangle]")],
    Discriminator(
        lambda v: "[term]" if isinstance(v, str) else "[triangle]" if isinstance(v, list | tuple) else "[number]"
    ),
]


class Criterion(Document):
    name: Identifier = Field(title="Name")
    question: Line = Field("", title="What experts are asked")
    direction: Literal["cost", "benefit"] = choice(
        "A high rating is", {"cost": "bad (a cost)", "benefit": "good (a benefit)"}, "cost"
    )
    scale: Identifier = Field("five-terms", title="Scale")
    weight: Annotated[Number, Field(ge=0, le=1e9)] | None = Field(None, title="Typed weight")


STANDARD_CRITERIA = (
    Criterion(name="severity", question="Severity: how bad are its consequences?"),
    Criterion(name="occurrence", question="Occurrence: how often does it happen?"),
    Criterion(name="detection", question="Detection: how likely is it to go unnoticed until too late?"),
)


class Failure(Document):
    id: Identifier = Field(title="Id")
    element: Prose = Field("", title="Element")
    failure: Prose = Field("", title="Failure mode")
    cause: Prose = Field("", title="Cause")
    effect: Prose = Field("", title="Effect")
    control: Prose = Field("", title="Current control")
    scores: dict[Identifier, Score] = {}  # the worksheet's own; each stands until an expert rates the same thing

    @property
    def title(self) -> str:
        return " ".join(f"{self.id} {self.failure}".split())


class Comparison(Document):
    first: Identifier
    second: Identifier
    ratio: Annotated[Number, Field(ge=1e-3, le=1e3)]  # how many times more the first matters


class Fmea(Document):
    format_version: Literal[1] = 1
    criteria: tuple[Criterion, ...] = Field(STANDARD_CRITERIA, min_length=1, max_length=MOST_ITEMS)
    failures: tuple[Failure, ...] = Field((), max_length=MAX_FAILURES)
    weighting: Literal["equal", "pairwise", "panel-pairwise", "rated", "typed"] = choice(
        "The criteria's weights", WEIGHTINGS, "equal"
    )
    comparisons: tuple[Comparison, ...] = ()
    priority: Priority = choice(
        "From comparisons to weights",
        {"mean": "Mean of the normalised columns, as published", "eigenvector": "Principal eigenvector"},
        "mean",
    )
    weigh_experts: bool = Field(False, title="Experts count by their weights, not equally")
    weight_spread: Probability = Field(
        0.25, title="Doubt about the weights", description="In the robustness test, each moves by up to this share."
    )
    draws: Whole = Field(10_000, ge=100, le=1_000_000, title="Draws in the robustness test")
    seed: Whole = Field(1, ge=0, title="Seed")

    @model_validator(mode="after")
    def _check(self) -> Self:
        refuse_duplicates((name.casefold() for name in self.names), "criterion")
        refuse_duplicates([*self.names, *(failure.id for failure in self.failures)], "id")
        refuse_duplicates((" and ".join(sorted([c.first, c.second])) for c in self.comparisons), "comparison")
        names = set(self.names)
        for c in self.comparisons:
            if len({c.first, c.second} & names) < 2:
                raise InputError(Problem(f"“{c.first}” and “{c.second}” are not two of the criteria.", "comparisons"))
        for failure in self.failures:
            if unknown := failure.scores.keys() - names:
                raise InputError(f"Failure “{failure.id}” has a score on “{min(unknown)}”, which is not a criterion.")
        return self

    @property
    def names(self) -> list[str]:
        return [criterion.name for criterion in self.criteria]

    @property
    def judgements(self) -> dict[tuple[str, str], float]:
        return {(c.first, c.second): c.ratio for c in self.comparisons}

    @property
    def ratios(self) -> dict[tuple[str, str], float]:
        """The judgements, each both ways round."""
        return {(b, a): 1 / ratio for (a, b), ratio in self.judgements.items()} | self.judgements


def triangle_of(score: float | str | tuple[float, ...], scale: Scale) -> tuple[float, ...]:
    """Refuses a score that the scale does not hold."""
    if isinstance(score, str):
        return scale.term(score).triangle
    low, high = scale.span
    if isinstance(score, tuple):
        if scale.shape == "score" or not low <= score[0] <= score[1] <= score[2] <= high:
            raise InputError(f"{score} is not a triangle within the scale “{scale.name}”.")
        return score
    if scale.shape != "score":
        raise InputError(f"{score:g} is a number, but the scale “{scale.name}” is in words.")
    if not low <= score <= high:
        raise InputError(f"{score:g} lies outside the scale “{scale.name}”.")
    return (score,) * 3


def check(fmea: Fmea, scales: Scales) -> None:
    for criterion in fmea.criteria:
        if (scale := scales[criterion.scale]).shape not in RATING_SHAPES:
            raise InputError(f"“{criterion.name}” cannot be rated on the scale “{scale.name}”.")
        for failure in (failure for failure in fmea.failures if criterion.name in failure.scores):
            try:
                triangle_of(failure.scores[criterion.name], scale)
            except InputError as error:
                raise InputError(f"The worksheet's {criterion.name} of failure “{failure.id}”: {error}") from None


def asks(fmea: Fmea) -> list[Ask]:
    questions = _about_criteria(fmea)
    for failure in fmea.failures:
        details = {"Cause": failure.cause, "Effect": failure.effect, "Current control": failure.control}
        description = "\n".join(f"{title}: {text}" for title, text in details.items() if text)
        questions += [
            Ask(
                subject=failure.id,
                aspect=criterion.name,
                text=failure.failure or failure.id,
                scale=criterion.scale,
                shapes=RATING_SHAPES,
                prompt=criterion.question or f"How high is its {criterion.name}?",
                group=failure.element,
                description=description,
            )
            for criterion in fmea.criteria
        ]
    return questions


def _about_criteria(fmea: Fmea) -> list[Ask]:
    group = "What matters in ranking the failures"
    if fmea.weighting == "rated":
        prompt = "How much should this criterion count?"
        return [
            Ask(c.name, c.name.capitalize(), "five-terms", ("triangular",), "", prompt, group, c.question)
            for c in fmea.criteria
        ]
    prompt = "Which matters more, and how much?"
    return [
        Ask(a, f"{a.capitalize()} or {b}?", "comparison", ("comparison",), b, prompt, group)
        for a, b in combinations(fmea.names if fmea.weighting == "panel-pairwise" else [], 2)
    ]
