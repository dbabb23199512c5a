"""A study at its limits, and past them. `test_limits.py` runs these under its caps."""

import io
import json
import zipfile

import pytest

from analysis.models import Analysis
from analysis.services.analyses import create_analysis
from decisions.services import archive
from elicitation.models import Activity


def upload(api, address, content):
    return api.post(f"/api/v1/{address}", {"file": io.BytesIO(content)}, format="multipart")


def test_a_thousand_experts(study, analysis, api, pages, work):
    codes = [f"Surname {n}" for n in range(1_000)]
    experts = "Expert,Position\n" + "".join(f"{code},Engineer\n" for code in codes)
    assert upload(api, f"studies/{study.pk}/experts/", experts.encode()).status_code == 200
    assert "at most 1,000" in api.post("/api/v1/experts/", {"study": study.pk}).text
    ratings = "Id,Expert,Rating\n" + "".join(f"{event},{code},M\n" for code in codes for event in "AB")
    upload(api, f"analyses/{analysis.pk}/tables/ratings/", ratings.encode())
    work()
    result = work().result
    assert result["probability"] == pytest.approx(1 - 0.999**2)
    assert "Leaving out each of 1,000 experts" in result["warnings"][0]
    for page in ("panel/", "rounds/", "consensus/"):
        assert pages.get(f"/studies/{study.pk}/{page}").status_code == 200
    report = pages.get(f"/studies/{study.pk}/report.html").text
    assert ("Expert 1000" in report, "Surname" in report) == (True, False)


def test_five_hundred_hazards(study, known, api, pages, work):
    chain = {"causes": [{"analysis": known().pk, "unit": "year"}]}
    body = {"study": study.pk, "name": "Derailment", "severity": "marginal", "chain": chain}
    assert [api.post("/api/v1/hazards/", body).status_code for _ in range(501)] == [201] * 500 + [400]
    work()
    assert study.hazards.filter(changes__frequency="0.0303 a year").count() == 500
    for page in ("/", f"/studies/{study.pk}/hazards/", f"/studies/{study.pk}/report.html"):
        assert pages.get(page).status_code == 200


def test_fifty_measures_of_a_hundred_effects(study, api, work):
    events = {f"X{n}": {"probability": 0.001} for n in range(100)}
    model = {"top": "T", "gates": {"T": {"type": "or", "inputs": list(events)}}, "events": events}
    analysis = create_analysis(Analysis(study=study, kind="fault-tree", name="Wide", model=model, budget=20))
    body = {"analysis": analysis.pk, "name": "m", "cost": 1, "effects": [{"subject": x, "scale": 0.9} for x in events]}
    assert [api.post("/api/v1/measures/", body).status_code for _ in range(51)] == [201] * 50 + [400]
    assert work().result["measures"]["best"]["risk"] == pytest.approx(1 - (1 - 0.001 * 0.9**20) ** 100)


def study_file(study, rows, row_bytes):
    """With so many more entries in its log."""
    archive.export_study(study, original := io.BytesIO())
    entry = {"study": study.pk, "who": "manager", "what": "x" * row_bytes, "at": "2026-01-01T00:00:00+00:00"}
    rest = json.dumps(entry).encode()[1:] + b"\n"
    with (
        zipfile.ZipFile(original) as old,
        zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in set(old.namelist()) - {"activity.jsonl"}:
            new.writestr(name, old.read(name))
        with new.open("activity.jsonl", "w") as log:
            for n in range(rows):
                log.write(b'{"id": %d, ' % n + rest)
    return out.getvalue()


@pytest.mark.parametrize(
    ("rows", "row_bytes", "refusal"),
    [(1_023, 2**20, ""), (1_025, 2**20, "limit is 1 GB"), (1, 2**27, "limit of 128 MB")],
)
def test_a_file_of_a_gigabyte(study, api, rows, row_bytes, refusal):
    answer = upload(api, "studies/import/", study_file(study, rows, row_bytes))
    assert (answer.status_code, refusal in answer.text) == (400 if refusal else 201, True)
    assert Activity.objects.exclude(study=study).count() == (0 if refusal else rows + 1)
