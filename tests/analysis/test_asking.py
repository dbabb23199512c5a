"""The kinds of question that a tree can ask, and which of them matter."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from analysis.kinds import kind_named
from analysis.methods.sampling import trapezoidal
from analysis.models import Analysis
from analysis.services.analyses import save_model
from elicitation.errors import InputError
from elicitation.methods.aggregation import aggregate
from elicitation.methods.conversion import onisawa
from elicitation.methods.fuzzy import Trapezoid
from elicitation.methods.panel import Panel
from elicitation.methods.standard_scales import STANDARD
from elicitation.services.answers import record_ratings, save_answer
from elicitation.sheets.ratings import Ratings
from tests.support import PUBLIC, json_of, needs_public, two_causes


@needs_public
@pytest.mark.parametrize("agreement", ["plain", "weighted"])
def test_the_trapezoidal_example_gives_its_recomputed_values(agreement):
    example = json_of(PUBLIC / "worked-examples" / "trapezoidal-sam-onisawa.json")
    for beta, expected in example[f"recomputed_{agreement}_agreement"].items():
        found = aggregate(
            list(map(Trapezoid, example["opinions"])),
            example["expert_weights"],
            float(beta),
            "t-norm",
            agreement == "weighted",
        )
        assert [*found.agreements, *found.coefficients, *found.pooled] == pytest.approx(
            [*expected["agreement"], *expected["CC"], *expected["aggregate"]], abs=1e-6
        )
        assert (found.pooled.possibility, onisawa(found.pooled.possibility)) == pytest.approx(
            (expected["FPS"], expected["probability"]), rel=1e-5
        )


def test_triangles_pool_to_their_centroid_and_convert_by_onisawa(analyse, file):
    ratings = file("r.csv", "event,E1,E2\nA,RL,RH\nB,M,M\n")
    result = analyse(
        "fault-tree", file("m.json", two_causes()), "--ratings", ratings, "--scale", "triangles", "--json"
    ).result
    assert result["probability"] == pytest.approx(1 - (1 - 10**-2.301) ** 2)


@pytest.mark.parametrize("corners", [(0.2, 0.3, 0.4, 0.9), (0, 0, 0.1, 0.2), (0.1, 0.2, 0.2, 0.3), (0.8, 0.9, 1, 1)])
def test_a_trapezoid_s_quantiles_equal_scipy_s(corners):
    (a, b, c, d), u = corners, np.linspace(0.01, 0.99, 50)
    assert trapezoidal(u, *corners) == pytest.approx(
        stats.trapezoid((b - a) / (d - a), (c - a) / (d - a), a, d - a).ppf(u)
    )


def solve(model, answers, kind="fault-tree"):
    panel = Panel(experts=[{"code": code} for code in ("E1", "E2")], answers=answers, scales=STANDARD)
    return kind_named(kind).run(kind_named(kind).schema.parse(model), panel)


@pytest.mark.parametrize(
    ("asked_as", "probability"), [("probability", lambda x: x), ("rate", lambda x: 1 - math.exp(-x))]
)
def test_quantiles_feed_an_event_with_their_mixture_s_mean_and_spread(asked_as, probability):
    answers = {"A": {"E1": [1e-3, 1e-2, 1e-1], "E2": [1e-2, 2e-2, 4e-2]}}
    result = solve(two_causes(events={"A": {"asked_as": asked_as}, "B": {"probability": 0}}), answers)
    levels, ends = [0, 0.05, 0.5, 0.95, 1], (-3.2, -0.8)  # the range of the logarithms, widened by a tenth
    means = [
        integrate.quad(
            lambda u, own=own: probability(10 ** np.interp(u, levels, [ends[0], *np.log10(own), ends[1]])),
            0,
            1,
            points=levels,
        )[0]
        for own in answers["A"].values()
    ]
    assert result["probability"] == pytest.approx(np.mean(means))
    assert result["uncertainty"]["mean"] == pytest.approx(np.mean(means), rel=0.04)
    assert result["uncertainty"]["p50"] == pytest.approx(probability(result["events"]["A"]["quantiles"][1]), rel=0.04)


NOISY = {
    "top": "T",
    "gates": {"T": {"type": "noisy-or", "label": "Derailment", "inputs": ["A"], "asked": True}},
    "events": {"A": {"label": "Worn rail", "probability": 0.5}},
}


def test_links_and_a_leak_are_asked_in_plain_words(analysis, invitations, client, work):
    save_model(analysis, NOISY, 1)
    assert "Of 100 such cases with “Worn rail”, how many have “Derailment”?" in client.get(invitations[0].path).text
    record_ratings(analysis.questionnaire, Ratings({"T\tA": {"E1": [60, 20], "E2": [30, 0]}, "T": {"E1": [10]}}), None)
    assert work().result["probability"] == pytest.approx(1 - 0.9 * (1 - 0.5 * (0.5 + 0.3) / 2))


@pytest.mark.parametrize(
    ("subject", "value", "complaint"),
    [
        ("B", ["0,1", "0.05", "0.2"], "the 50% value, 0.05, is not above the 5% value, 0.1"),
        ("B", [0.1] * 3, "all equal"),
        ("B", [0, 0.1, 0.2], "logarithmic scale"),
        ("B", [0.1, 0.5, 2], "between 0 and 1"),
        ("B", [0.1, 0.5], "needs 3 numbers"),
        ("T", [20, 60], "swapped"),
        ("T", [120, 60], "between 0 and 100"),
    ],
)
def test_bad_numbers_are_refused_clearly(analysis, invitations, subject, value, complaint):
    gates = {"T": NOISY["gates"]["T"] | {"inputs": ["A", "B"]}}
    save_model(analysis, NOISY | {"gates": gates, "events": NOISY["events"] | {"B": {"asked_as": "probability"}}}, 1)
    with pytest.raises(InputError, match=complaint):
        save_answer(invitations[0], analysis.questionnaire.questions.filter(subject=subject).first(), value)


def test_only_disagreement_that_moves_the_result_counts_and_each_expert_is_left_out():
    gates = {"T": {"type": "or", "inputs": list("ABC")}}
    answers = {"A": {"E1": "VL", "E2": "L"}, "B": {"E1": "M", "E2": "H"}, "C": {"E1": "M", "E2": "M"}}
    result = solve({"top": "T", "gates": gates}, answers)
    assert list(result["disagreement"]) == ["B", "A"]
    assert result["disagreement"]["B"] > 0.7 > 0.01 > result["disagreement"]["A"]
    assert result["ratings"]["by_expert"]["E2"] == pytest.approx(1 - 0.999**2 * (1 - 6.9213e-6))


def test_in_an_fmea_the_disagreement_about_a_leader_matters_most():
    failures = [{"id": str(n), "scores": {"severity": "L", "occurrence": "M", "detection": "M"}} for n in range(8)]
    result = solve(
        {"failures": failures}, {"3\tseverity": {"E1": "VH", "E2": "VL"}, "5\tseverity": {"E1": "L", "E2": "L"}}, "fmea"
    )
    assert list(result["disagreement"]) == ["3\tseverity"]
    assert [first.startswith("3") for first in result["ratings"]["by_expert"].values()] == [False, True]


def test_one_call_opens_a_round_with_just_what_matters(analysis, invitations, rate, work, api):
    rate(invitations[0], A="VL", B="M")
    rate(invitations[1], A="L", B="VH")
    work()
    opened = api.post(f"/api/v1/analyses/{analysis.pk}/narrow/").data
    assert (opened["number"], opened["questions"]) == (2, [analysis.questionnaire.questions.get(subject="B").pk])


def test_the_demo_has_two_rounds_whose_results_differ(example, pages):
    study = example("calibration").study
    page = pages.get(f"/studies/{study.pk}/consensus/")
    first, second = next(runs for analysis, runs in page.context["results"] if analysis.kind == "fault-tree")
    assert first.headline["figure"] != second.headline["figure"]
    assert "carried over" in page.text
    tree = Analysis.objects.get(study=study, kind="fault-tree")
    for pick in ("X1", "T\tG1"):
        assert pages.get(tree.get_absolute_url(), {"tab": "trail", "pick": pick}).context["blocks"][0].block.rows
