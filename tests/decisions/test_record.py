import io
import json
import re
import zipfile

import pytest
from django.apps import apps
from django.contrib.auth.models import User
from openpyxl import load_workbook

from analysis.models import Run
from analysis.services.runs import repeat_run
from decisions.services import archive
from decisions.services.examples import add_examples
from decisions.services.hazards import assess
from decisions.services.report import fingerprint
from elicitation.errors import InputError
from elicitation.models import Expert, Invitation, Study


def exported(pages, study):
    return b"".join(pages.get(f"/studies/{study.pk}/export/").streaming_content)


def unpacked(content):
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        return {name: file.read(name).decode() for name in file.namelist()}


def packed(files):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as file:
        for name, text in files.items():
            file.writestr(name, text)
    return out


def without_ids(result):
    measures = result.get("measures")
    return result | {"measures": measures and [each["risk"] for each in measures["each"] + measures["frontier"]]}


def test_every_example_travels_whole_and_has_a_report(manager, work, pages, api_of, api, shared_simulations):
    studies, other = add_examples(manager), User.objects.create_user("other")
    work()
    for study in studies:
        content = exported(pages, study)
        answer = api_of(other).post("/api/v1/studies/import/", {"file": io.BytesIO(content)}, format="multipart")
        copy = Study.objects.get(pk=answer.json()["id"], memberships__user=other)
        for name, (model, path) in archive.TABLES.items():
            there, here = (model.objects.filter(**{path: each.pk}).count() for each in (study, copy))
            assert there == here or name == "activity", name
        for old, new in zip(study.analyses.all(), copy.analyses.all(), strict=True):
            assert (new.current_run.result, new.outdated_by) == (old.current_run.result, [])
            assert fingerprint(new.current_run) == fingerprint(old.current_run)
            if new.questionnaire.questions.exists():  # from the imported answers, not from the frozen ones
                api_of(other).post(f"/api/v1/analyses/{new.pk}/runs/")
                assert without_ids(work().result) == without_ids(old.current_run.result)
        assert [h.frequency for h in assess(copy.hazards.all())] == [h.frequency for h in assess(study.hazards.all())]

        text = "".join(unpacked(content).values())
        assert not any(each.nonce in text or each.token in text for each in Invitation.objects.all())
        assert manager.password not in text

        html = api.get(f"/api/v1/studies/{study.pk}/report/html/").text
        assert all(f"Run {each.current_run_id}<" in html for each in study.analyses.all())
        assert not re.search(r"<link|\ssrc=", re.sub(r"<script>.*?</script>", "", html, flags=re.S))
        book = load_workbook(io.BytesIO(api.get(f"/api/v1/studies/{study.pk}/report/xlsx/").content))
        assert len(book.sheetnames) == book["Contents"].max_row > 3


def test_the_file_holds_every_table_of_a_study():
    ours = {m for app in ("elicitation", "analysis", "decisions") for m in apps.get_app_config(app).get_models(True)}
    left_out = {model.__name__ for model in ours - {model for model, _ in archive.TABLES.values()}}
    assert left_out == {"Membership", "ApiToken", "Chunk", "Alert"}


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("about.json", '"format_version": 1', '"format_version": 2', "cannot read yet"),
        ("about.json", "railrisk-study", "other", "not a study's file"),
        ("runs.jsonl", '"probability": 0.0298', '"probability": 7.0298', "runs"),
        ("analyses.jsonl", '"fault-tree"', '"unknown"', "analyses"),
        ("hazards.jsonl", '"marginal"', '"mild"', "hazards, severity"),
        ("hazards.jsonl", '"study": ', '"study": 99', "hazards: A row"),
    ],
)
def test_a_wrong_file_leaves_nothing(known, work, hazard_of, study, pages, manager, name, old, new, words):
    hazard_of(known()), work()
    files = unpacked(exported(pages, study))
    files[name] = re.sub(r"0\.0297999+\d*", "0.0298", files[name])
    assert old in files[name]
    with pytest.raises(InputError, match=words):
        archive.import_study(packed(files | {name: files[name].replace(old, new)}), manager)
    assert Study.objects.count() == 1


def test_the_report_names_experts_only_when_a_manager_asks(study, invitations, rate, work, pages, pages_of, viewer):
    Expert.objects.filter(code="E1").update(name="Name of the first")
    rate(invitations[0], A="M", B="L"), work()
    address = f"/studies/{study.pk}/report.html"
    assert "Name of the first" in pages.get(address, {"names": "on"}).text
    assert "Name of the first" not in pages.get(address).text + pages_of(viewer).get(address, {"names": "on"}).text


def test_the_workbook_holds_the_register_unrounded(known, work, hazard_of, study, pages):
    hazard_of(known()), work()
    book = load_workbook(io.BytesIO(pages.get(f"/studies/{study.pk}/report.xlsx").content))
    header, row = book["1 Hazard register"].values
    assert dict(zip(header, row, strict=True))["A year"] == pytest.approx(0.030253043171)


def test_two_runs_show_what_differs_and_a_viewer_sees_no_answer(invitations, rate, work, api, api_of, viewer, manager):
    rate(invitations[0], A="M", B="L")
    first = work()
    rate(invitations[0], A="H")
    second = work()
    address = f"/api/v1/runs/{second.pk}/compare/?with={first.pk}"
    assert "answers › A › E1" in json.dumps(api.get(address).json(), ensure_ascii=False)
    assert "answers ›" not in api_of(viewer).get(address).text
    assert "probability" in api_of(viewer).get(address).text
    repeat_run(first, manager)
    assert work().result == Run.objects.get(pk=first.pk).result


def test_a_comparison_names_its_figure_and_says_what_it_leaves_out(known, work, pages):
    analysis, run = known(), work()
    page = pages.get(f"/analyses/{analysis.pk}/compare/?first={run.pk}&second={run.pk}").text
    assert "Derailment, a year: 0.0298" in page  # 1 − 0.99 × 0.98
    assert "No figure moved. Lists and curves are not compared" in page


def test_the_log_says_who_changed_what(known, hazard_of, study, api):
    api.patch(f"/api/v1/hazards/{hazard_of(known())}/", {"severity": "critical"})
    entry = api.get(f"/api/v1/activity/?study={study.pk}").json()["results"][0]
    assert (entry["who"], entry["what"]) == (
        "manager",
        "changed the hazard “Derailment”: severity from marginal to critical",
    )
