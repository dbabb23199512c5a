import math

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from scipy.stats import chi2

from analysis.models import Analysis
from analysis.services.analyses import create_analysis, save_model
from elicitation.errors import InputError
from elicitation.services.answers import record_ratings
from elicitation.services.studies import save_study
from elicitation.sheets.ratings import Ratings
from tests.support import PUBLIC, json_of, needs_public

STUDIES = PUBLIC / "calibration"
EXPECTED = json_of(STUDIES / "expected.json") if PUBLIC.is_dir() else {}
TRUTH = 7341.5
ITEMS = [{"id": f"Q{n}", "question": f"Question {n}", "truth": TRUTH} for n in range(4)]
# E1's ranges hold the truth, twice on either side of the median. E2 always misses.
ANSWERS = {f"Q{n}": {"E1": [7000, 7200 + 300 * (n % 2), 8000], "E2": [1000, 1500, 2000]} for n in range(4)}


@needs_public
@pytest.mark.parametrize("name", EXPECTED)
def test_the_public_studies_reproduce_also_after_an_export(analyse, tmp_path, name):
    expected = EXPECTED[name]
    given, written = [STUDIES / expected[part] for part in ("dtt", "rls")], [tmp_path / "s.dtt", tmp_path / "s.rls"]
    run = analyse("calibration", *given, "--json")
    assert run.code == 0, run.err
    for section in ("experts", "decision_makers"):
        for id_, scores in expected[section].items():
            for key in scores.keys() - {"targets"}:
                assert run.result[section][id_][key] == pytest.approx(scores[key], rel=1e-6, abs=1e-9), (id_, key)
    for id_, quantiles in expected["decision_makers"]["global"].get("targets", {}).items():
        assert run.result["targets"][id_]["global"] == pytest.approx(quantiles, rel=1e-6)
    for path in written:
        analyse("calibration", *given, "--export", path)
    again = analyse("calibration", *written, "--json").result
    assert [e["calibration"] for e in again["experts"].values()] == pytest.approx(
        [e["calibration"] for e in run.result["experts"].values()]
    )


@pytest.fixture
def calibration(study, invitations):
    calibration = create_analysis(Analysis(study=study, kind="calibration", name="Seeds", model={"items": ITEMS}))
    record_ratings(calibration.questionnaire, Ratings(ANSWERS), None)
    return calibration


def result_of(analysis):
    return Analysis.objects.get(pk=analysis.pk).current_run.result


def test_scores_match_a_hand_calculation_and_too_few_questions_bring_a_warning(calibration, work):
    result = work().result
    masses, widths = (0.05, 0.45, 0.45, 0.05), (700, 500, 500, 6700)  # E2's, within 300 to 8,700
    assert result["experts"]["E1"]["calibration"] == pytest.approx(chi2.sf(8 * math.log(0.5 / 0.45), 3))
    assert result["experts"]["E2"]["information"] == pytest.approx(
        sum(p * math.log(p * 8400 / w) for p, w in zip(masses, widths, strict=True))
    )
    assert "rests on 4 questions" in result["warnings"][0]


def test_earned_weights_drive_ratings_in_words_and_follow_the_true_values(
    study, analysis, calibration, invitations, rate, work
):
    study.weights, study.beta = "global_optimised", 1
    save_study(study)
    rate(invitations[0], A="M", B="M")
    rate(invitations[1], A="VH", B="VH")
    work()
    result = result_of(analysis)
    assert result["probability"] == result["by_weights"]["global_optimised"] == pytest.approx(1 - 0.999**2, rel=1e-3)
    assert result["by_weights"]["equal"] > 0.005
    save_model(calibration, {"items": [item | {"truth": 1400 + 200 * (n % 2)} for n, item in enumerate(ITEMS)]}, 1)
    work()
    assert result_of(analysis)["experts"]["E2"] > 0.99


def test_an_expert_who_skipped_the_calibration_is_named(study, analysis, calibration, work):
    study.weights = "global"
    save_study(study)
    record_ratings(analysis.questionnaire, Ratings({id_: {"E1": "M", "E3": "H"} for id_ in "AB"}), None)
    work()
    assert result_of(analysis)["experts"] == {"E1": 1, "E3": 0}
    assert "E3 skipped the calibration questions" in result_of(analysis)["warnings"][0]


def test_a_true_value_reaches_no_expert_and_no_viewer(calibration, invitations, work, client, viewer, pages_of, pages):
    run, viewing, link = work(), pages_of(viewer), invitations[0]
    own = f"analyses/{calibration.pk}"
    paths = [f"/{own}/{end}" for end in ("", "?tab=questions", "model/", "model.rls", "model.dtt", "tables/items.csv")]
    paths += [
        f"/api/v1/{end}"
        for end in (f"{own}/", f"{own}/files/rls/", "questions/", f"runs/{run.pk}/", f"runs/{run.pk}/input/")
    ]
    paths += [f"/runs/{run.pk}/tables/{key}/" for key in calibration.method.builders]
    seen = [viewing.get(path) for path in paths] + [client.get(link.path), client.get(f"{link.path}review/")]
    seen.append(client.get("/api/v1/respond/", headers={"Authorization": f"Bearer {link.token}"}))
    assert not [r.request["PATH_INFO"] for r in seen if any(t in r.text for t in ("7341.5", "7,34", "7.3415"))]
    assert "7341.5" in pages.get(f"/{own}/model/").text


def test_excalibur_files_go_out_and_come_into_another_study(calibration, api, work):
    files = [
        SimpleUploadedFile(end, api.get(f"/api/v1/analyses/{calibration.pk}/files/{end}/").content)
        for end in ("rls", "dtt")
    ]
    first, study = work().result, api.post("/api/v1/studies/", {"name": "Other"}).data["id"]
    other = api.post("/api/v1/analyses/", {"study": study, "kind": "calibration", "name": "n"}).data["id"]
    assert api.post(f"/api/v1/analyses/{other}/files/", {"file": files}, format="multipart").status_code == 200
    assert work().result["experts"] == first["experts"]


def test_a_study_has_one_set_of_calibration_questions(study, calibration):
    with pytest.raises(InputError, match="one set of calibration questions"):
        create_analysis(Analysis(study=study, kind="calibration", name="More", model={"items": ITEMS}))


def test_a_file_with_quantiles_out_of_order_names_the_expert_and_the_item(analyse, file):
    answers = file(
        "a.dtt", "* CLASS ASCII OUTPUT FILE. NQ= 3 QU= 5 50 95\n    1       E1    1             Q1 UNI 3 2 4\n"
    )
    assert (
        "expert E1, item Q1: The values must rise"
        in analyse("calibration", answers, file("t.rls", "    1             Q1 2.5 UNI\n")).err
    )
