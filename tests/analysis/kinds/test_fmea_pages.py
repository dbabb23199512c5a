import pytest
from rest_framework.test import APIClient

from analysis.models import Analysis
from analysis.pages.conflicts import seen
from analysis.services.analyses import create_analysis, save_model
from elicitation.services import answers, panels
from elicitation.sheets.ratings import Ratings
from tests.support import form_values

SCORED = [
    {"id": str(n), "failure": f"F{n}", "scores": {"severity": t, "occurrence": "M", "detection": "L"}}
    for n, t in enumerate("HL", 1)
]


@pytest.fixture
def analysis(study):
    return create_analysis(Analysis(study=study, kind="fmea", name="Crossing", model={"failures": SCORED}))


@pytest.fixture
def edit(pages, analysis):
    def edit(action, changes, **options):
        path = f"/analyses/{analysis.pk}/model/?part={'failures' if action == 'failures' else 'criteria'}"
        page = pages.get(path)
        data = form_values(page.context[action]) | {"action": action, "version": page.context["analysis"].version}
        response = pages.post(path, data | changes, **options)
        analysis.refresh_from_db()
        return response

    return edit


def test_rows_are_changed_added_and_deleted_in_the_grid(edit, analysis):
    edit(
        "failures",
        {"failures-0-delete": "on", "failures-1-1": "Barrier", "failures-3-2": "Stuck", "failures-3-6": "very high"},
    )
    rows = [(f["id"], f["element"], f["failure"], f["scores"]["severity"]) for f in analysis.model["failures"]]
    assert rows == [("2", "Barrier", "F2", "L"), ("3", "Barrier", "Stuck", "VH")]


def test_a_bad_cell_is_marked_and_the_rest_stays_as_typed(edit, analysis):
    response = edit("failures", {"failures-0-6": "grave", "failures-2-2": "Just typed"})
    assert list(response.context["failures"].errors) == ["0-6"]
    assert "Just typed" in response.text
    assert "Duplicate id: “2”" in edit("failures", {"failures-0-0": "2"}).text


def test_scores_and_answers_follow_a_renamed_criterion(edit, analysis):
    answers.record_ratings(analysis.questionnaire, Ratings({"1\tdetection": {"E1": "H"}}), None)
    edit("criteria", {"criteria-2-0": "hiddenness", "criteria-3-0": "ease of repair", "criteria-3-2": "benefit"})
    assert analysis.model["criteria"][3]["direction"] == "benefit"
    assert analysis.model["failures"][0]["scores"]["hiddenness"] == "L"
    assert panels.freeze_panel(analysis.questionnaire).answers == {"1\thiddenness": {"E1": "H"}}


def test_the_consistency_ratio_is_live_and_saves_nothing(edit, analysis):
    circular = {"pair-0": 9.0, "pair-1": 1 / 9, "pair-2": 9.0}
    assert "contradict each other" in edit("pairwise", circular, headers={"HX-Request": "true"}).text
    assert analysis.model["comparisons"] == []
    edit("pairwise", {"pair-0": 3.0, "pair-1": 2.0, "pair-2": 0.5})
    assert [c["ratio"] for c in analysis.model["comparisons"]] == [3, 2, 0.5]


def test_rated_weights_give_the_paper_s_table_5(analysis, work):
    save_model(analysis, analysis.model | {"weighting": "rated"}, 1)
    table_5 = {"severity": ["VH", "VH", "H"], "occurrence": ["M", "M", "L"], "detection": ["M", "H", "M"]}
    ratings = Ratings({name: dict(zip("ABC", terms, strict=True)) for name, terms in table_5.items()})
    answers.record_ratings(analysis.questionnaire, ratings, None)
    assert list(work().result["stated_weights"].values()) == pytest.approx([0.81, 0.39, 0.61], abs=0.005)


def test_a_panel_s_comparisons_combine_by_geometric_mean_and_each_expert_hears_of_their_own(
    analysis, invitations, work, client
):
    save_model(analysis, analysis.model | {"weighting": "panel-pairwise"}, 1)
    assert "Severity, clearly more" in client.get(invitations[0].path).text
    pairs = analysis.questionnaire.questions.filter(scale__key="comparison")
    advice = []
    for invitation, values in zip(invitations, (["9", "9", "1"], ["1", "1", "1"]), strict=True):
        api = APIClient(headers={"Authorization": f"Bearer {invitation.token}"})
        for question, value in zip(pairs, values, strict=True):
            advice.append(
                api.post("/api/v1/respond/answers/", {"question": question.pk, "value": value}).data["advice"]
            )
        answers.submit(invitation)
    assert [bool(text) for text in advice] == [False, False, True] * 2
    assert list(work().result["weights"].values()) == pytest.approx([0.6, 0.2, 0.2])


def test_a_rating_takes_the_place_of_the_worksheet_s_score_and_stays_from_viewers(
    analysis, work, viewer, pages_of, pages
):
    ratings = Ratings({"2\tseverity": {"E1": "VH"}}, {"2\tseverity": {"E1": "Seen myself"}})
    answers.record_ratings(analysis.questionnaire, ratings, None)
    run = work()
    assert (run.result["failures"]["2"]["rank"], run.result["failures"]["2"]["pooled"][0]) == (1, [0.75, 1, 1])
    steps = f"/runs/{run.pk}/tables/steps/"
    assert ("Seen myself" in pages.get(steps).text, "Seen myself" in pages_of(viewer).get(steps).text) == (True, False)


def test_the_ranking_filters_by_element_and_sorts(example, pages):
    run = example("fmea").current_run
    shown = pages.get(f"/runs/{run.pk}/tables/ranking/", {"pick": "=LC control system", "sort": "-2"}).context["shown"]
    assert {row[2]["text"] for row in shown.rows()} == {"LC control system"}
    ids = [int(row[1]["text"]) for row in shown.rows()]
    assert ids == sorted(ids, reverse=True)


def test_after_a_conflict_a_change_stays_with_its_row_and_the_other_s_changes_stay(pages, analysis):
    path = f"/analyses/{analysis.pk}/model/"

    def posting(page, **changes):
        form, version = page.context["failures"], page.context["analysis"].version
        return form_values(form) | {"action": "failures", "version": version, "seen": seen(form)} | changes

    mine = posting(pages.get(path), **{"failures-1-3": "Frost", "failures-0-3": "Rust"})
    save_model(analysis, {"failures": [SCORED[1] | {"effect": "Theirs"}]}, 1)
    refused = pages.post(path, mine)
    assert "You also typed “Rust”" in refused.text
    pages.post(path, posting(refused))
    analysis.refresh_from_db()
    assert [(f["id"], f["cause"], f["effect"]) for f in analysis.model["failures"]] == [("2", "Frost", "Theirs")]
