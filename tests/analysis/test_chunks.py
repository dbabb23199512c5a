from datetime import timedelta

import pytest
from django.utils import timezone

from analysis.models import Analysis, Chunk, Run
from analysis.services import chunks, runner, runs
from analysis.services.analyses import create_analysis
from elicitation.methods.panel import Panel
from tests.support import CASES, json_of


@pytest.fixture
def run(study, manager):
    """A run of three chunks, none of them begun."""
    model = json_of(CASES / "track" / "rail-breaks.json") | {"histories": 40_000}
    run = runs.start_run(create_analysis(Analysis(study=study, kind="rail-breaks", name="n", model=model)), manager)
    runner.execute(run.pk)
    assert run.chunks.count() == 3
    return run


def test_a_chunk_that_is_done_twice_counts_once(run):
    chunks.simulate(run.pk)
    Chunk.objects.filter(index=1).update(heard_at=timezone.now() - timedelta(minutes=1), attempts=1)  # a lost worker's
    for _ in range(5):
        chunks.simulate(run.pk)
    run.refresh_from_db()
    assert run.result == run.analysis.method.run(run.analysis.parsed, Panel())
    assert not Chunk.objects.exists()


def test_progress_rises_and_cancelling_stops_the_rest(run):
    chunks.simulate(run.pk)
    runs.cancel_run(run)
    chunks.simulate(run.pk)
    assert (Run.objects.get().progress, Chunk.objects.exclude(result__isnull=True).count()) == (1 / 3, 1)
    runner.recover()
    assert not Chunk.objects.exists()


def test_a_chunk_that_keeps_killing_its_worker_fails_the_run(run):
    Chunk.objects.update(attempts=3)
    chunks.simulate(run.pk)
    assert "The worker stopped 3 times" in Run.objects.get().error


def test_new_input_cancels_the_simulation_of_the_last_but_not_one_that_someone_started(run):
    for _ in range(3):
        runs.revise(run.analysis)
        runner.execute(Run.objects.first().pk)
    assert [each.status for each in Run.objects.order_by("id")] == ["running", "cancelled", "cancelled", "running"]
