"""Celery's entry point for the mail that tells of a changed risk."""

from celery import shared_task

from decisions.services import alerts


@shared_task
def send_alerts() -> None:
    alerts.send_waiting()
