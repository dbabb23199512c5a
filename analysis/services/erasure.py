"""An expert's erasure, carried into analyses. It is the only change that a frozen run ever undergoes."""

from functools import partial
from typing import Any

from django.db import transaction

from analysis.models import Measure, Observation, Run
from analysis.services.runs import dispatch
from elicitation.methods.documents import Json
from elicitation.methods.erasure import Eraser, Redactor, words_in
from elicitation.models import Study
from elicitation.services.consistency import locked
from elicitation.services.erasure import rewrite


def said_without(run: Run, redactor: Redactor) -> Json:
    """The fields in which a run may mention experts, redacted."""
    said, panel = {name: getattr(run, name) for name in ("result", "headline", "error")}, run.panel or {}
    seeded = (code for seed in panel["seeds"] for code in seed["answers"])
    if not (redactor.stand_ins and (codes := {*(expert["code"] for expert in panel["experts"]), *seeded})):
        return said
    own = set(words_in(run.model))
    return {name: redactor.document(value, codes, own) for name, value in said.items()}


def erase_from_runs(study: Study, eraser: Eraser, **_: Any) -> None:
    rewrite(locked(study.analyses.all()), eraser, "note")
    rewrite(Measure.objects.filter(analysis__study=study), eraser, "owner")
    rewrite(Observation.objects.filter(analysis__study=study), eraser, "source")
    runs = Run.objects.filter(analysis__study=study)
    # A worker that holds the old details must not write them back, so its run starts again.
    for pk, follows in runs.filter(status=Run.Status.RUNNING, chunks=None).values_list("pk", "follows"):
        runs.filter(pk=pk, status=Run.Status.RUNNING).update(status=Run.Status.QUEUED, progress=0, stage="")
        transaction.on_commit(partial(dispatch, pk, slow=bool(follows)))
    for pk in list(runs.filter(model_version__isnull=False).values_list("pk", flat=True)):
        run = runs.get(pk=pk)
        runs.filter(pk=pk).update(panel=eraser.panel(run.panel or {}), **said_without(run, eraser))
