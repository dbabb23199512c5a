"""What an analysis asks of the experts, and what it gets back."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, get_args

from elicitation.methods.aggregation import Aggregation, Rule, aggregate
from elicitation.methods.documents import Document, Probability
from elicitation.methods.profiles import Criterion, Profile
from elicitation.methods.scales import Scale
from elicitation.methods.weights import Weighting, weigh


@dataclass(frozen=True)
class Ask:
    """A question that a model needs answered. It is rated on the study's scale of that key, or else is an interval."""

    subject: str  # the id of what is rated
    text: str
    scale: str = ""
    shapes: tuple[str, ...] = ()  # one of which that scale must have
    aspect: str = ""  # what about it is rated, where several things are
    prompt: str = ""
    group: str = ""
    description: str = ""

    @property
    def key(self) -> str:
        return question_key(self.subject, self.aspect)


def question_key(subject: str, aspect: str = "") -> str:
    return f"{subject}\t{aspect}" if aspect else subject  # no id holds a tab


class Panel(Document):
    """The experts' side of a run. `answers[question][expert]` is None where the expert could not judge."""

    experts: tuple[Profile, ...] = ()
    criteria: tuple[Criterion, ...] = get_args(Criterion)
    beta: Probability = 0.5
    rule: Rule = "t-norm"
    scales: dict[str, Scale] = {}
    answers: dict[str, dict[str, Any]] = {}
    reasons: dict[str, dict[str, str]] = {}

    def given(self, key: str) -> dict[str, Any]:
        """The answers to a question, less those who could not judge it."""
        return {expert: value for expert, value in self.answers.get(key, {}).items() if value is not None}

    @cached_property
    def weighting(self) -> Weighting:
        """Over those who answered something, so that inviting one more expert changes no result."""
        active = {expert for row in self.answers.values() for expert, value in row.items() if value is not None}
        return weigh([expert for expert in self.experts if expert.code in active], self.criteria)

    def pool(self, key: str, scale: str) -> Aggregation:
        """The aggregate of a likelihood question that someone has answered, in the order of `given`."""
        given = self.given(key)
        opinions = [self.scales[scale].by_code[code].fuzzy for code in given.values()]
        return aggregate(opinions, [self.weighting.weights[expert] for expert in given], self.beta, self.rule)
