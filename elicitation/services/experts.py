"""The panel of experts."""

from django.db import transaction

from elicitation.errors import InputError, Problem
from elicitation.models import Expert, Study
from elicitation.services import activity
from elicitation.services.codes import Codes
from elicitation.services.consistency import locked
from elicitation.services.erasure import erase_expert
from elicitation.services.rounds import current_round, invite
from elicitation.services.validation import validate
from elicitation.sheets.table import folded
from elicitation.signals import announce_answered
from elicitation.wording import number

MAX_EXPERTS = 1_000


class Roster:
    """Saves a study's experts, within a transaction. It reads the panel once, however many it saves."""

    def __init__(self, study: Study) -> None:
        locked(Study.objects.all()).get(pk=study.pk)
        self._codes, self._round = Codes(study), current_round(study)
        self._overrides = dict(study.experts.values_list("pk", "weight_override"))

    def _check(self, expert: Expert) -> None:
        if holder := self._codes.other_holder(expert.code, expert):
            current = folded(holder.code) == folded(expert.code)
            cause = "another expert is" if current else "earlier runs know another expert as"
            raise InputError(Problem(f"Duplicate id: {cause} “{expert.code}”.", "code"))
        if not expert.pk and len(self._overrides) >= MAX_EXPERTS:
            raise InputError(f"A study has at most {MAX_EXPERTS:,} experts.")
        _ = expert.profile
        validate(expert)
        others = (override or 0 for pk, override in self._overrides.items() if pk != expert.pk)
        if expert.weight_override and (total := expert.weight_override + sum(others)) > 1.005:
            message = f"The overrides would add up to {number(total)}, and shares cannot pass 1. Lower another first."
            raise InputError(Problem(message, "weight_override"))

    def save(self, expert: Expert) -> Expert:
        expert.code = expert.code or self._codes.free()
        self._check(expert)
        old, name = Expert.objects.filter(pk=expert.pk).first(), f"the expert {expert.code}"
        activity.record_saving(expert.study_id, expert, name, ("code", "weight_override", "on_panel"))
        if old and old.profile.scores != expert.profile.scores:  # without the values, which are personal
            activity.record(expert.study_id, f"changed the profile of {name}")
        if old and old.code != expert.code:
            expert.former_codes = [*old.former_codes, old.code]
        expert.save()
        self._codes.keep(expert)
        self._overrides[expert.pk] = expert.weight_override
        if expert.on_panel and self._round:
            invite(self._round, expert)
        if old and (old.profile, old.on_panel) != (expert.profile, expert.on_panel):
            announce_answered(expert.study, expert=expert)
        return expert


@transaction.atomic
def save_expert(expert: Expert) -> Expert:
    return Roster(expert.study).save(expert)


@transaction.atomic
def delete_expert(expert: Expert) -> None:
    if expert.answers.exists():
        raise InputError(f"{expert} has given answers, and those are kept. Take the expert off the panel instead.")
    erase_expert(expert)
    activity.record(expert.study_id, f"removed the expert {expert.code}")
    expert.delete()
