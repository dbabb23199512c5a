"""Celery's entry point for what happens by the clock."""

from celery import shared_task

from elicitation.models import Round
from elicitation.services import rounds


@shared_task
def keep_deadlines() -> None:
    rounds.close_overdue(Round.objects.all())
    rounds.send_reminders()
