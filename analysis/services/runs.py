"""Starting, repeating and cancelling runs."""

import logging
from functools import partial
from typing import Any

from celery import current_app
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F, QuerySet, Sum
from django.utils import timezone

from analysis.methods.observations import Count, Observed
from analysis.models import Analysis, Observation, Run
from elicitation.errors import InputError
from elicitation.methods.documents import Json
from elicitation.services.consistency import locked
from elicitation.services.panels import freeze_panel, latest_round

MOST_OWED = 20  # on the queue for one study, so that it cannot fill it
logger = logging.getLogger(__name__)


def frozen_input(analysis_id: int) -> Json:
    """A run's fields. The revision is read before the answers, so that a race can only make a run look old."""
    with transaction.atomic():  # waits for a change to the model, or an erasure, that is under way
        analysis = locked(Analysis.objects.all()).get(pk=analysis_id)
        questionnaire = analysis.questionnaire
    panel, round_number = freeze_panel(questionnaire), latest_round(questionnaire)
    if not Analysis.objects.filter(pk=analysis_id, version=analysis.version).exists():
        return frozen_input(analysis_id)
    observe, measures = analysis.method.observe, analysis.measures.values("id", "name", "cost", "planned", "effects")
    return {
        "model": observe(analysis.model, observed(analysis)) if observe else analysis.model,
        "measures": {"measures": list(measures), "budget": analysis.budget},
        "revision": analysis.revision,
        "model_version": analysis.version,
        "panel": panel.dump(),
        "panel_revision": questionnaire.revision,
        "round_number": round_number,
    }


def observed(analysis: Analysis) -> Observed:
    """Whether a fault is present follows from its latest observation by time, not from the last to arrive."""
    counts = analysis.observations.filter(type=Observation.Type.COUNT).order_by("event", "unit").values("event", "unit")
    states = (
        analysis.observations.exclude(type=Observation.Type.COUNT).order_by("at", "id").values_list("event", "type")
    )
    present = [event for event, type_ in dict(states).items() if type_ == Observation.Type.PRESENT]
    sums = counts.annotate(k=Sum("occurrences"), n=Sum("opportunities")).values_list("event", "unit", "k", "n")
    return Observed.parse(
        {"counts": [dict(zip(Count.model_fields, row, strict=True)) for row in sums], "present": sorted(present)}
    )


def start_run(analysis: Analysis, user: User | None) -> Run:
    return _queue(Run(analysis=analysis, started_by=user, **frozen_input(analysis.pk)))


def repeat_run(run: Run, user: User) -> Run:
    """Computes the same frozen input again."""
    if run.model_version is None:
        raise InputError(f"{run} has no frozen input, as no worker took it up.")
    return _queue(Run(analysis=run.analysis, started_by=user, follows_id=run.follows_id, **_frozen(run)))


def _frozen(run: Run) -> Json:
    return {name: getattr(run, name) for name in Run.FROZEN}


def follow_up(run: Run) -> None:
    """Queues the thorough run that adds what this one deferred. Those of older input are no longer wanted."""
    if Analysis.objects.filter(current_run=run).exists():
        _cancel(Run.objects.filter(analysis=run.analysis_id, follows__isnull=False))
        frozen = _frozen(run) | {"model": (run.model or {}) | {"thorough": True}}
        second = Run.objects.create(analysis_id=run.analysis_id, started_by_id=run.started_by_id, follows=run, **frozen)
        transaction.on_commit(partial(offer, second))


def _owed(study_id: int) -> QuerySet[Run]:
    return Run.objects.filter(analysis__study=study_id, status__in=Run.OWED).order_by("id")


def _queue(run: Run) -> Run:
    if _owed(run.analysis.study_id).count() >= MOST_OWED:
        raise InputError(f"This study already has {MOST_OWED} runs waiting. Let them finish, or cancel some.")
    run.save()
    transaction.on_commit(partial(offer, run))
    return run


def refresh(questionnaires: list[int], **_: Any) -> None:
    for analysis in Analysis.objects.filter(questionnaire__in=questionnaires).only("study"):
        _catch_up(analysis)


def revise(analysis: Analysis) -> None:
    """After a change to its observations or measures."""
    Analysis.objects.filter(pk=analysis.pk).update(revision=F("revision") + 1)
    _catch_up(analysis)


def _catch_up(analysis: Analysis) -> None:
    """New input starts a run, unless one is waiting that will read it anyway."""
    # The update locks the waiting run, so no worker takes it before this input is committed.
    if not Run.objects.filter(analysis=analysis, status=Run.Status.QUEUED, model_version=None).update(progress=0):
        transaction.on_commit(partial(offer, Run.objects.create(analysis=analysis)))


def supersede(run: Run) -> None:
    """Cancels the earlier runs that nobody asked for, whose results this one would replace."""
    _cancel(Run.objects.filter(analysis=run.analysis_id, started_by=None, pk__lt=run.pk))


def offer(run: Run) -> None:
    """Puts a run on the queue, if it is among its study's oldest. The others wait in the database for `offer_next`."""
    if _owed(run.analysis.study_id).filter(pk__lt=run.pk).count() < MOST_OWED:
        dispatch(run.pk, slow=bool(run.follows_id))


def offer_next(study_id: int) -> None:
    """After a run has ended. One that this misses is found by `recover`."""
    for run in _owed(study_id).only("status", "follows")[MOST_OWED - 1 : MOST_OWED]:
        if run.status == Run.Status.QUEUED:
            dispatch(run.pk, slow=bool(run.follows_id))


def dispatch(run_id: int, task: str = "execute", slow: bool = False) -> None:
    """Slow work has its own queue, so that it never holds up a dashboard."""
    try:
        current_app.send_task(f"analysis.tasks.{task}", [run_id], retry=False, queue="long" if slow else "short")
    except Exception as error:  # each broker fails in its own way
        logger.warning("Run %s stays owed, as the queue cannot be reached: %s", run_id, error)


def _cancel(runs: QuerySet[Run]) -> int:
    return runs.filter(status__in=Run.OWED).update(status=Run.Status.CANCELLED, stage="", finished_at=timezone.now())


def cancel_run(run: Run) -> None:
    if not _cancel(Run.objects.filter(pk=run.pk)):
        raise InputError(f"{run} has already ended.")
