"""Whether the database, the queue and the workers are there."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from analysis.models import Run
from analysis.services.lifecycle import silent_since
from railrisk_site.celery import app
from railrisk_site.models import Pulse

SILENCE = timedelta(seconds=35)  # three missed calls


def database() -> bool:
    try:
        Pulse.objects.exists()
    except (DatabaseError, InterfaceError):
        return False
    return True


def queue() -> bool:
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except Exception:  # each broker fails in its own way
        return False
    return True


def worker(queue: str) -> bool:
    """One that is too busy to answer the call still reports on its run."""
    answered = Pulse.objects.filter(queue=queue, at__gt=timezone.now() - SILENCE)
    busy = Run.objects.filter(status=Run.Status.RUNNING, heard_at__gt=silent_since(), chunks=None)
    try:
        return answered.exists() or busy.filter(follows__isnull=queue == "short").exists()
    except (DatabaseError, InterfaceError):
        return False


PARTS: dict[str, Callable[[], bool]] = {
    "database": database,
    "queue": queue,
    "worker": partial(worker, "short"),
    "simulation_worker": partial(worker, "long"),
}


@login_not_required
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Without the queue or a worker, experts can still answer, so only the database decides the status."""
    found = {name: check() for name, check in PARTS.items()}
    return JsonResponse(found, status=200 if found["database"] else 503)


def for_pages(request: HttpRequest) -> dict[str, Any]:
    """A context processor. Only a page that shows the notice asks the database."""
    return {"workers_alive": lambda: worker("short") and worker("long")}
