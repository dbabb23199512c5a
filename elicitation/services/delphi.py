"""What the rounds have shown: to managers the consensus, and to experts the others' views without their names."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import QuerySet

from elicitation.methods import consensus
from elicitation.models import Answer, Invitation, Question, Study
from elicitation.services import activity
from elicitation.services.questions import asked

FEWEST = 3  # answers, below which an expert could tell whose the others are


class Said(NamedTuple):
    value: Any
    reason: str
    hidden: bool


@dataclass(frozen=True)
class Standing:
    """One question at the end of one round."""

    round: int
    answers: int
    agreeing: float | None
    reached: bool
    carried_over: bool  # nobody answered it in this round


@dataclass(frozen=True)
class Feedback:
    answers: int
    spread: dict[str, Any]  # empty where it is withheld
    reasons: list[str]


def _counted(questions: Iterable[Question]) -> QuerySet[Answer]:
    return Answer.objects.filter(question__in=list(questions), counted=True, expert__on_panel=True)


def standings(study: Study, questions: Iterable[Question]) -> dict[int, list[Standing]]:
    """For each question's id, how it stood after each round."""
    questions, scales = list(questions), {scale.pk: scale.parsed for scale in study.scales.all()}
    given: dict[tuple[int, int], dict[int, Any]] = defaultdict(dict)
    for pk, number, expert, value in _counted(questions).values_list("question", "round__number", "expert", "value"):
        given[pk, number][expert] = value
    numbers, found = list(study.rounds.values_list("number", flat=True)), defaultdict(list)
    for q in questions:
        standing: dict[int, Any] = {}
        for number in numbers:
            standing |= given[q.pk, number]
            values = [value for value in standing.values() if value is not None]
            share = consensus.agreeing(values, scales.get(q.scale_id or 0), q.numbers, study.consensus_steps)
            reached = share is not None and share >= study.consensus_share - 1e-9
            found[q.pk].append(Standing(number, len(values), share, reached, bool(values) and not given[q.pk, number]))
    return found


def open_to_debate(study: Study) -> QuerySet[Question]:
    """A calibration question tests each expert alone, so it has no consensus and gets no feedback."""
    return asked(study).filter(truth__isnull=True)


def feedback(invitation: Invitation, questions: Iterable[Question]) -> dict[int, Feedback]:
    """For each question's id, from the earlier rounds only."""
    study = invitation.round.study
    if invitation.round.number == 1:
        return {}
    questions = list(open_to_debate(study).filter(pk__in=[q.pk for q in questions]))
    earlier = _counted(questions).filter(round__number__lt=invitation.round.number)
    said: dict[int, dict[int, Said]] = defaultdict(dict)
    for pk, expert, value, reason, hidden in earlier.values_list(
        "question", "expert", "value", "reason", "reason_hidden"
    ):
        said[pk][expert] = Said(value, reason, hidden)
    scales, unnamed, found = {scale.pk: scale.parsed for scale in study.scales.all()}, _unnaming(study), {}
    for q in (q for q in questions if q.pk in said):
        values = [each.value for each in said[q.pk].values() if each.value is not None]
        others = (each for expert, each in said[q.pk].items() if expert != invitation.expert_id)
        reasons = sorted({unnamed(each.reason) for each in others if each.reason and not each.hidden})
        shown = len(values) >= FEWEST
        spread = consensus.spread(values, scales.get(q.scale_id or 0), q.numbers) if shown else {}
        found[q.pk] = Feedback(len(values), spread, reasons * shown)
    return found


def _unnaming(study: Study) -> Callable[[str], str]:
    """Takes the experts' names, codes and addresses out of a reason."""
    names = set()
    for name, code, email in study.experts.values_list("name", "code", "email"):
        names |= {name, email, *re.findall(r"[^\W\d]{3,}", name), *[code] * (not code.isdigit())}
    pattern = "|".join(map(re.escape, sorted((name for name in names if len(name) > 1), key=len, reverse=True)))
    return lambda text: re.sub(rf"(?<!\w)({pattern})(?!\w)", "[name]", text, flags=re.IGNORECASE) if pattern else text


def reasons(study: Study) -> QuerySet[Answer]:
    return Answer.objects.filter(expert__study=study, counted=True, question__set_aside=False).exclude(reason="")


def hide_reason(answer: Answer, hidden: bool) -> None:
    """In every revision that has the same words."""
    Answer.objects.filter(question=answer.question_id, expert=answer.expert_id, reason=answer.reason).update(
        reason_hidden=hidden
    )
    answer.reason_hidden = hidden
    activity.record(answer.expert.study_id, f"{'hid' if hidden else 'showed'} a reason of {answer.expert.code}")
