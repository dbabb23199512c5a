"""Erasing an expert's personal details. Their answers and their weight stay, under a code that says nothing."""

import re
from itertools import count
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from elicitation.methods.erasure import Eraser, words_in
from elicitation.models import Answer, Expert, Question, Study
from elicitation.services import activity
from elicitation.sheets.table import Names
from elicitation.signals import expert_erased

NEUTRAL = re.compile(r"E[0-9]+")


def codes_of(study: Study) -> dict[str, Expert]:
    """Every code that runs may hold. None passes from one expert to another."""
    return {code: expert for expert in study.experts.all() for code in (*expert.former_codes, expert.code)}


def free_code(study: Study) -> str:
    taken = Names(codes_of(study))
    return next(f"E{n}" for n in count(1) if not taken.find(f"E{n}"))


def eraser_for(expert: Expert, code: str) -> Eraser:
    """It leaves the words that also name a term, a question or another expert."""
    study, codes = expert.study, [*expert.former_codes, expert.code]
    personal = {word for word in (*codes, expert.name, expert.email) if word and not NEUTRAL.fullmatch(word)}
    others = [code for code, other in codes_of(study).items() if other != expert]
    asked = Question.objects.filter(questionnaire__study=study).values_list("subject", "aspect")
    shared = set(words_in([others, [scale.definition for scale in study.scales.all()], list(map(list, asked))]))
    return Eraser(codes, personal - shared, code if expert.code in personal - shared else expert.code)


def rewrite(rows: QuerySet[Any], eraser: Eraser, *fields: str) -> None:
    for row in rows.values("pk", *fields):
        if changes := {name: text for name in fields if (text := eraser.text(row[name])) != row[name]}:
            rows.filter(pk=row["pk"]).update(**changes)


@transaction.atomic
def erase_expert(expert: Expert) -> list[str]:
    """Returns the codes that had to stay."""
    study = expert.study
    code = (eraser := eraser_for(expert, free_code(study))).code
    expert_erased.send(Expert, study=study, eraser=eraser)
    rewrite(Answer.objects.filter(expert__study=study).exclude(reason=""), eraser, "reason")
    rewrite(study.activities.all(), eraser, "who", "what")
    rewrite(Study.objects.filter(pk=study.pk), eraser, "brief")
    expert.kept_scores = expert.profile.scores
    expert.code, expert.former_codes = code, [each for each in expert.former_codes if each not in eraser.words]
    expert.name = expert.email = expert.position = expert.education = ""
    expert.service_years = expert.age = None
    expert.save()
    expert.invitations.update(revoked_at=timezone.now())
    activity.record(study.pk, f"erased the personal details of the expert {code}")
    return [each for each in (*expert.former_codes, code) if not NEUTRAL.fullmatch(each)]
