"""Rounds, and the experts' links to them."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Count, F, Max, Q, QuerySet
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from elicitation.errors import InputError, Problem, UnknownLinkError
from elicitation.models import Answer, Expert, Invitation, Question, Round, Study, new_nonce
from elicitation.services import activity, lookups, mail
from elicitation.services.consistency import locked
from elicitation.services.questions import asked
from elicitation.signals import announce_answered

REMINDER = timedelta(days=2)
SUBJECTS = {"invitation": "Your judgement is wanted", "reminder": "Reminder"}


def current_round(study: Study) -> Round | None:
    return next((round_ for round_ in study.rounds.filter(closed_at=None) if round_.is_open), None)


@transaction.atomic
def open_round(
    study: Study, questions: Sequence[Question] = (), deadline: datetime | None = None, origin: str = ""
) -> Round:
    """With `questions`, it asks only those, and the answers to the others carry over."""
    locked(Study.objects.all()).get(pk=study.pk)
    close_overdue(study.rounds.all())
    if running := current_round(study):
        raise InputError(f"{running} is still open. Close it first.")
    if not asked(study).exists():
        raise InputError("There is nothing to ask yet. Build an analysis with something for the panel to rate.")
    if not (experts := study.experts.filter(on_panel=True)):
        raise InputError("There is nobody to ask yet. Add the experts first.")
    if questions and not {q.pk for q in questions} <= set(asked(study).values_list("pk", flat=True)):
        raise InputError(Problem("One of these questions is not asked in this study, or no longer.", "questions"))
    round_ = study.rounds.create(number=(study.rounds.aggregate(n=Max("number"))["n"] or 0) + 1)
    round_.questions.set(questions)
    activity.record(study.pk, f"opened round {round_.number}")
    set_deadline(round_, deadline, origin)
    Invitation.objects.bulk_create(Invitation(round=round_, expert=e, expires_at=_expiry(round_)) for e in experts)
    return round_


@transaction.atomic
def next_round(study: Study, questions: Sequence[Question], origin: str) -> Round:
    """Closes the open round, if there is one, and opens another with just these questions."""
    if not questions:
        raise InputError("No question is chosen.")
    if running := current_round(study):
        close_round(running)
    return open_round(study, questions, origin=origin)


def set_deadline(round_: Round, deadline: datetime | None, origin: str) -> None:
    """The reminder goes two days before it, or halfway there if it is nearer."""
    require_open(round_)
    if deadline and not timedelta(0) < deadline - timezone.now() < timedelta(days=3650):
        raise InputError(Problem("The deadline must lie in the future, and within ten years.", "deadline"))
    round_.deadline, round_.origin = deadline, origin
    round_.remind_at = deadline and deadline - min(REMINDER, (deadline - timezone.now()) / 2)
    activity.record_saving(round_.study_id, round_, f"round {round_.number}", ["deadline"])
    round_.save()
    if deadline:
        round_.invitations.filter(expires_at__lt=deadline).update(expires_at=_expiry(round_))


@transaction.atomic
def close_round(round_: Round, count_drafts: bool = False) -> None:
    """With `count_drafts`, answers that were saved but never submitted count too, even if it has closed already."""
    if not count_drafts:
        require_open(round_)
    _close(round_, timezone.now())
    if count_drafts and round_.answers.filter(counted=False).update(counted=True):
        activity.record(round_.study_id, f"counted the answers of round {round_.number} that were not submitted")
        announce_answered(round_.study, round=round_)


def _close(round_: Round, when: datetime) -> None:
    list(locked(round_.invitations.all()))  # waits for saves that are under way
    if not round_.closed_at:
        activity.record(round_.study_id, f"closed round {round_.number}", "The deadline" * (when == round_.deadline))
    round_.closed_at = round_.closed_at or when
    round_.save(update_fields=["closed_at"])


def close_overdue(rounds: QuerySet[Round]) -> None:
    for round_ in rounds.filter(closed_at=None, deadline__lte=timezone.now()):
        with transaction.atomic():
            _close(round_, round_.deadline or timezone.now())


def send_reminders() -> None:
    """Each is claimed before it is sent, so that it goes once. One that the mail server refuses is tried again."""
    now = timezone.now()
    due = Invitation.objects.filter(round__remind_at__lte=now, round__deadline__gt=now, round__closed_at=None)
    due = due.filter(submitted_at=None, reminded_at=None, revoked_at=None, expert__on_panel=True)
    due = due.exclude(expert__email="").select_related("round__study", "expert")
    for invitation in mail.for_a_while(due if mail.is_configured() else ()):
        own = Invitation.objects.filter(pk=invitation.pk)
        claimed = own.filter(reminded_at=None).update(reminded_at=now)
        if claimed and _mail(invitation, invitation.round.origin, "reminder"):
            own.update(reminded_at=None)


def _mail(invitation: Invitation, origin: str, template: str) -> str:
    """Returns why it was not sent, or nothing if it was."""
    study, link = invitation.round.study, (settings.SITE_URL or origin) + invitation.path
    context = {"invitation": invitation, "study": study, "link": link}
    return mail.send(invitation.expert.email, f"{SUBJECTS[template]}: {study}", template, context)


def require_open(round_: Round) -> None:
    if not round_.is_open:
        raise InputError(f"{round_} is closed, and takes no more changes.")


def _expiry(round_: Round) -> datetime:
    usual = timezone.now() + timedelta(days=settings.LINK_DAYS)
    return max(usual, round_.deadline + timedelta(days=1)) if round_.deadline else usual


def invite(round_: Round, expert: Expert) -> Invitation:
    return round_.invitations.get_or_create(expert=expert, defaults={"expires_at": _expiry(round_)})[0]


def revoke(invitation: Invitation) -> None:
    invitation.revoked_at = timezone.now()
    invitation.save(update_fields=["revoked_at"])
    activity.record(invitation.round.study_id, f"revoked the link of {invitation.expert.code}")


def reissue(invitation: Invitation) -> None:
    """A new link in place of the old one. The answers stay."""
    require_open(invitation.round)
    invitation.nonce, invitation.expires_at = new_nonce(), _expiry(invitation.round)
    invitation.revoked_at = invitation.sent_at = None
    invitation.save(update_fields=["nonce", "expires_at", "revoked_at", "sent_at"])
    activity.record(invitation.round.study_id, f"issued a new link for {invitation.expert.code}")


def send_invitation(invitation: Invitation, origin: str) -> None:
    require_open(invitation.round)
    if invitation.link_state != "valid":
        raise InputError(f"The link of {invitation.expert} is {invitation.link_state}. Issue a new one first.")
    if failure := _mail(invitation, origin, "invitation"):
        raise InputError(f"{invitation.expert} was not mailed. {failure} Copy the link and send it yourself.")
    invitation.sent_at = timezone.now()
    invitation.save(update_fields=["sent_at"])


def follow_link(token: str) -> Invitation:
    """The invitation that a link's token stands for. Following a link changes nothing."""
    found = re.fullmatch(r"([0-9]{1,18})-[0-9a-f]+", token)
    invitation = found and lookups.invitation(int(found[1]))
    if not invitation or not constant_time_compare(invitation.token, token):
        raise UnknownLinkError("This link is not valid. It may be cut short, or a newer link may have replaced it.")
    if invitation.link_state == "expired":
        raise InputError("This link has expired. Your saved answers are kept.")
    if invitation.link_state == "revoked" or not invitation.on_panel:
        raise InputError("This link has been withdrawn. Your saved answers are kept.")
    return invitation


def with_progress(invitations: QuerySet[Invitation]) -> QuerySet[Invitation]:
    """Adds `answered`: how many of the questions still asked the expert has answered, or kept, in that round."""
    in_use = Q(expert__answers__question__set_aside=False, expert__answers__round=F("round"))
    answered = Count("expert__answers__question", filter=in_use, distinct=True)
    return invitations.select_related("expert").annotate(answered=answered).order_by("id")


def drafts(round_: Round) -> QuerySet[Answer]:
    return round_.answers.filter(counted=False, question__set_aside=False)


def with_turnout() -> QuerySet[Round]:
    """Rounds, the latest first, with how many of the panel are `invited` and have `submitted`."""
    on_panel = Q(invitations__expert__on_panel=True)
    submitted = Count("invitations", filter=on_panel & Q(invitations__submitted_at__isnull=False))
    invited = Count("invitations", filter=on_panel)
    return Round.objects.annotate(invited=invited, submitted=submitted).order_by("-number")
