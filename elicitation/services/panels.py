"""The answers that count, as the panel that a run freezes."""

import json
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from elicitation.methods.calibration import Seed
from elicitation.methods.panel import Panel, question_key
from elicitation.methods.weights import Weighting
from elicitation.models import Answer, Expert, Questionnaire, Study, TrueValue
from elicitation.services.studies import pooling
from elicitation.sheets.ratings import Ratings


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
    for pk, key in question_keys(questionnaire) if latest else ():
        found = [(code, *latest[pk][expert]) for expert, code in codes.items() if expert in latest[pk]]
        if found:
            ratings.answers[key] = {code: value for code, value, _ in found}
        if reasons := {code: reason for code, _, reason in found if reason}:
            ratings.reasons[key] = reasons
    return ratings


def question_keys(questionnaire: Questionnaire) -> list[tuple[int, str]]:
    rows = questionnaire.questions.filter(set_aside=False).values_list("pk", "subject", "aspect")
    return [(pk, question_key(subject, aspect)) for pk, subject, aspect in rows]


def seeds_of(study: Study) -> tuple[Seed, ...]:
    truths = TrueValue.objects.filter(question__questionnaire__study=study, question__set_aside=False)
    if not (found := list(truths.select_related("question__questionnaire").order_by("question"))):
        return ()
    ratings = counted_ratings(found[0].question.questionnaire, study.experts.filter(on_panel=True)).answers
    given = ({code: value for code, value in ratings.get(truth.question.key, {}).items() if value} for truth in found)
    return tuple(
        Seed(form=t.question.form, truth=t.value, spanned=t.spanned, answers=own)
        for t, own in zip(found, given, strict=True)
    )


def latest_round(questionnaire: Questionnaire) -> int | None:
    """The number of the last round in which it got an answer that counts."""
    return _counted(questionnaire).order_by("-id").values_list("round__number", flat=True).first()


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
            "seeds": seeds_of(study),
            "answers": ratings.answers,
            "reasons": ratings.reasons,
        }
    )


def weigh_panel(study: Study) -> Weighting:
    """The weights if everyone on the panel answers."""
    panel = pooling(study).model_copy(update={"seeds": seeds_of(study) if study.weights != "profile" else ()})
    return panel.weigh([expert.profile for expert in study.experts.filter(on_panel=True)])
