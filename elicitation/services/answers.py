"""Answers in, one at a time or by the sheet."""

import json
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.utils import timezone

from elicitation.errors import InputError, Problem
from elicitation.methods.forms import CONDITIONALS, INTERVAL, SHARE, Form
from elicitation.methods.pairwise import prioritise
from elicitation.methods.scales import declines
from elicitation.models import Answer, Expert, Invitation, Question, Questionnaire, Study
from elicitation.services import activity, lookups
from elicitation.services.experts import Roster
from elicitation.services.panels import counted_ratings, question_keys
from elicitation.services.questions import asked_in
from elicitation.services.rounds import current_round, invite, open_round, require_open
from elicitation.sheets.numbers import read_interval, read_number, read_numbers
from elicitation.sheets.ratings import Ratings
from elicitation.signals import announce, announce_answered
from elicitation.wording import count

MAX_REASON = 2_000


def _locked(invitation: Invitation) -> Invitation:
    """The invitation as it now is. Its saves, its submission and the round's closing take turns."""
    fresh = lookups.locked_invitation(invitation.pk)
    require_open(fresh.round)
    return fresh


def _asked(invitation: Invitation, pk: int) -> Question:
    if not (question := lookups.asked_question(invitation.round, pk)):
        raise InputError(Problem("This question is not asked in this round, or no longer.", "question"))
    return question


def read_value(question: Question, value: Any) -> Any:
    if value is None:
        return None
    if not question.scale:
        return _read_numbers(Form.parse(question.form), value)
    if not isinstance(value, str | int) or isinstance(value, bool):
        raise InputError("A term's code is needed, or null for “I can't judge this”.")
    return question.scale.parsed.term(str(value)).code


def _read_numbers(form: Form, value: Any) -> list[float] | None:
    """From a list, as numbers or as typed, or from a sheet's cell."""

    def number(text: str) -> float:
        return read_number(text.removesuffix("%") if form in (CONDITIONALS, SHARE) else text, assume_point=True)

    if not isinstance(value, str):
        return form.checked([number(str(each)) for each in (value if isinstance(value, list) else [value])])
    if declines(value):
        return None
    return form.checked(read_interval(value, number) if form == INTERVAL else read_numbers(value, number))


def cell_reader(study: Study) -> Callable[[Question], Callable[[str], Any]]:
    """Gives what reads a question's answer from a sheet's cell."""
    scales = {scale.pk: scale.parsed.read for scale in study.scales.all()}
    return lambda q: scales[q.scale_id] if q.scale_id else partial(_read_numbers, Form.parse(q.form))


def consistency(answer: Answer) -> str:
    """After a pairwise comparison: how well the expert's own comparisons fit together, once all are made."""
    question = answer.question
    if not question.scale or (scale := question.scale.parsed).shape != "comparison":
        return ""
    pairs = list(question.questionnaire.questions.filter(scale=question.scale, set_aside=False))
    given = {pk: each.value for pk, each in standing_answers(answer.expert, pairs).items()}
    if len(pairs) < 3 or not all(given.get(q.pk) for q in pairs):
        return ""
    judgements = {(q.subject, q.aspect): scale.by_code[given[q.pk]].points[0] for q in pairs}
    return prioritise(list(dict.fromkeys(name for pair in judgements for name in pair)), judgements).verdict


@transaction.atomic
def save_answer(
    invitation: Invitation, question: Question | int, value: Any, reason: str = "", entered_by: User | None = None
) -> Answer:
    """Counts at once if the expert has submitted, or if a manager enters it for them."""
    invitation = _locked(invitation)
    question = _asked(invitation, question if isinstance(question, int) else question.pk)
    try:
        value = read_value(question, value)
    except InputError as error:
        raise InputError(Problem(f"{question.subject}: " * bool(question.scale) + str(error), "value")) from None
    counted = bool(invitation.submitted_at or entered_by)
    last = lookups.last_answer(invitation.expert_id, question.pk)
    if last and (last.round_id, last.value, last.reason, last.counted) == (invitation.round_id, value, reason, counted):
        return last  # a retry
    answer = Answer.objects.create(
        question=question,
        round_id=invitation.round_id,
        expert_id=invitation.expert_id,
        value=value,
        reason=reason,
        reason_hidden=bool(last and last.reason_hidden and last.reason == reason),
        counted=counted,
        entered_by=entered_by,
    )
    if counted:
        code = invitation.expert.code
        activity.record(
            invitation.round.study_id, f"changed the answer of {code} to “{question}”", "" if entered_by else code
        )
        announce(Questionnaire.objects.filter(pk=question.questionnaire_id))
    return answer


@transaction.atomic
def submit(invitation: Invitation) -> None:
    invitation = _locked(invitation)
    answers = Answer.objects.filter(expert=invitation.expert_id, question__in=asked_in(invitation.round))
    if not answers.exists():
        raise InputError("There is nothing to submit yet. Answer at least one question.")
    invitation.submitted_at = invitation.submitted_at or timezone.now()
    invitation.save(update_fields=["submitted_at"])
    activity.record(invitation.round.study_id, f"submitted round {invitation.round.number}", invitation.expert.code)
    # Drafts move to this round, so that an earlier one stays as it closed.
    if answers.filter(counted=False).update(counted=True, round=invitation.round):
        announce_answered(invitation.round.study, expert=invitation.expert_id)


def standing_answers(expert: Expert, questions: Iterable[Question] | None = None) -> dict[int, Answer]:
    """An expert's latest answer to each question, counted or not, by the question's id."""
    answers = expert.answers.all() if questions is None else expert.answers.filter(question__in=questions)
    return {answer.question_id: answer for answer in answers}


@transaction.atomic
def record_ratings(questionnaire: Questionnaire, ratings: Ratings, entered_by: User | None) -> int:
    """Enters checked ratings for their experts, and returns how many were news.

    Unknown experts join the panel, and a round is opened if none is.
    """
    study = questionnaire.study
    experts = {expert.code: expert for expert in study.experts.all()}
    if newcomers := [code for code in ratings.experts if code not in experts]:
        roster = Roster(study)
        experts |= {code: roster.save(Expert(study=study, code=code)) for code in newcomers}
    known = counted_ratings(questionnaire, experts.values())
    questions = {key: pk for pk, key in question_keys(questionnaire)}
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
        shared = (round_.pk, True, False, entered_by.pk if entered_by else None, now)
        # Building a model instance for each answer makes a large import ten times slower.
        with connection.cursor() as cursor:
            cursor.executemany(
                "INSERT INTO elicitation_answer (expert_id, question_id, value, reason, round_id, counted,"
                " reason_hidden, entered_by_id, created_at) VALUES (%s, %s, %s, %s, %s, %s, %s, %s, %s)",
                [(*row, *shared) for row in news],
            )
        for code in ratings.experts:
            invitation = invite(round_, experts[code])
            # Marking it submitted would hide drafts of the expert's own that do not count yet.
            if not invitation.submitted_at and not experts[code].answers.filter(counted=False).exists():
                Invitation.objects.filter(pk=invitation.pk).update(submitted_at=timezone.now())
        activity.record(study.pk, f"entered {count(len(news), 'answer')} to “{questionnaire}”")
        announce(Questionnaire.objects.filter(pk=questionnaire.pk))
    return len(news)
