"""What every kind's dashboard is held to."""

import csv
import io

import plotly.graph_objects as go
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.kinds import SLUGS
from analysis.models import Analysis
from analysis.services import results
from analysis.services.analyses import create_analysis
from elicitation.models import Study
from elicitation.services.answers import record_ratings
from elicitation.services.studies import create_study
from elicitation.sheets.ratings import Ratings
from tests.support import two_causes, without_tokens


@pytest.mark.parametrize("kind", SLUGS)
def test_every_page_shows_and_every_chart_is_valid_plotly_with_a_download(kind, example, pages):
    analysis = example(kind)
    run = analysis.current_run
    for path in (
        "/",
        f"/methods/{kind}/",
        f"/runs/{run.pk}/",
        *(f"/analyses/{analysis.pk}/{p}/" for p in ("model", "runs")),
    ):
        assert pages.get(path).status_code == 200
    for tab in analysis.method.tabs:
        for shown in pages.get(analysis.get_absolute_url(), {"tab": tab.key}).context["blocks"]:
            assert shown.block.reading
            go.Figure(shown.block.figure)
            assert pages.get(shown.link(sort=-1)).status_code == 200
            text = pages.get(f"/runs/{run.pk}/tables/{shown.key}.csv").content.decode("utf-8-sig")
            assert len(list(csv.reader(io.StringIO(text)))) == len(shown.block.rows) + 1


@pytest.mark.parametrize("kind", SLUGS)
def test_a_blank_analysis_has_an_editor_and_never_crashes_a_run(kind, study, pages, work):
    editor = pages.post(f"/studies/{study.pk}/analyses/new/", {"name": "New", "kind": kind}, follow=True)
    assert editor.status_code == 200
    pages.post(f"/analyses/{study.analyses.get().pk}/runs/")
    assert "fault of its own" not in work().error
    assert pages.get(study.analyses.get().get_absolute_url()).status_code == 200


def test_the_yard_example_gives_the_expected_result_and_has_an_expert_yet_to_answer(example):
    analysis = example("fault-tree")
    assert analysis.current_run.result["probability"] == pytest.approx(0.03162395, rel=1e-6)
    assert "Example data" in analysis.note
    assert analysis.study.experts.filter(answers=None).count() == 1


def test_the_tornado_takes_any_spread(invitations, rate, work):
    rate(invitations[0], A="M", B="M")
    name, value, lowered, raised, _ = results.block_of(work(), "tornado", True, "50").rows[0]
    assert (name, value) == ("A Broken rail", pytest.approx(1e-3))
    assert (lowered, raised) == pytest.approx((1 - 0.999 * 0.9995, 1 - 0.999 * 0.9985))


def test_a_viewer_sees_no_individual_rating_anywhere(
    analysis, invitations, rate, work, viewer, pages_of, api_of, pages
):
    record_ratings(
        analysis.questionnaire,
        Ratings({"A": {"E1": "RH", "E2": "L"}, "B": {"E1": "M"}}, {"A": {"E1": "Seen myself"}}),
        None,
    )
    run, viewing = work(), pages_of(viewer)
    assert "Seen myself" in pages.get(f"/runs/{run.pk}/tables/trail.csv").text
    assert "ratings" not in api_of(viewer).get(f"/api/v1/runs/{run.pk}/").data["result"]
    for key in analysis.method.builders:
        for path in (f"/runs/{run.pk}/tables/{key}/", f"/runs/{run.pk}/tables/{key}.csv"):
            page = without_tokens(viewing.get(path))
            assert not any(secret in page for secret in ("Seen myself", "Reasonably high", "RH")), path


def test_users_text_stays_text_in_pages_charts_and_downloads(study, pages, work):
    events = {"A": {"label": "<img src=x>", "probability": 0.1}, "B": {"label": "=1+1", "probability": 0.1}}
    analysis = create_analysis(Analysis(study=study, kind="fault-tree", name="n", model=two_causes(events=events)))
    pages.post(f"/analyses/{analysis.pk}/runs/")
    run = work()
    assert "<img src=x>" not in pages.get(analysis.get_absolute_url()).text
    assert "A &lt;img src=x&gt;" in results.block_of(run, "drivers", True).figure["layout"]["yaxis"]["ticktext"]
    assert "B,'=1+1" in pages.get(f"/runs/{run.pk}/tables/drivers.csv").text


def test_pages_make_as_many_queries_for_280_events_as_for_28(manager, pages, work):
    def queries(size):
        study = create_study(Study(name="Yard"), manager)
        events = [f"X{n}" for n in range(size)]
        model = {"top": "T", "gates": {"T": {"type": "or", "inputs": events}}}
        analysis = create_analysis(Analysis(study=study, kind="fault-tree", name="n", model=model))
        record_ratings(analysis.questionnaire, Ratings({id_: {"E1": "L", "E2": "M"} for id_ in events}), manager)
        assert work().status == "succeeded"
        invitation = study.rounds.get().invitations.first()
        paths = ["/", invitation.path, f"{invitation.path}review/", f"/experts/{invitation.expert_id}/answers/"]
        paths += [f"/studies/{study.pk}/{page}" for page in ("", "panel/", "rounds/")]
        paths += [
            f"/analyses/{analysis.pk}/{page}"
            for page in ("model/", "status/", *(f"?tab={t.key}" for t in analysis.method.tabs))
        ]
        counts = []
        for path in paths:
            with CaptureQueriesContext(connection) as captured:
                assert pages.get(path).status_code == 200
            counts.append(len(captured))
        return counts

    assert queries(28) == queries(280)
