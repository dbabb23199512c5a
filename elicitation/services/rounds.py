"""Rounds, and the experts' links to them."""

import re
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Count, Max, Q, QuerySet
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from elicitation.errors import InputError
from elicitation.models import Answer, Expert, Invitation, Round, Study, new_nonce
from elicitation.services import mail
from elicitation.services.questions import asked
from elicitation.signals import announce_answered


def current_round(study: Study) -> Round | None:
    return study.rounds.filter(closed_at=None).first()


@transaction.atomic
def open_round(study: Study) -> Round:
    Study.objects.select_for_update().get(pk=study.pk)
    if running := current_round(study):
        raise InputError(f"{running} is still open. Close it first.")
    if not asked(study).exists():
        raise InputError("There is nothing to ask yet. Build an analysis with something for the panel to rate.")
    if not (experts := study.experts.filter(on_panel=True)):
        raise InputError("There is nobody to ask yet. Add the experts first.")
    round_ = study.rounds.create(number=(study.rounds.aggregate(n=Max("number"))["n"] or 0) + 1)
    Invitation.objects.bulk_create(Invitation(round=round_, expert=e, expires_at=_expiry()) for e in experts)
    return round_


@transaction.atomic
def close_round(round_: Round, count_drafts: bool = False) -> None:
    """With `count_drafts`, answers that were saved but never submitted count too."""
    require_open(round_)
    list(round_.invitations.select_for_update())  # waits for saves that are under way
    round_.closed_at = timezone.now()
    round_.save()
    if count_drafts and round_.answers.filter(counted=False).update(counted=True):
        announce_answered(round_.study, round=round_)


def require_open(round_: Round) -> None:
    if not round_.is_open:
        raise InputError(f"{round_} is closed, and takes no more changes.")


def _expiry() -> datetime:
    return timezone.now() + timedelta(days=settings.LINK_DAYS)


def invite(round_: Round, expert: Expert) -> Invitation:
    return round_.invitations.get_or_create(expert=expert, defaults={"expires_at": _expiry()})[0]


def revoke(invitation: Invitation) -> None:
    invitation.revoked_at = timezone.now()
    invitation.save(update_fields=["revoked_at"])


def reissue(invitation: Invitation) -> None:
    """A new link in place of the old one. The answers stay."""
    require_open(invitation.round)
    invitation.nonce, invitation.expires_at = new_nonce(), _expiry()
    invitation.revoked_at = invitation.sent_at = None
    invitation.save(update_fields=["nonce", "expires_at", "revoked_at", "sent_at"])


def send_invitation(invitation: Invitation, origin: str) -> None:
    require_open(invitation.round)
    if invitation.link_state != "valid":
        raise InputError(f"The link of {invitation.expert} is {invitation.link_state}. Issue a new one first.")
    study = invitation.round.study
    context = {"invitation": invitation, "study": study, "link": origin + invitation.path}
    if failure := mail.send(invitation.expert.email, f"Your judgement is wanted: {study}", "invitation", context):
        raise InputError(f"{invitation.expert} was not mailed. {failure} Copy the link and send it yourself.")
    invitation.sent_at = timezone.now()
    invitation.save(update_fields=["sent_at"])


def follow_link(token: str) -> Invitation:
    """The invitation that a link's token stands for. Following a link changes nothing."""
    found = re.fullmatch(r"([0-9]{1,18})-[0-9a-f]+", token)
    invitation = found and Invitation.objects.select_related("round__study", "expert").filter(pk=found[1]).first()
    if not invitation or not constant_time_compare(invitation.token, token):
        raise InputError("This link is not valid. It may be cut short, or a newer link may have replaced it.")
    if invitation.link_state == "expired":
        raise InputError("This link has expired. Your saved answers are kept.")
    if invitation.link_state == "revoked" or not invitation.expert.on_panel:
        raise InputError("This link has been withdrawn. Your saved answers are kept.")
    return invitation


def with_progress(invitations: QuerySet[Invitation]) -> QuerySet[Invitation]:
    """Adds `answered`: how many of the questions now asked the expert has an answer to."""
    in_use = Q(expert__answers__question__set_aside=False)
    answered = Count("expert__answers__question", filter=in_use, distinct=True)
    return invitations.select_related("expert").annotate(answered=answered).order_by("id")


def drafts(round_: Round) -> QuerySet[Answer]:
    return round_.answers.filter(counted=False, question__set_aside=False)
