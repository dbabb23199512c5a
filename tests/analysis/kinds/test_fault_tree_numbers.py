"""Models of failure, common causes and uncertainty, against closed forms."""

import math
from statistics import NormalDist

import pytest

from analysis.models import Analysis, Run
from analysis.services import results, runs
from analysis.services.analyses import create_analysis
from tests.support import CASES, two_causes


def tree(type_="or", **events):
    return {"top": "T", "gates": {"T": {"type": type_, "inputs": list(events)}}, "events": events}


@pytest.fixture
def solve(analyse, file):
    return lambda model, *options: analyse("fault-tree", file("m.json", model), *options, "--json")


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        ({"rate": 1e-3}, 1 - math.exp(-0.25)),
        ({"rate": 1e-22}, 2.5e-20),
        ({"rate": 1e-3, "repair_rate": 9e-3}, 0.1 * (1 - math.exp(-2.5))),
        ({"rate": 1e-3, "test_interval": 100, "first_test": 20}, 1 - math.exp(-0.03)),
        ({"weibull_scale": 400, "weibull_shape": 2, "weibull_shift": 50}, 1 - math.exp(-0.25)),
        ({"probability": "beta(1, 9) * 2 - uniform(0, 0.1)"}, 0.15),
        ({"house": True}, 1),
    ],
)
def test_each_model_of_failure_gives_its_closed_form(solve, event, expected):
    assert solve(tree(A=event), "--mission-time", 250).result["probability"] == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_tested_component_peaks_before_each_test_and_averages_half_of_that(solve):
    result = solve(tree(A={"rate": 1e-7, "test_interval": 730}), "--mission-time", 7301).result
    assert (result["curve"]["peak"], result["curve"]["mean"]) == pytest.approx((7.3e-5, 3.65e-5), rel=1e-3)
    assert result["risk_level"] is None


def test_a_rating_is_per_year_and_follows_the_mission_time(analyse, file):
    ratings = file("r.csv", "event,E1\nA,M\nB,M\n")
    run = analyse("fault-tree", file("m.json", two_causes()), "--ratings", ratings, "--mission-time", 17520, "--json")
    assert run.result["probability"] == pytest.approx(1 - 0.999**4)


def test_a_common_cause_defeats_redundancy(solve):
    group = {"members": ["A", "B"], "probability": 0.01, "factors": [0.1]}
    result = solve(tree("and", A={}, B={}) | {"common_causes": {"pumps": group}}, "--cut-sets").result
    assert result["probability"] == pytest.approx(1 - 0.999 * (1 - 0.009**2))
    assert [each["events"] for each in result["cut_sets"]] == [["[A B]"], ["[A]", "[B]"]]


def test_a_lognormal_has_its_error_factor_and_a_shared_parameter_is_drawn_once(solve):
    sigma = math.log(3) / NormalDist().inv_cdf(0.95)
    median = 1e-3 * math.exp(-(sigma**2) / 2)
    model = tree("and", A={"probability": "lambda"}, B={"probability": "lambda"})
    found = solve(model | {"parameters": {"lambda": "lognormal(1e-3, 3)"}}, "--samples", 40_000).result["uncertainty"]
    assert [found[key] for key in ("p05", "p50", "p95")] == pytest.approx(
        [(median * f) ** 2 for f in (1 / 3, 1, 3)], rel=0.05
    )
    assert [source["id"] for source in found["sources"]] == ["lambda"]


def test_each_input_gets_its_share_of_the_variance(solve):
    events = {"A": "uniform(0, 3e-4)", "B": "normal(1e-3, 1e-4)", "C": "gamma(25, 1e-5)", "D": "beta(4, 99996)"}
    variances = {"B": 1e-8, "A": 7.5e-9, "C": 2.5e-9, "D": 4e-10}
    found = solve(tree(**{id_: {"probability": text} for id_, text in events.items()}), "--samples", 40_000).result[
        "uncertainty"
    ]
    shares = {id_: variance / sum(variances.values()) for id_, variance in variances.items()}
    assert {source["id"]: source["share"] for source in found["sources"]} == pytest.approx(shares, abs=0.02)
    assert (found["mean"], sum(found["histogram"]["shares"])) == pytest.approx((1.44e-3, 1), rel=0.01)


def test_disagreement_widens_the_result_and_each_expert_has_their_share_of_the_draws(analyse, file):
    model, ratings = file("m.json", tree(A={})), file("r.csv", "event,E1,E2\nA,VL,VH\n")
    found = analyse("fault-tree", model, "--ratings", ratings, "--samples", 20_000, "--json").result["uncertainty"]
    assert found["levels"]["very low"] == pytest.approx(0.5, abs=0.015)
    assert found["p05"] < 1e-5 < 0.1 < found["p95"]


def test_both_solvers_give_the_yard_the_same_result(analyse):
    yard = (
        CASES / "yard" / "model.json",
        "--ratings",
        CASES / "yard" / "ratings.csv",
        "--evidence",
        "M5=yes",
        "--json",
    )
    ours, theirs = (analyse("fault-tree", *yard, "--solver", solver).result for solver in ("diagram", "tables"))
    for section in ("events", "gates"):
        for id_, node in theirs[section].items():
            assert ours[section][id_] | {"aggregate": 0} == pytest.approx(node | {"aggregate": 0})


def chain(length):
    """Alternating gates, of which the first and the last share an event, so that nothing merges or splits off."""
    gates = {f"G{n}": {"type": ("or", "and")[n % 2], "inputs": [f"G{n + 1}", f"X{n}"]} for n in range(length)}
    gates[f"G{length}"] = {"type": "or", "inputs": ["X0"]}
    return {"top": "G0", "gates": gates, "events": {f"X{n}": {"probability": 0.5} for n in range(length)}}


def test_a_chain_of_5000_gates_is_solved(solve):
    result = solve(chain(5_000), "--cut-sets").result
    assert (result["probability"], result["cut_set_count"]) == (pytest.approx(2 / 3), 2_500)


def test_the_probability_never_waits_for_the_cut_sets(study, manager, work, monkeypatch):
    monkeypatch.setattr("analysis.kinds.fault_tree.compute.QUICK_NODES", 10)
    model = tree("atleast", **{f"X{n}": {"probability": 0.5} for n in range(21)})
    model["gates"]["T"]["k"] = 11
    first = runs.start_run(create_analysis(Analysis(study=study, kind="fault-tree", name="n", model=model)), manager)
    second = work()
    first.refresh_from_db()
    assert (first.result["probability"], first.result["cut_set_count"]) == (pytest.approx(0.5), None)
    assert "A later run" in results.block_of(first, "cut_sets", True).reading
    assert (second.follows, second.status) == (first, "queued")
    assert work().result["cut_set_count"] == math.comb(21, 11)
    assert (Run.objects.count(), Analysis.objects.get().current_run) == (2, second)


@pytest.mark.parametrize(
    ("model", "complaint"),
    [
        (tree(A={"rate": -1}), "events.A: “exponential” needs no negative value"),
        (tree(A={"rate": 1, "probability": 0.1}), "No model of failure takes just probability and rate"),
        (tree(A={"probability": "lognormal(0.1, 0.5)"}), "an error factor of 1 or more"),
        (tree(A={"probability": "2 * q"}), "There is no parameter “q”"),
        (tree(A={"probability": "1 / 0"}), "comes to inf"),
        (tree(A={"probability": "open('x')"}), "cannot be read"),
        (tree(A={"probability": "p"}) | {"parameters": {"p": "q", "q": "p"}}, "form a cycle"),
        (
            tree(A={}, B={})
            | {
                "common_causes": {
                    "g": {"model": "alpha", "members": ["A", "B"], "probability": 0.1, "factors": [0.5, 0.1]}
                }
            },
            "must add up to 1",
        ),
    ],
)
def test_bad_numbers_are_refused_by_name(solve, model, complaint):
    assert complaint in solve(model).err
