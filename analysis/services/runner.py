"""The worker's side: the one place that moves a run from queued to its end."""

import logging
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from datetime import timedelta
from importlib.metadata import version
from typing import Any

from celery.exceptions import SoftTimeLimitExceeded
from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from analysis.models import Analysis, Run
from analysis.services.runs import dispatch, frozen_input
from elicitation.errors import InputError
from elicitation.methods.panel import Panel

HEARTBEAT = timedelta(seconds=3)
SILENCE = timedelta(seconds=20)  # after which a run is taken to be lost
MOST_ATTEMPTS = 3
PROGRESS_SECONDS = 0.4
logger = logging.getLogger(__name__)


class Abandoned(Exception):
    """The run was cancelled, or given to another worker."""


def execute(run_id: int) -> None:
    """Safe to call any number of times: only the caller whose claim succeeds does the work."""
    claimed = Run.objects.filter(pk=run_id, status=Run.Status.QUEUED).update(
        status=Run.Status.RUNNING, attempts=F("attempts") + 1, heard_at=timezone.now(), software=version("railrisk")
    )
    if not claimed or not (run := Run.objects.select_related("analysis").filter(pk=run_id).first()):
        return
    mine = Run.objects.filter(pk=run_id, status=Run.Status.RUNNING, attempts=run.attempts)
    try:
        with _heartbeat(mine):
            _compute(run, mine)
    except Abandoned:
        pass
    except InputError as error:
        _fail(mine, str(error))
    except SoftTimeLimitExceeded:
        _fail(mine, "The run passed its time limit. Make the model or the simulation smaller.")
    except MemoryError:
        _fail(mine, "The run needed more memory than the worker has. Make the model smaller.")
    except (OperationalError, InterfaceError):
        logger.exception("Run %s lost the database, and will be tried again", run_id)
    except Exception:
        logger.exception("Run %s crashed", run_id)
        _fail(mine, "RailRisk met a fault of its own; your input is not the cause. The worker's log has the details.")


def _compute(run: Run, mine: QuerySet[Run]) -> None:
    reported = -math.inf

    def update(**fields: Any) -> None:
        if not mine.update(**fields):
            raise Abandoned

    def progress(share: float, stage: str) -> None:
        nonlocal reported
        if time.monotonic() - reported > PROGRESS_SECONDS:
            update(progress=share, stage=stage)
            reported = time.monotonic()

    if run.model_version is None:
        update(**(frozen := frozen_input(run.analysis_id)))
        vars(run).update(frozen)
    kind = run.analysis.method
    model = kind.schema.parse(run.model)
    result = kind.run(model, Panel.parse(run.panel), progress)
    headline = asdict(kind.headline(model, result))
    with transaction.atomic():
        analysis = Analysis.objects.select_for_update().only("current_run").filter(pk=run.analysis_id).first()
        update(
            status=Run.Status.SUCCEEDED,
            result=result,
            headline=headline,
            progress=1,
            stage="",
            finished_at=timezone.now(),
        )
        # Runs can finish out of order, and an old one can be repeated. Neither may displace a newer result.
        newer = Q(model_version__gt=run.model_version) | Q(panel_revision__gt=run.panel_revision)
        if analysis and not Run.objects.filter(newer, pk=analysis.current_run_id or 0).exists():
            Analysis.objects.filter(pk=analysis.pk).update(current_run=run)


def _fail(runs: QuerySet[Run], reason: str) -> None:
    runs.update(status=Run.Status.FAILED, error=reason, stage="", finished_at=timezone.now())


@contextmanager
def _heartbeat(mine: QuerySet[Run]) -> Iterator[None]:
    done = threading.Event()

    def beat() -> None:
        while not done.wait(HEARTBEAT.total_seconds()):
            with suppress(DatabaseError, InterfaceError):
                mine.all().update(heard_at=timezone.now())
            connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def recover() -> None:
    """Queues again whatever a dead worker or an emptied queue has lost."""
    silent = Run.objects.filter(heard_at__lt=timezone.now() - SILENCE)
    lost = silent.filter(status=Run.Status.RUNNING)
    reason = f"The worker stopped {MOST_ATTEMPTS} times during this run. The model may need more memory than it has."
    _fail(lost.filter(attempts__gte=MOST_ATTEMPTS), reason)
    lost.update(status=Run.Status.QUEUED, progress=0, stage="")
    for pk in list(silent.filter(status=Run.Status.QUEUED).order_by("id").values_list("pk", flat=True)):
        Run.objects.filter(pk=pk).update(heard_at=timezone.now())
        dispatch(pk)
