"""Studies and their members."""

from django.contrib.auth.models import User
from django.db import transaction

from elicitation.errors import InputError, Problem
from elicitation.methods.panel import Panel
from elicitation.models import Membership, Study
from elicitation.services import activity
from elicitation.services.accounts import new_account, welcome
from elicitation.services.consistency import locked
from elicitation.services.scales import provide_scale
from elicitation.signals import announce_answered

POOLING = ("weights", "criteria", "beta", "rule", "weigh_agreement")


def pooling(study: Study) -> Panel:
    """An empty panel with the study's rules."""
    return Panel.parse({name: getattr(study, name) for name in POOLING})


@transaction.atomic
def create_study(study: Study, owner: User) -> Study:
    pooling(study)
    study.save()
    study.memberships.create(user=owner, role=Membership.Role.MANAGER)
    activity.record(study.pk, "created the study")
    provide_scale(study, "likelihood", ["likelihood"])
    return study


@transaction.atomic
def save_study(study: Study) -> None:
    changed = pooling(study) != pooling(Study.objects.get(pk=study.pk))
    activity.record_saving(
        study.pk, study, "the study", ("name", "brief", *POOLING, "consensus_share", "consensus_steps")
    )
    study.save()
    if changed:
        announce_answered(study)


def add_member(study: Study, username: str, role: str, email: str, origin: str) -> tuple[Membership, str]:
    """With an e-mail address, an unknown username gets an account. Also returns its link, if that was not mailed."""
    with transaction.atomic():
        user = User.objects.filter(username=username).first() or User.objects.filter(username__iexact=username).first()
        if user and email and user.email.casefold() != email.casefold():
            raise InputError(Problem(f"The username “{username}” belongs to someone with another address.", "username"))
        if user and study.memberships.filter(user=user).exists():
            raise InputError(Problem(f"{user} is already a member.", "username"))
        if not user and not email:
            message = f"There is no account “{username}”. Give an e-mail address to create it."
            raise InputError(Problem(message, "username"))
        membership = study.memberships.create(user=user or new_account(username, email), role=role)
        activity.record(study.pk, f"added the member {membership}")
    return membership, "" if user else welcome(membership.user, origin)


@transaction.atomic
def set_role(membership: Membership, role: str) -> None:
    if role != Membership.Role.MANAGER:
        _keep_a_manager(membership)
    membership.role = role
    activity.record(membership.study_id, f"made {membership.user} a {role}")
    membership.save()


@transaction.atomic
def remove_member(membership: Membership) -> None:
    _keep_a_manager(membership)
    activity.record(membership.study_id, f"removed the member {membership.user}")
    membership.delete()


def _keep_a_manager(leaving: Membership) -> None:
    if list(locked(leaving.study.memberships.filter(role=Membership.Role.MANAGER))) == [leaving]:
        raise InputError(f"{leaving.user} is the study's only manager. Make someone else a manager first.")
