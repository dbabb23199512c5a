"""A long run, in chunks that any number of workers share.

The queue holds one message for the run. Whoever gets it claims a chunk and, before starting, posts the message again.
So every idle worker joins in, runs take turns, and a message that arrives twice merely claims another chunk.
"""

from collections.abc import Iterator

from django.db import transaction
from django.db.models import Count, F, Q, QuerySet
from django.utils import timezone

from analysis.kinds.base import Chunked, stamped
from analysis.models import Chunk, Run
from analysis.services import lifecycle
from analysis.services.runs import dispatch
from elicitation.errors import InputError
from elicitation.methods.documents import Document, Json


def _job(run: Run) -> Chunked:
    job = run.analysis.method.compute
    assert isinstance(job, Chunked)
    return job


def advance(run: Run, mine: QuerySet[Run], model: Document) -> None:
    """With no chunk outstanding: adds those that are still wanted, or else ends the run. Safe to call twice."""
    job, have = _job(run), run.chunks.count()

    def parts() -> Iterator[Json]:
        for index in range(have):
            if (part := run.chunks.filter(index=index).values_list("result", flat=True).first()) is None:
                raise lifecycle.Abandoned  # another worker got here first
            yield part

    if (wanted := job.wanted(model, parts())) <= have:
        with lifecycle.heartbeat(mine):  # measures are simulated too
            result = lifecycle.appraised(run, model, stamped(job.finish(model, parts())))
        lifecycle.succeed(run, mine, model, result)
        run.chunks.all().delete()
        return
    with transaction.atomic():
        lifecycle.update(mine, stage="Simulating", progress=have / wanted, heard_at=timezone.now())
        Chunk.objects.bulk_create((Chunk(run=run, index=n) for n in range(have, wanted)), ignore_conflicts=True)
    dispatch(run.pk, "simulate", slow=True)


def simulate(run_id: int) -> None:
    mine = Run.objects.filter(pk=run_id, status=Run.Status.RUNNING)
    if not (run := mine.select_related("analysis").first()):
        return
    with lifecycle.working_on(mine):
        model = run.analysis.method.schema.parse(run.model)
        if (index := _claim(run)) is not None:
            claim = run.chunks.filter(index=index, result__isnull=True)
            with lifecycle.heartbeat(mine, claim):
                claim.update(result=_job(run).chunk(model, index))  # the first result stands
        counts = run.chunks.aggregate(all=Count("pk"), done=Count("result"))
        if counts["done"] == counts["all"] > 0:
            advance(run, mine, model)
        elif index is not None and counts["all"]:
            lifecycle.update(mine, progress=counts["done"] / counts["all"], heard_at=timezone.now())


def _claim(run: Run) -> int | None:
    """The index of a chunk that nobody was working on."""
    free = run.chunks.filter(Q(heard_at=None) | Q(heard_at__lt=lifecycle.silent_since()), result__isnull=True)
    while found := list(free.order_by("index").values_list("index", "attempts")[:2]):
        index, attempts = found[0]
        if attempts >= lifecycle.MOST_ATTEMPTS:
            raise InputError(lifecycle.KILLED)
        if free.filter(index=index).update(heard_at=timezone.now(), attempts=F("attempts") + 1):
            if found[1:]:
                dispatch(run.pk, "simulate", slow=True)
            return index
    return None
