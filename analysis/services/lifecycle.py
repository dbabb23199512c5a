"""How work on a run is watched over and ended, whether it is the whole run or one chunk."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

from celery.exceptions import SoftTimeLimitExceeded
from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from analysis.methods.measures import appraise
from analysis.models import Analysis, Run
from analysis.signals import result_changed, run_failed
from elicitation.errors import InputError
from elicitation.methods.documents import Document, Json
from elicitation.methods.panel import Panel
from elicitation.services.consistency import locked

HEARTBEAT = timedelta(seconds=3)
SILENCE = timedelta(seconds=20)  # after which work is taken to be lost
MOST_ATTEMPTS = 3
KILLED = f"The worker stopped {MOST_ATTEMPTS} times during this run. The model may need more memory than it has."
logger = logging.getLogger(__name__)


class Abandoned(Exception):
    """The run was cancelled, or given to another worker."""


def silent_since() -> datetime:
    return timezone.now() - SILENCE


def update(mine: QuerySet[Run], **fields: Any) -> None:
    if not mine.update(**fields):
        raise Abandoned


def fail(runs: QuerySet[Run], reason: str) -> None:
    for pk in list(runs.values_list("pk", flat=True)):
        with transaction.atomic():
            if runs.filter(pk=pk).update(status=Run.Status.FAILED, error=reason, stage="", finished_at=timezone.now()):
                run_failed.send(Run, run=Run.objects.defer(*Run.BULK).get(pk=pk))


def appraised(run: Run, model: Document, result: Json) -> Json:
    """The result with what the run's measures would do to it."""
    if not ((levers := run.analysis.method.levers) and run.measures and run.measures["measures"]):
        return result
    return result | {"measures": appraise(levers, model, Panel.parse(run.panel), run.measures, result["warnings"])}


def succeed(run: Run, mine: QuerySet[Run], model: Document, result: Json) -> None:
    kind = run.analysis.method
    outcome = {
        "result": result,
        "headline": asdict(kind.headline(model, result)),
        "figures": kind.figures(model, result),
    }
    with transaction.atomic():
        analysis = locked(Analysis.objects.only("current_run")).filter(pk=run.analysis_id).first()
        update(mine, status=Run.Status.SUCCEEDED, progress=1, stage="", finished_at=timezone.now(), **outcome)
        previous = analysis and Run.objects.filter(pk=analysis.current_run_id or 0).defer(*Run.BULK).first()
        # Runs can finish out of order, and an old one can be repeated. Neither may displace a newer result.
        counters = ("model_version", "panel_revision", "revision")
        if analysis and not (previous and any(getattr(previous, name) > getattr(run, name) for name in counters)):
            Analysis.objects.filter(pk=analysis.pk).update(current_run=run)
            vars(run).update(outcome)
            result_changed.send(Run, run=run, previous=previous)


@contextmanager
def working_on(mine: QuerySet[Run]) -> Iterator[None]:
    """Turns whatever goes wrong inside into the run's state, telling bad input from a crash."""
    try:
        yield
    except Abandoned:
        pass
    except InputError as error:
        fail(mine, str(error))
    except SoftTimeLimitExceeded:
        fail(mine, "The run passed its time limit. Make the model or the simulation smaller.")
    except MemoryError:
        fail(mine, "The run needed more memory than the worker has. Make the model smaller.")
    except (OperationalError, InterfaceError):
        logger.exception("A run lost the database, and will be tried again")
    except Exception:
        logger.exception("A run crashed")
        fail(mine, "RailRisk met a fault of its own; your input is not the cause. The worker's log has the details.")


@contextmanager
def heartbeat(*claims: QuerySet[Any]) -> Iterator[None]:
    done = threading.Event()

    def beat() -> None:
        while not done.wait(HEARTBEAT.total_seconds()):
            with suppress(DatabaseError, InterfaceError):
                for claim in claims:
                    claim.all().update(heard_at=timezone.now())
            connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        done.set()
