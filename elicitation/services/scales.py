"""A study's own scales."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.text import slugify

from elicitation.errors import InputError, Problem
from elicitation.methods import scales
from elicitation.methods.standard_scales import STANDARD, Scales
from elicitation.models import Answer, Scale, Study
from elicitation.services import activity
from elicitation.signals import announce_answered
from elicitation.wording import listing


def provide_scale(study: Study, key: str, shapes: Sequence[str]) -> Scale:
    """The study's scale of that key. A standard one is copied in when first used, so that it can be reworded."""
    if (definition := available_scales(study)[key]).shape not in shapes:
        raise InputError(f"A {listing(shapes, joint='or')} scale is needed, and “{definition.name}” is not one.")
    return study.scales.get_or_create(key=key, defaults={"definition": definition.dump()})[0]


def available_scales(study: Study) -> Scales:
    return Scales(STANDARD | {scale.key: scale.parsed for scale in study.scales.all()})


@transaction.atomic
def save_scale(scale: Scale) -> Scale:
    try:
        new = scales.Scale.parse(scale.definition)
    except InputError as error:
        raise error.within("definition") from None
    old = Scale.objects.get(pk=scale.pk).parsed if scale.pk else None
    if old:
        _keep_answers_readable(scale, old, new)
    else:
        scale.key = _free_key(scale.study, slugify(scale.key or new.name)[:50] or "scale")
    scale.definition, scale.parsed = new.dump(), new
    scale.save()
    if old != new:
        activity.record(scale.study_id, f"{'changed' if old else 'added'} the scale “{new.name}”")
    if old and old != new:
        announce_answered(scale.study, question__scale=scale)
    return scale


def _free_key(study: Study, wanted: str) -> str:
    taken = available_scales(study)
    return next(key for key in (wanted, *(f"{wanted}-{n}" for n in range(2, len(taken) + 3))) if key not in taken)


def _keep_answers_readable(scale: Scale, old: scales.Scale, new: scales.Scale) -> None:
    if new.shape != old.shape:
        raise InputError(Problem("A scale keeps its shape. Define a new scale instead.", "definition"))
    used = set(Answer.objects.filter(question__scale=scale).order_by().values_list("value", flat=True).distinct())
    if lost := [f"“{code}”" for code in old.by_code if code in used and code not in new.by_code]:
        raise InputError(f"Experts have answered with {listing(lost)}. Keep each such code; its words may change.")


def delete_scale(scale: Scale) -> None:
    if scale.questions.exists():
        raise InputError(f"The scale “{scale}” has been used by questions, so it stays.")
    activity.record(scale.study_id, f"deleted the scale “{scale}”")
    scale.delete()
