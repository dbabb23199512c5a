"""What earlier versions stored. The expected content is read from the files themselves, without the product."""

import json
import lzma
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from analysis.services.runs import repeat_run
from decisions.services import archive
from tests.live import Site

FIXTURES = Path(__file__).parents[1] / "fixtures"
PAGES = """
from django.test import Client
(client := Client(SERVER_NAME="localhost")).force_login(User.objects.get())
paths = ["/", *(f"/studies/{study.pk}/report.html" for study in Study.objects.all())]
paths += [f"/analyses/{each.pk}/?tab={tab.key}" for each in Analysis.objects.all() for tab in each.method.views]
print({client.get(path).status_code for path in paths})
"""


@pytest.mark.parametrize("fixture", sorted(FIXTURES.glob("*.backup.xz")), ids=lambda path: path.name)
def test_a_released_database_opens_whole(tmp_path, fixture):
    (backup := tmp_path / "backup").write_bytes(lzma.decompress(fixture.read_bytes()))
    (site := Site(tmp_path)).railrisk("restore", backup)
    with closing(sqlite3.connect(backup)) as old, closing(sqlite3.connect(tmp_path / "data/railrisk.sqlite3")) as new:
        tables = [name for (name,) in old.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        for table in (
            name for name in tables if name.startswith(("elicitation", "analysis", "decisions", "auth_user"))
        ):
            columns = ", ".join(f'"{column[1]}"' for column in old.execute(f"PRAGMA table_info({table})"))
            query = f"SELECT {columns} FROM {table} ORDER BY id"
            assert new.execute(query).fetchall() == old.execute(query).fetchall(), table
    assert site.railrisk("shell", "-c", PAGES).split()[-1] == "{200}"


@pytest.mark.parametrize("fixture", sorted(FIXTURES.glob("*.railrisk")), ids=lambda path: path.name)
def test_a_released_study_s_file_opens_whole(manager, pages, work, fixture):
    with zipfile.ZipFile(fixture) as file:
        stored = {Path(name).stem: list(map(json.loads, file.read(name).splitlines())) for name in file.namelist()}
    with fixture.open("rb") as file:
        study = archive.import_study(file, manager)
    for name in stored.keys() - {"about", "activity"}:
        assert archive.TABLES[name][0].objects.count() == len(stored[name]), name
    runs = {run["id"]: run for run in stored["runs"]}
    for analysis, old in zip(study.analyses.all(), stored["analyses"], strict=True):
        result = runs[old["current_run"]]["result"]
        assert analysis.current_run.result == result
        for tab in analysis.method.views:
            assert pages.get(f"/analyses/{analysis.pk}/?tab={tab.key}").status_code == 200
        if "probability" in result:
            repeat_run(analysis.current_run, manager)
            assert work().result["probability"] == pytest.approx(result["probability"])
