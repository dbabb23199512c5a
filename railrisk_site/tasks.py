"""The workers' sign of life. It takes the schedule, the queue and a worker, and so vouches for all three."""

from typing import Any

from celery import shared_task
from celery.signals import worker_ready
from django.utils import timezone

from railrisk_site.models import Pulse


@shared_task
def pulse(queue: str) -> None:
    Pulse.objects.update_or_create(queue=queue, defaults={"at": timezone.now()})


@worker_ready.connect
def report_at_once(sender: Any, **_: Any) -> None:
    for queue in sender.app.amqp.queues.consume_from:
        pulse.apply_async([queue], queue=queue, expires=60)
