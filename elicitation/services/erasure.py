"""Erasing an expert's personal details. Their answers and their weight stay, under a code that says nothing."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from elicitation.methods.erasure import Eraser, words_in
from elicitation.models import Answer, Expert, Question, Study
from elicitation.services import activity
from elicitation.services.codes import Codes
from elicitation.signals import expert_erased

NEUTRAL = re.compile(r"E[0-9]+")


def erasers_for(study: Study, new_codes: Mapping[Expert, str]) -> Iterator[Eraser]:
    """Each leaves the words that also name a term, a question or another expert."""
    asked = Question.objects.filter(questionnaire__study=study).values_list("subject", "aspect")
    shared = set(words_in([[scale.definition for scale in study.scales.all()], list(map(list, asked))]))
    taken = Codes(study)
    for expert, new in new_codes.items():
        codes = [*expert.former_codes, expert.code]
        words = {word for word in (*codes, expert.name, expert.email) if word and not NEUTRAL.fullmatch(word)}
        personal = {word for word in words - shared if not taken.other_holder(word, expert)}
        yield Eraser(codes, personal, new if expert.code in personal else expert.code)


def rewrite(rows: QuerySet[Any], eraser: Eraser, *fields: str) -> None:
    for row in rows.values("pk", *fields):
        if changes := {name: text for name in fields if (text := eraser.text(row[name])) != row[name]}:
            rows.filter(pk=row["pk"]).update(**changes)


@transaction.atomic
def erase_expert(expert: Expert) -> list[str]:
    """Returns the codes that had to stay."""
    study = expert.study
    (eraser,) = erasers_for(study, {expert: Codes(study).free()})
    code = eraser.code
    expert_erased.send(Expert, study=study, eraser=eraser)
    rewrite(Answer.objects.filter(expert__study=study).exclude(reason=""), eraser, "reason")
    rewrite(study.activities.all(), eraser, "who", "what")
    rewrite(Study.objects.filter(pk=study.pk), eraser, "brief")
    expert.kept_scores = expert.profile.scores
    expert.code, expert.former_codes = code, [each for each in expert.former_codes if each not in eraser.stand_ins]
    expert.name = expert.email = expert.position = expert.education = ""
    expert.service_years = expert.age = None
    expert.save()
    expert.invitations.update(revoked_at=timezone.now())
    activity.record(study.pk, f"erased the personal details of the expert {code}")
    return [each for each in (*expert.former_codes, code) if not NEUTRAL.fullmatch(each)]
