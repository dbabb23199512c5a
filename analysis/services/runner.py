"""The worker's side of a run: claiming it, computing it, and finding those that were lost."""

import math
import time
from importlib.metadata import version

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from analysis.kinds.base import DEFERRED, Chunked
from analysis.models import Chunk, Run
from analysis.services import chunks, lifecycle
from analysis.services.runs import dispatch, follow_up, frozen_input, offer, offer_next, supersede
from elicitation.methods.panel import Panel

PROGRESS_SECONDS = 0.4


def execute(run_id: int) -> None:
    """Safe to call any number of times: only the caller whose claim succeeds does the work."""
    claimed = Run.objects.filter(pk=run_id, status=Run.Status.QUEUED).update(
        status=Run.Status.RUNNING, attempts=F("attempts") + 1, heard_at=timezone.now(), software=version("railrisk")
    )
    if not claimed or not (run := Run.objects.select_related("analysis").filter(pk=run_id).first()):
        return
    mine = Run.objects.filter(pk=run_id, status=Run.Status.RUNNING, attempts=run.attempts)
    with lifecycle.working_on(mine), lifecycle.heartbeat(mine):
        _compute(run, mine)
    offer_next(run.analysis.study_id)


def _compute(run: Run, mine: QuerySet[Run]) -> None:
    reported = -math.inf

    def progress(share: float, stage: str) -> None:
        nonlocal reported
        if time.monotonic() - reported > PROGRESS_SECONDS:
            lifecycle.update(mine, progress=share, stage=stage)
            reported = time.monotonic()

    if automatic := run.model_version is None:
        lifecycle.update(mine, **(frozen := frozen_input(run.analysis_id)))
        vars(run).update(frozen)
    kind = run.analysis.method
    model = kind.schema.parse(run.model)
    if isinstance(kind.compute, Chunked):
        if automatic:
            supersede(run)  # or each edit of a measure would leave one more simulation running
        chunks.advance(run, mine, model)
    else:
        result = lifecycle.appraised(run, model, kind.run(model, Panel.parse(run.panel), progress))
        with transaction.atomic():
            lifecycle.succeed(run, mine, model, result)
            if result.get(DEFERRED):
                follow_up(run)


def recover() -> None:
    """Queues again whatever a dead worker or an emptied queue has lost."""
    Chunk.objects.exclude(run__status__in=Run.OWED).delete()
    silent = Run.objects.filter(heard_at__lt=lifecycle.silent_since())
    # A run in chunks has no worker of its own to lose: its chunks count their attempts.
    lost = silent.filter(status=Run.Status.RUNNING).exclude(pk__in=Chunk.objects.values("run"))
    lifecycle.fail(lost.filter(attempts__gte=lifecycle.MOST_ATTEMPTS), lifecycle.KILLED)
    lost.update(status=Run.Status.QUEUED, progress=0, stage="")
    owed = silent.filter(status__in=Run.OWED).order_by("id").select_related("analysis")
    for run in list(owed.only("status", "follows", "analysis__study")):
        Run.objects.filter(pk=run.pk).update(heard_at=timezone.now())
        if run.status == Run.Status.RUNNING:
            dispatch(run.pk, "simulate", slow=True)
        else:
            offer(run)
