from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from threading import Thread

import pytest
from django.db import connection
from django.utils import timezone

from analysis.models import Analysis, Run
from analysis.services import runner, runs
from analysis.services.analyses import save_model
from analysis.signals import result_changed
from elicitation.errors import InputError
from elicitation.models import Expert
from elicitation.services import experts, rounds, studies
from tests.support import two_causes

BOTH_MODERATE = 1 - 0.999**2


def fresh(analysis):
    return Analysis.objects.get(pk=analysis.pk)


def computing_with(monkeypatch, analysis, compute):
    kind = replace(analysis.method, compute=compute)
    monkeypatch.setattr("analysis.models.kind_named", lambda slug: kind)


def test_answers_count_only_once_submitted(invitations, rate, work):
    rate(invitations[0], A="M", B="M")
    rate(invitations[1], submit=False, A="VH", B="VH")
    assert work().result["probability"] == pytest.approx(BOTH_MODERATE)


def test_closing_a_round_can_count_what_was_not_submitted(invitations, rate, work):
    rate(invitations[0], submit=False, A="M", B="M")
    assert work() is None
    rounds.close_round(invitations[0].round, count_drafts=True)
    assert work().result["probability"] == pytest.approx(BOTH_MODERATE)


def test_a_burst_of_answers_needs_one_run_which_sees_them_all(invitations, rate, work):
    for term in ("VL", "H", "M"):
        rate(invitations[0], A=term, B=term)
    assert Run.objects.count() == 1
    assert work().result["probability"] == pytest.approx(BOTH_MODERATE)


def test_a_run_is_frozen_and_repeats_exactly(analysis, invitations, rate, work, manager):
    rate(invitations[0], A="M", B="M")
    first = runs.start_run(analysis, manager)
    rate(invitations[0], A="VH")
    work()
    first.refresh_from_db()
    assert first.result["probability"] == pytest.approx(BOTH_MODERATE)
    newest = fresh(analysis).current_run
    runs.repeat_run(first, manager)
    assert work().result == first.result
    assert fresh(analysis).current_run == newest != first


def test_an_unrated_event_fails_the_run_by_name_and_the_last_good_result_stays(
    analysis, invitations, rate, work, pages
):
    rate(invitations[0], A="M", B="M")
    good = work()
    rate(invitations[0], B=None)
    assert "Nobody has rated “B Overspeed”" in work().error
    assert fresh(analysis).current_run == good
    page = pages.get(analysis.get_absolute_url()).text
    assert all(words in page for words in ("The last run failed", "older than the answers", "2.00 × 10⁻³"))


def test_a_result_says_when_the_model_has_moved_on(analysis, invitations, rate, work):
    rate(invitations[0], A="M", B="M")
    work()
    assert fresh(analysis).outdated_by == []
    save_model(analysis, two_causes(gates={"T": {"type": "and", "inputs": ["A", "B"]}}), 1)
    assert fresh(analysis).outdated_by == ["model"]


def test_weights_and_rules_start_a_run_but_a_new_address_or_invitee_does_not(study, invitations, rate, work):
    rate(invitations[0], A="VL", B="M")
    rate(invitations[1], A="M", B="M")
    work()
    expert = invitations[0].expert
    expert.email = "someone@example.org"
    experts.save_expert(expert)
    experts.save_expert(Expert(study=study, position="Director"))
    assert Run.objects.count() == 1
    expert.weight_override, study.beta = 0, 1
    experts.save_expert(expert)
    studies.save_study(study)
    assert work().result["probability"] == pytest.approx(BOTH_MODERATE)


def test_an_expert_off_the_panel_does_not_count(invitations, rate, work):
    rate(invitations[0], A="VH", B="VH")
    rate(invitations[1], A="M", B="M")
    invitations[0].expert.on_panel = False
    experts.save_expert(invitations[0].expert)
    assert work().result["experts"] == {"E2": 1}


def test_a_task_delivered_twice_runs_once(invitations, rate, work):
    rate(invitations[0], A="M", B="M")
    runner.execute(work().pk)
    assert Run.objects.get().attempts == 1


def test_cancelling_stops_a_run_at_its_next_step(analysis, manager, work, monkeypatch):
    def compute(model, panel, progress):
        runs.cancel_run(Run.objects.get())
        progress(0.5, "Halfway")
        raise AssertionError("It went on.")

    computing_with(monkeypatch, analysis, compute)
    runs.start_run(analysis, manager)
    assert (work().status, work().error) == ("cancelled", "")


def test_a_crash_is_told_apart_from_bad_input(analysis, manager, work, monkeypatch):
    computing_with(monkeypatch, analysis, lambda *_: 1 / 0)
    runs.start_run(analysis, manager)
    assert "fault of its own" in work().error


@pytest.mark.parametrize(("attempts", "silent", "status"), [(1, 60, "queued"), (3, 60, "failed"), (1, 1, "running")])
def test_a_run_whose_worker_falls_silent_is_tried_again_a_few_times(analysis, manager, attempts, silent, status):
    runs.start_run(analysis, manager)
    Run.objects.update(status="running", attempts=attempts, heard_at=timezone.now() - timedelta(seconds=silent))
    runner.recover()
    assert Run.objects.get().status == status


def test_one_study_cannot_fill_the_queue(analysis, manager):
    for _ in range(runs.MOST_OWED):
        runs.start_run(analysis, manager)
    with pytest.raises(InputError, match="runs waiting"):
        runs.start_run(analysis, manager)


def test_runs_that_new_input_starts_cannot_fill_the_queue_either(known, monkeypatch, transactional_db):
    analyses = [known() for _ in range(5)]
    Run.objects.all().delete()
    queue = []
    monkeypatch.setattr(runs, "MOST_OWED", 2)
    monkeypatch.setattr(runs, "dispatch", lambda pk, slow: queue.append(pk))
    for analysis in analyses:
        runs.revise(analysis)
    ids = sorted(Run.objects.values_list("pk", flat=True))
    assert queue == ids[:2]
    queue.clear()  # it is lost
    Run.objects.update(heard_at=timezone.now() - timedelta(minutes=1))
    runner.recover()
    while queue:
        assert len(queue) <= 2
        runner.execute(queue.pop(0))
    assert [run.status for run in Run.objects.all()] == ["succeeded"] * 5


def test_an_expert_saves_while_a_worker_stores_a_result(transactional_db, invitations, rate, work):
    """The worker has a low priority, so on a busy machine it can take long to let go."""
    if connection.vendor == "sqlite":
        pytest.skip("SQLite has one writer at a time")
    saved = []

    def save():
        with closing(connection):
            rate(invitations[0], submit=False, A="H")

    def meanwhile(**_):
        result_changed.disconnect(meanwhile)
        (expert := Thread(target=save)).start()
        expert.join(20)
        saved.append(not expert.is_alive())

    rate(invitations[0], A="M", B="M")
    result_changed.connect(meanwhile)
    assert work().status == "queued"
    assert saved == [True]
