"""Faults in the embedded set-up, whose queue of files loses whatever a dead worker held."""

from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.live import Site
from tests.services.steps import RISK, Study, family, slow_tree
from tests.stack import ACCOUNT


def kill(processes):
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def test_a_job_that_kills_its_worker_fails_with_a_reason_and_a_restart_loses_nothing(tmp_path):
    fault = {"DJANGO_SETTINGS_MODULE": "tests.services.fatal_settings", "PYTHONPATH": str(Path(__file__).parents[2])}
    with Site(tmp_path, **fault) as site:
        site.railrisk("shell", "-c", ACCOUNT)
        study = Study(site)
        body = {"study": study.id, "kind": "fault-tree", "name": "fatal", "model": slow_tree()}
        run = study.start(study.call("analyses/", body)["id"])
        assert "The worker stopped 3 times" in site.ended(study.token, run, 240, every=1)["error"]

        worker = next(p for p in psutil.Process(site.process.pid).children() if "--queues=short" in p.cmdline())
        worker.suspend(), study.answer()
        kill(family(site.process.pid))
    with Site(tmp_path) as study.site:
        assert study.answers() == ["M", "M"]
        assert study.result()["probability"] == pytest.approx(RISK)
