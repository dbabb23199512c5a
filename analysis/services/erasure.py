"""An expert's erasure, carried into frozen runs. It is the only change that they ever undergo."""

from typing import Any

from analysis.models import Analysis, Run
from elicitation.methods.erasure import Eraser, words_in
from elicitation.models import Study


def erase_from_runs(study: Study, eraser: Eraser, **_: Any) -> None:
    list(Analysis.objects.filter(study=study).select_for_update().only("pk"))
    runs = Run.objects.filter(analysis__study=study)
    # A worker that holds the old details must not write them back, so its run starts again.
    runs.filter(status=Run.Status.RUNNING, chunks=None).update(status=Run.Status.QUEUED, progress=0, stage="")
    for pk in list(runs.filter(model_version__isnull=False).values_list("pk", flat=True)):
        run: Any = Run.objects.get(pk=pk)
        seeded = (code for seed in run.panel["seeds"] for code in seed["answers"])
        codes, own = {*(expert["code"] for expert in run.panel["experts"]), *seeded}, set(words_in(run.model))
        if codes:
            said = {name: eraser.document(getattr(run, name), codes, own) for name in ("result", "headline", "error")}
            Run.objects.filter(pk=pk).update(panel=eraser.panel(run.panel, codes), **said)
