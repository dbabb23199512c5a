import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook

from analysis.kinds import SLUGS
from analysis.models import Analysis
from analysis.services.analyses import create_analysis
from analysis.services.sheets import sheets_of
from elicitation.models import Answer, Expert
from elicitation.services.panels import freeze_panel
from tests.support import CASES, PUBLIC, needs_public


@pytest.fixture
def fmea(study):
    return create_analysis(Analysis(study=study, kind="fmea", name="Crossing"))


@pytest.fixture
def upload(pages):
    """Previews a file as the page does, and imports it if the preview is clean."""

    def upload(path, content, **corrections):
        def post(**more):
            return pages.post(path, {"file": SimpleUploadedFile("sheet", content), **more})

        corrections["digest"] = post().context["digest"]
        preview = post(**corrections)
        if "problems" not in preview.context:
            done = post(**corrections, **{"import": "yes"})
            return preview if "HX-Redirect" in done else done
        return preview

    return upload


def table(analysis, key="failures"):
    return f"/analyses/{analysis.pk}/tables/{key}/"


def stored(analysis):
    return Analysis.objects.get(pk=analysis.pk).model


@needs_public
@pytest.mark.parametrize(
    ("name", "corrections", "count", "sample"),
    [
        ("ecvt.csv", {}, 51, (0, {"id": "H-001", "scores": {"severity": 7, "occurrence": 4, "detection": 3}})),
        ("cooling.xlsx", {}, 18, (1, {"failure": "Erroneous indication", "scores": {}})),
        ("permocar.xlsx", {"option.severity.range": "0-5"}, 24, (4, {"scores": {"severity": 3, "occurrence": 2}})),
        (
            "openventilator.xlsx",
            {"option.detection.high": "good"},
            35,
            (15, {"scores": {"severity": 100, "occurrence": 2, "detection": 50}}),
        ),
    ],
)
def test_each_public_worksheet_imports_through_the_preview_once(upload, fmea, name, corrections, count, sample):
    for _ in range(2):
        preview = upload(table(fmea), (PUBLIC / "worksheets" / name).read_bytes(), **corrections)
        assert "problems" not in preview.context, preview.context["problems"]
        failures = stored(fmea)["failures"]
        assert len(failures) == count
    assert failures[sample[0]].items() >= sample[1].items()
    assert name == "openventilator.xlsx" or all(failure["element"] for failure in failures)


def test_importing_ratings_twice_adds_nothing(upload, fmea, work):
    for _ in range(2):
        upload(table(fmea), (CASES / "crossing" / "ratings.csv").read_bytes())
    upload(table(fmea, "comparisons"), (CASES / "crossing" / "pairwise.csv").read_bytes())
    assert (Answer.objects.count(), Expert.objects.count(), len(stored(fmea)["failures"])) == (243, 3, 27)
    assert work().result["failures"]["13"]["closeness"] == pytest.approx(0.11636151)


def test_one_bad_cell_stops_the_whole_import_and_all_are_named(upload, fmea):
    preview = upload(table(fmea), b"failure,expert,severity\na,E1,H\nb,E1,big\nc,E1,M\nd,E1,wee")
    assert [problem.place for problem in preview.context["problems"]] == [
        f"sheet, row {n}, column C (severity)" for n in (3, 5)
    ]
    assert (stored(fmea)["failures"], Expert.objects.count()) == ([], 0)


def test_a_doubt_is_put_to_the_user_who_settles_it(upload, fmea):
    sheet = b"failure,S,O,S,O\na,9,8,2,1"
    assert "Choose the column" in upload(table(fmea), sheet).text
    upload(table(fmea), sheet, **{"column.severity": "@D", "column.occurrence": "@E"})
    assert stored(fmea)["failures"][0]["scores"] == {"severity": 2, "occurrence": 1}


def test_nothing_is_imported_unseen(pages, fmea):
    pages.post(table(fmea), {"pasted": "failure\tS\na\t3", "import": "yes", "digest": "of another file"})
    assert stored(fmea)["failures"] == []


def test_a_sheet_that_changes_a_rated_scale_asks_first(upload, fmea):
    upload(table(fmea), b"id,expert,severity\n1,E1,H")
    assert upload(table(fmea), b"id,severity\n1,7").context["unconfirmed"]
    assert freeze_panel(fmea.questionnaire).answers


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize("kind", SLUGS)
def test_every_table_of_every_example_reads_back_the_same(kind, extension, example, upload, pages):
    analysis = example(kind)
    before = stored(analysis), Answer.objects.count(), list(Expert.objects.values())
    paths = {
        table(analysis, s.key): table(analysis, s.key)[:-1]
        for s in sheets_of(analysis, analysis.study.memberships.get())
        if list(s.export())[1:]  # a header alone is refused, lest it empty a table
    }
    if analysis.study.experts.exists():
        paths[f"/studies/{analysis.study_id}/experts/import/"] = f"/studies/{analysis.study_id}/experts"
    for into, out_of in paths.items():
        preview = upload(into, pages.get(f"{out_of}.{extension}").content)
        assert "problems" not in preview.context, preview.context["problems"]
    assert (stored(analysis), Answer.objects.count(), list(Expert.objects.values())) == before


def test_events_and_a_column_for_each_expert_come_in_through_the_api(api, analysis, work):
    def post(key, text, **more):
        data = {"file": SimpleUploadedFile("f.csv", text.encode()), **more}
        return api.post(f"/api/v1/analyses/{analysis.pk}/tables/{key}/", data, format="multipart")

    events = "Event;Name;Chance;Source;Gate\nC;Frost;0,5;Log;Derailment"
    layout = json.dumps({"columns": {"probability": "Chance"}})
    assert post("events", events, layout=layout, dry_run=True).data["summary"].startswith("1 new event")
    assert "C" not in stored(analysis)["events"]
    post("events", events, layout=layout)
    assert "asks nothing about “C”" in post("ratings", "event,Ann\nC,M").text
    post("ratings", "event,Ann,Bo\nA,M,M\nb,moderate,")
    assert work().result["probability"] == pytest.approx(1 - 0.5 * 0.999**2)


def test_an_expert_answers_in_a_personal_workbook_with_drop_downs(pages, upload, invitations, analysis):
    own, other = (f"/experts/{invitation.expert_id}/questionnaire" for invitation in invitations)
    book = load_workbook(io.BytesIO(pages.get(f"{own}.xlsx").content))
    sheet = book["Questions"]
    menu = sheet.data_validations.dataValidation[0]
    options = [row[0].value for row in book["Terms"][menu.formula1.split("!")[1].replace("$", "")]]
    assert ("E2" in menu.sqref, options[3], options[-1]) == (True, "Moderate", "can't judge")
    sheet["E2"], sheet["F2"], sheet["E3"] = options[3], "Old rail", options[-1]
    book.save(filled := io.BytesIO())
    assert "questionnaire of E1, not of E2" in upload(f"{other}/", filled.getvalue()).text
    upload(f"{own}/", filled.getvalue())
    panel = freeze_panel(analysis.questionnaire)
    assert (panel.answers, panel.reasons) == ({"A": {"E1": "M"}, "B": {"E1": None}}, {"A": {"E1": "Old rail"}})


def test_an_old_questionnaire_does_not_undo_a_newer_answer(analysis, invitations, rate, pages, upload):
    rate(invitations[0], A="L", B="L")
    path = f"/experts/{invitations[0].expert_id}/questionnaire"
    book = load_workbook(io.BytesIO(pages.get(f"{path}.xlsx").content))
    book["Questions"]["E3"] = "High"
    book.save(filled := io.BytesIO())
    rate(invitations[0], A="VH")
    upload(f"{path}/", filled.getvalue())
    assert freeze_panel(analysis.questionnaire).answers == {"A": {"E1": "VH"}, "B": {"E1": "H"}}
