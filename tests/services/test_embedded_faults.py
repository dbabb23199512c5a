"""Faults in the embedded set-up, whose queue of files loses whatever a dead worker held."""

from contextlib import suppress

import psutil
import pytest

from tests.live import Site, wait_for
from tests.services.steps import RISK, Study, family, slow_tree
from tests.stack import ACCOUNT


def kill(processes):
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def test_a_job_that_kills_its_worker_fails_with_a_reason_and_a_restart_loses_nothing(tmp_path):
    with Site(tmp_path) as site:
        site.railrisk("shell", "-c", ACCOUNT)
        study = Study(site)
        run = study.start(study.add("fault-tree", slow_tree()))
        worker = next(p for p in psutil.Process(site.process.pid).children() if "--queues=short" in p.cmdline())

        def ended():
            """Kills whichever process has taken the job, as the kernel does when memory runs out."""
            pool = worker.children()
            with suppress(psutil.Error):
                before = [sum(process.cpu_times()[:2]) for process in pool]
                psutil.wait_procs(pool, timeout=0.7)
                kill([p for p, spent in zip(pool, before, strict=True) if sum(p.cpu_times()[:2]) - spent > 0.12])
            return (found := study.call(f"runs/{run}/"))["status"] not in ("queued", "running") and found

        study.under_way(run)
        assert "The worker stopped 3 times" in wait_for(ended, 240)["error"]
        worker.suspend(), study.answer()
        kill(family(site.process.pid))
    with Site(tmp_path) as study.site:
        assert study.answers() == ["M", "M"]
        assert study.result()["probability"] == pytest.approx(RISK)
