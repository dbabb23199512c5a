"""The panel of experts."""

from django.db import transaction

from elicitation.errors import InputError, Problem
from elicitation.models import Expert
from elicitation.services import activity
from elicitation.services.erasure import codes_of, erase_expert, free_code
from elicitation.services.rounds import current_round, invite
from elicitation.services.validation import validate
from elicitation.sheets.table import Names
from elicitation.signals import announce_answered
from elicitation.wording import number

MAX_EXPERTS = 1_000


@transaction.atomic
def save_expert(expert: Expert) -> Expert:
    others = dict(expert.study.experts.exclude(pk=expert.pk).values_list("code", "weight_override"))
    expert.code = expert.code or free_code(expert.study)
    holders = {code: other for code, other in codes_of(expert.study).items() if other != expert}
    if found := Names(holders).find(expert.code):
        cause = "another expert is" if found in others else "earlier runs know another expert as"
        raise InputError(Problem(f"Duplicate id: {cause} “{expert.code}”.", "code"))
    if len(others) >= MAX_EXPERTS:
        raise InputError(f"A study has at most {MAX_EXPERTS:,} experts.")
    profile = expert.profile
    validate(expert)
    if expert.weight_override and (total := expert.weight_override + sum(filter(None, others.values()))) > 1.005:
        message = f"The overrides would add up to {number(total)}, and shares cannot pass 1. Lower another first."
        raise InputError(Problem(message, "weight_override"))
    old = Expert.objects.filter(pk=expert.pk).first()
    activity.record_saving(
        expert.study_id, expert, f"the expert {expert.code}", ("code", "weight_override", "on_panel")
    )
    if old and old.profile.scores != profile.scores:  # without the values, which are personal
        activity.record(expert.study_id, f"changed the profile of the expert {expert.code}")
    if old and old.code != expert.code:
        expert.former_codes = [*old.former_codes, old.code]
    expert.save()
    if expert.on_panel and (round_ := current_round(expert.study)):
        invite(round_, expert)
    if old and (old.profile, old.on_panel) != (profile, expert.on_panel):
        announce_answered(expert.study, expert=expert)
    return expert


@transaction.atomic
def delete_expert(expert: Expert) -> None:
    if expert.answers.exists():
        raise InputError(f"{expert} has given answers, and those are kept. Take the expert off the panel instead.")
    erase_expert(expert)
    activity.record(expert.study_id, f"removed the expert {expert.code}")
    expert.delete()
