import sqlite3
import subprocess
from contextlib import closing

import pytest

from tests.live import Site
from tests.services.steps import RISK, Study
from tests.stack import ACCOUNT, Stack


def refusal(site, *arguments):
    with pytest.raises(subprocess.CalledProcessError) as failure:
        site.railrisk(*map(str, arguments))
    assert "Traceback" not in failure.value.stderr
    return failure.value.stderr


def rows(path):
    with closing(sqlite3.connect(path)) as file:
        return sorted(line for line in file.iterdump() if "django_migrations" not in line and "sqlite_seq" not in line)


def test_a_running_site_moves_from_sqlite_to_a_running_one_on_postgresql(tmp_path):
    first, second = tmp_path / "no #1" / "first.backup", tmp_path / "second.backup"
    first.parent.mkdir()
    with Site(tmp_path) as site:
        site.railrisk("shell", "-c", ACCOUNT)
        (study := Study(site)).answer()
        result = study.result()
        site.railrisk("backup", first)
        assert "exists already" in refusal(site, "backup", first)

        study.call("studies/", {"name": "Later"})
        assert "--replace" in refusal(site, "restore", first)
        (tmp_path / "cut").write_bytes(first.read_bytes()[:20_000])
        assert "cannot be read as a RailRisk backup" in refusal(site, "restore", "--replace", tmp_path / "cut")
        site.railrisk("restore", "--replace", tmp_path / "data" / "railrisk.sqlite3")  # with rows still in its log
        assert study.call("studies/")["count"] == 2
        site.railrisk("restore", "--replace", first)
        assert study.call("studies/")["count"] == 1

    with Stack(tmp_path) as study.site:
        study.site.railrisk("restore", "--replace", first)
        study.site.railrisk("backup", second)
        assert rows(second) == rows(first)
        assert (study.result(), study.answers()) == (result, ["M", "M"])  # with the old token and the old link
        assert study.result(study.start(study.analysis))["probability"] == pytest.approx(RISK)
