"""Telling a study's managers, once, that observations have moved a risk across a level."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import F, Q
from django.utils import timezone

from analysis.models import Run
from decisions.models import Alert, Change, Hazard
from decisions.services.hazards import note_changes
from elicitation.methods.conversion import risk_level
from elicitation.models import Membership
from elicitation.services import activity, mail
from elicitation.wording import probability

RETRY = timedelta(seconds=45)  # longer than a sending can take


def follow_result(run: Run, previous: Run | None, **_: Any) -> None:
    study_id = run.analysis.study_id
    changes = note_changes(study_id)
    if not previous or previous.revision == run.revision or _observed(previous) == _observed(run):
        return
    if lines := [*_crossed_levels(previous, run), *_crossed_classes(changes)]:
        _alert(study_id, lines)


def follow_failure(run: Run, **_: Any) -> None:
    """An observation that the model cannot explain is news too. Only the first of a series of failures is told."""
    analysis = run.analysis
    last = (
        analysis.runs.filter(pk__lt=run.pk, status__in=(Run.Status.SUCCEEDED, Run.Status.FAILED))
        .defer(*Run.BULK)
        .first()
    )
    if last and last.status == Run.Status.SUCCEEDED and run.revision is not None and _observed(last) != _observed(run):
        _alert(analysis.study_id, [f"The risk of “{analysis}” can no longer be computed. {run.error}"])


def _alert(study_id: int, lines: list[str]) -> None:
    activity.record(study_id, f"found after new observations: {' '.join(lines)}")
    managers = Membership.objects.filter(study=study_id, role=Membership.Role.MANAGER).exclude(user__email="")
    for member in managers if mail.is_configured() else ():
        Alert.objects.create(study_id=study_id, user_id=member.user_id, text="\n".join(lines))


def _observed(run: Run) -> Any:
    return (run.model or {}).get("observed")


def _crossed_levels(previous: Run, run: Run) -> list[str]:
    pairs = [(old, (run.figures or {}).get(key)) for key, old in (previous.figures or {}).items()]
    return [
        f"“{run.analysis}” went from {risk_level(old['value'])} to {risk_level(new['value'])}: "
        f"its probability within a year is now {probability(new['value'])} ({run})."
        for old, new in pairs
        if new and old["yearly"] and new["yearly"] and risk_level(old["value"]) != risk_level(new["value"])
    ]


def _crossed_classes(changes: list[Change]) -> list[str]:
    return [
        f"The hazard “{change.hazard}” went from {change.risk_before} to {change.risk}: {change.frequency}."
        for change in changes
        if change.risk and change.risk_before not in ("", change.risk) and change.hazard.status != Hazard.Status.CLOSED
    ]


def send_waiting() -> None:
    """Each is claimed before it is sent. One that the mail server refuses is tried again."""
    due = Alert.objects.filter(Q(claimed_at=None) | Q(claimed_at__lt=timezone.now() - RETRY))
    for alert in mail.for_a_while(
        due.select_related("study", "user").order_by(F("claimed_at").asc(nulls_first=True), "id")
    ):
        if due.filter(pk=alert.pk).update(claimed_at=timezone.now()):
            context = {"alert": alert, "link": settings.SITE_URL and settings.SITE_URL + alert.study.get_absolute_url()}
            wanted = alert.user.email and alert.study.memberships.filter(user=alert.user).exists()
            if not wanted or not mail.send(alert.user.email, f"The risk has changed: {alert.study}", "alert", context):
                alert.delete()
