"""Answers in, one at a time or by the sheet; and out again, as the panel that a run freezes."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast
from django.utils import timezone

from elicitation.errors import InputError, Problem
from elicitation.methods.intervals import checked
from elicitation.methods.pairwise import prioritise
from elicitation.methods.panel import Panel, question_key
from elicitation.methods.scales import declines
from elicitation.models import Answer, Expert, Invitation, Question, Questionnaire, Study
from elicitation.services.experts import save_expert
from elicitation.services.rounds import current_round, invite, open_round, require_open
from elicitation.services.studies import pooling
from elicitation.sheets.numbers import read_interval, read_number
from elicitation.sheets.ratings import Ratings
from elicitation.signals import announce, announce_answered

MAX_REASON = 2_000


def _locked(invitation: Invitation) -> Invitation:
    """The invitation as it now is. Its saves, its submission and the round's closing take turns."""
    fresh = Invitation.objects.select_for_update().get(pk=invitation.pk)
    require_open(fresh.round)
    return fresh


def read_value(question: Question, value: Any) -> Any:
    if value is None:
        return None
    if not question.scale:
        return _read_interval(value)
    if not isinstance(value, str | int) or isinstance(value, bool):
        raise InputError("A term's code is needed, or null for “I can't judge this”.")
    return question.scale.parsed.term(str(value)).code


def _read_interval(value: Any) -> list[float] | None:
    """From two ends, as numbers or as typed, or from a sheet's cell."""
    if isinstance(value, str):
        return None if declines(value) else list(read_interval(value, partial(read_number, assume_point=True)))
    if not isinstance(value, list) or len(value) != 2:
        raise InputError("Two numbers are needed: the least time and the greatest.")
    least, most = (read_number(str(end), assume_point=True) for end in value)
    return list(checked((least, most)))


def cell_readers(study: Study) -> dict[int | None, Callable[[str], Any]]:
    """What reads an answer from a sheet's cell, by the id of the question's scale."""
    return {None: _read_interval} | {scale.pk: scale.parsed.read for scale in study.scales.all()}


def consistency(expert: Expert, question: Question) -> str:
    """After a pairwise comparison: how well the expert's own comparisons fit together, once all are made."""
    if not question.scale or (scale := question.scale.parsed).shape != "comparison":
        return ""
    pairs = list(question.questionnaire.questions.filter(scale=question.scale, set_aside=False))
    given = {pk: answer.value for pk, answer in standing_answers(expert, pairs).items()}
    if len(pairs) < 3 or not all(given.get(q.pk) for q in pairs):
        return ""
    judgements = {(q.subject, q.aspect): scale.by_code[given[q.pk]].points[0] for q in pairs}
    return prioritise(list(dict.fromkeys(name for pair in judgements for name in pair)), judgements).verdict


@transaction.atomic
def save_answer(
    invitation: Invitation, question: Question, value: Any, reason: str = "", entered_by: User | None = None
) -> Answer:
    """Counts at once if the expert has submitted, or if a manager enters it for them."""
    invitation = _locked(invitation)
    if question.questionnaire.study_id != invitation.round.study_id or question.set_aside:
        raise InputError(Problem("This question is not asked in this round, or no longer.", "question"))
    try:
        value = read_value(question, value)
    except InputError as error:
        raise InputError(Problem(f"{question.subject}: {error}", "value")) from None
    counted = bool(invitation.submitted_at or entered_by)
    last = question.answers.filter(expert=invitation.expert_id).last()
    if last and (last.round_id, last.value, last.reason, last.counted) == (invitation.round_id, value, reason, counted):
        return last  # a retry
    answer = question.answers.create(
        round_id=invitation.round_id,
        expert_id=invitation.expert_id,
        value=value,
        reason=reason,
        counted=counted,
        entered_by=entered_by,
    )
    if counted:
        announce(Questionnaire.objects.filter(pk=question.questionnaire_id))
    return answer


@transaction.atomic
def submit(invitation: Invitation) -> None:
    invitation = _locked(invitation)
    answers = Answer.objects.filter(expert=invitation.expert_id)
    if not answers.exists():
        raise InputError("There is nothing to submit yet. Answer at least one question.")
    invitation.submitted_at = invitation.submitted_at or timezone.now()
    invitation.save(update_fields=["submitted_at"])
    if answers.filter(counted=False).update(counted=True):
        announce_answered(invitation.round.study, expert=invitation.expert_id)


def standing_answers(expert: Expert, questions: Iterable[Question] | None = None) -> dict[int, Answer]:
    """An expert's latest answer to each question, counted or not, by the question's id."""
    answers = expert.answers.all() if questions is None else expert.answers.filter(question__in=questions)
    return {answer.question_id: answer for answer in answers}


def _counted(questionnaire: Questionnaire) -> QuerySet[Answer]:
    return Answer.objects.filter(question__questionnaire=questionnaire, question__set_aside=False, counted=True)


def counted_ratings(questionnaire: Questionnaire, experts: Iterable[Expert]) -> Ratings:
    """These experts' latest counted answers, in the order of the questions and of the experts."""
    # A few terms stand for nearly all answers, so each is decoded once.
    rows = _counted(questionnaire).values_list("question", "expert", Cast("value", TextField()), "reason")
    decode = cache(lambda text: text and json.loads(text))
    latest: dict[int, dict[int, tuple[Any, str]]] = defaultdict(dict)
    for question, expert, value, reason in rows.iterator(5_000):
        latest[question][expert] = decode(value), reason
    codes = {expert.pk: expert.code for expert in experts}
    ratings = Ratings()
    for pk, key in _keys(questionnaire) if latest else ():
        found = [(code, *latest[pk][expert]) for expert, code in codes.items() if expert in latest[pk]]
        if found:
            ratings.answers[key] = {code: value for code, value, _ in found}
        if reasons := {code: reason for code, _, reason in found if reason}:
            ratings.reasons[key] = reasons
    return ratings


def _keys(questionnaire: Questionnaire) -> list[tuple[int, str]]:
    rows = questionnaire.questions.filter(set_aside=False).values_list("pk", "subject", "aspect")
    return [(pk, question_key(subject, aspect)) for pk, subject, aspect in rows]


def freeze_panel(questionnaire: Questionnaire) -> Panel:
    study = questionnaire.study
    experts = list(study.experts.filter(on_panel=True))
    ratings = counted_ratings(questionnaire, experts)
    answered = set(ratings.experts)
    scales = study.scales.filter(pk__in=questionnaire.questions.filter(set_aside=False).values("scale"))
    return pooling(study).model_copy(
        update={
            "experts": tuple(expert.profile for expert in experts if expert.code in answered),
            "scales": {scale.key: scale.parsed for scale in scales},
            "answers": ratings.answers,
            "reasons": ratings.reasons,
        }
    )


@transaction.atomic
def record_ratings(questionnaire: Questionnaire, ratings: Ratings, entered_by: User | None) -> int:
    """Enters checked ratings for their experts, and returns how many were news.

    Unknown experts join the panel, and a round is opened if none is.
    """
    study = questionnaire.study
    experts = {expert.code: expert for expert in study.experts.all()}
    for code in ratings.experts:
        experts[code] = experts.get(code) or save_expert(Expert(study=study, code=code))
    known = counted_ratings(questionnaire, experts.values())
    questions = {key: pk for pk, key in _keys(questionnaire)}
    encode = cache(lambda value: json.dumps(value, separators=(",", ":")))
    news = []
    for key, row in ratings.answers.items():
        before, reasons, old_reasons = (
            known.answers.get(key, {}),
            ratings.reasons.get(key, {}),
            known.reasons.get(key, {}),
        )
        for code, value in row.items():
            reason = reasons.get(code, "")
            if code not in before or before[code] != value or reason not in ("", old_reasons.get(code)):
                text = encode(tuple(value) if isinstance(value, list) else value)
                news.append((experts[code].pk, questions[key], text, reason))
    if news:
        round_ = current_round(study) or open_round(study)
        now = connection.ops.adapt_datetimefield_value(timezone.now())
        shared = (round_.pk, True, entered_by.pk if entered_by else None, now)
        # Building a model instance for each answer makes a large import ten times slower.
        with connection.cursor() as cursor:
            cursor.executemany(
                "INSERT INTO elicitation_answer (expert_id, question_id, value, reason, round_id, counted,"
                " entered_by_id, created_at) VALUES (%s, %s, %s, %s, %s, %s, %s, %s)",
                [(*row, *shared) for row in news],
            )
        for code in ratings.experts:
            invitation = invite(round_, experts[code])
            # Marking it submitted would hide drafts of the expert's own that do not count yet.
            if not invitation.submitted_at and not experts[code].answers.filter(counted=False).exists():
                Invitation.objects.filter(pk=invitation.pk).update(submitted_at=timezone.now())
        announce(Questionnaire.objects.filter(pk=questionnaire.pk))
    return len(news)
