"""What an analysis asks of the experts, and what it gets back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, get_args

from elicitation.methods.aggregation import Aggregation, Rule, aggregate
from elicitation.methods.calibration import POOLS, Calibration, Seed, calibrate
from elicitation.methods.documents import Document, Probability
from elicitation.methods.forms import Form
from elicitation.methods.profiles import Criterion, Profile
from elicitation.methods.quantiles import Assessments
from elicitation.methods.scales import Scale
from elicitation.methods.weights import Floats, Weighting, shares, weigh


@dataclass(frozen=True)
class Ask:
    """A question that a model needs answered. It is rated on the study's scale of that key, or else in a `form`."""

    subject: str  # the id of what is rated
    text: str
    scale: str = ""
    shapes: tuple[str, ...] = ()  # one of which that scale must have
    aspect: str = ""  # what about it is rated, where several things are
    prompt: str = ""
    group: str = ""
    description: str = ""
    form: Form | None = None
    truth: tuple[float, ...] = ()  # of a calibration question: its true value, then any others that its range takes in

    @property
    def key(self) -> str:
        return question_key(self.subject, self.aspect)


def question_key(subject: str, aspect: str = "") -> str:
    return f"{subject}\t{aspect}" if aspect else subject  # no id holds a tab


WEIGHTS = {
    "profile": "From their profiles",
    "equal": "Equal",
    **{pool: f"Earned by calibration: {title.lower()}" for pool, title in POOLS.items() if pool != "equal"},
}


class Panel(Document):
    """The experts' side of a run. `answers[question][expert]` is None where the expert could not judge."""

    experts: tuple[Profile, ...] = ()
    criteria: tuple[Criterion, ...] = get_args(Criterion)
    beta: Probability = 0.5
    rule: Rule = "t-norm"
    weigh_agreement: bool = False
    weights: Literal["profile", "equal", "global", "item", "global_optimised", "item_optimised"] = "profile"
    seeds: tuple[Seed, ...] = ()
    scales: dict[str, Scale] = {}
    answers: dict[str, dict[str, Any]] = {}
    reasons: dict[str, dict[str, str]] = {}

    def given(self, key: str) -> dict[str, Any]:
        """The answers to a question, less those who could not judge it."""
        return {expert: value for expert, value in self.answers.get(key, {}).items() if value is not None}

    @cached_property
    def calibration(self) -> Calibration | None:
        return calibrate(self.seeds)

    @cached_property
    def weighting(self) -> Weighting:
        """Over those who answered something, so that inviting one more expert changes no result."""
        active = {expert for row in self.answers.values() for expert, value in row.items() if value is not None}
        return self.weigh([expert for expert in self.experts if expert.code in active])

    def weigh(self, experts: Sequence[Profile]) -> Weighting:
        by_profile, codes = weigh(experts, self.criteria), [expert.code for expert in experts]
        if self.weights == "profile" or not codes:
            return by_profile
        if self.weights == "equal":
            return Weighting({}, by_profile.from_profiles, dict.fromkeys(codes, 1 / len(codes)), [])
        if not (earned := self.calibration):
            warning = "Nobody has answered a calibration question yet, so the weights come from the profiles."
            return replace(by_profile, warnings=[warning, *by_profile.warnings])
        weights = dict(zip(codes, earned.weights(self.weights, codes).tolist(), strict=True))
        return Weighting({}, by_profile.from_profiles, weights, earned.warnings(codes))

    def shares(self, key: str, item: Assessments | None = None) -> Floats:
        """The weights among those who answered a question, in the order of `given`."""
        if item and "item" in self.weights and self.calibration:
            return self.calibration.weights(self.weights, list(self.given(key)), item)
        return shares([self.weighting.weights[expert] for expert in self.given(key)])

    def pool(self, key: str, scale: str) -> Aggregation:
        """The aggregate of a likelihood question that someone has answered, in the order of `given`."""
        opinions = {code: term.fuzzy for code, term in self.scales[scale].by_code.items()}
        given = [opinions[code] for code in self.given(key).values()]
        return aggregate(given, self.shares(key), self.beta, self.rule, self.weigh_agreement)

    def varied(self, **changes: Any) -> "Panel":
        """The calibration scores stay as they are."""
        copy = self.model_copy(update={**changes, "calibration": self.calibration})
        vars(copy).pop("weighting", None)
        return copy

    def without(self, expert: str) -> "Panel":
        rows = self.answers.items()
        return self.varied(answers={key: {e: value for e, value in row.items() if e != expert} for key, row in rows})

    def alternatives(self) -> dict[str, "Panel"]:
        """The same answers under each kind of weights."""
        earned = ("global", "global_optimised", *[self.weights] * (self.weights in POOLS)) if self.calibration else ()
        return {weights: self.varied(weights=weights) for weights in ("equal", "profile", *earned)}
