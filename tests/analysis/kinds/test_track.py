import math

import pytest

from tests.support import CASES, json_of

TRACK = CASES / "track"
EXPECTED, MODEL = json_of(TRACK / "expected.json"), json_of(TRACK / "rail-breaks.json")
QUALITY = TRACK / "published-quality.csv"


def with_ndt(**changes):
    return MODEL | {"ndt": MODEL["ndt"] | changes}


@pytest.fixture
def breaks(analyse, file):
    return lambda model, *options, n=5_000: analyse(
        "rail-breaks", file("m.json", model), "--histories", n, *options, "--json"
    )


@pytest.mark.parametrize(("interval", "key"), [(12, "undetected_break"), (6, "undetected_break_ndt_every_6")])
def test_p1_agrees_with_the_integral(breaks, interval, key):
    found = breaks(with_ndt(interval=interval), n=100_000).result["undetected_break"]
    for mgt, p in EXPECTED[key].items():
        assert found[mgt]["mean"] == pytest.approx(p, abs=3.5 * math.sqrt(p / 100_000))
        assert found[mgt]["low"] <= found[mgt]["mean"] < found[mgt]["high"]


def test_each_location_is_repaired_once_and_new_welds_add_to_that(breaks):
    developed = sum(d["locations"] * -math.expm1(-((300 / d["scale"]) ** d["shape"])) for d in MODEL["defects"])
    thorough = with_ndt(defect_detection=1)  # so that the last inspection, at 300 MGT, leaves nothing
    repairs = breaks(thorough).result["expected"]["repairs"]["mean"]
    assert repairs == pytest.approx(developed, abs=0.3)
    assert breaks(thorough | {"repairs_add_welds": True}).result["expected"]["repairs"]["low"] > repairs + 1


def test_a_state_that_no_history_shows_still_has_an_interval(analyse, file):
    model = file("m.json", MODEL | {"track_circuit_detection": 1 - 1e-9})
    assert "under " in analyse("rail-breaks", model, "--histories", 1_000).out.splitlines()[0]


def test_longer_rails_have_fewer_welds_and_a_lower_risk(breaks):
    result = breaks(
        MODEL | {"section_length": 10_000, "rail_length": 320, "alternative": {"rail_length": 420}}, n=50_000
    ).result
    assert result["locations"]["UIC 421"]["count"] == 32
    assert result["alternative"]["difference"]["high"] < 0


def test_the_cheapest_plan_that_meets_the_target_is_named(breaks):
    result = breaks(with_ndt(sweep=[3, 6, 24], cost=1_000), "--target", 0.001, n=20_000).result
    assert [plan["meets_target"] for plan in result["plans"]] == [True, True, False]
    assert [plan["cost_per_year"]["mean"] for plan in result["plans"]] == pytest.approx([8_000, 4_000, 1_000])
    assert result["recommended"] == 1


def test_a_precision_is_reached(breaks):
    mean = breaks(MODEL, "--precision", "10%", n=10**6).result["window"]["mean"]
    assert 0.03 < (mean["high"] - mean["low"]) / 2 / mean["mean"] <= 0.1


def test_locations_follow_from_an_inspection_log(breaks, file):
    model = MODEL | {"defects": [{"name": "Squat", "scale": 200, "shape": 2}]}
    log = file("log.csv", "MGT,Defect,Found\n50,Squat,9\n100,squat,18\n")
    assert breaks(model, "--log", log).result["locations"]["Squat"]["count"] == round(30 / (1 - math.exp(-0.25)))


@pytest.mark.parametrize(
    ("model", "complaint"),
    [
        (with_ndt(interval=0), "ndt.interval"),
        (with_ndt(defect_detection=1.2), "ndt.defect_detection: A probability lies between 0 and 1"),
        (with_ndt(sweep=list(range(1, 40))) | {"visual": MODEL["visual"] | {"sweep": [1, 2]}}, "78 plans"),
        (MODEL | {"repairs_add_welds": True, "horizon": 100_000}, "grows without bound"),
        (MODEL | {"defects": []}, "no defect types"),
    ],
)
def test_a_bad_rail_model_is_refused_by_name(breaks, model, complaint):
    run = breaks(model)
    assert (run.code, complaint in run.err) == (2, True), run.err


def test_a_run_past_the_budget_is_refused_at_once(breaks):
    assert "pass the budget" in breaks(MODEL, n=10**9).err


@pytest.mark.parametrize("interval", ["24", "12", "6"])
def test_the_quality_fit_the_tampings_and_the_shares_reproduce(analyse, interval):
    options = ("--start-scatter", 0, "--slope-scatter", 0, "--window", 250, 300, "--interval", interval, "--json")
    result = analyse("track-quality", QUALITY, *options).result
    assert {key: result["quality_fit"][key] for key in EXPECTED["quality_fit"]} == pytest.approx(
        EXPECTED["quality_fit"]
    )
    assert result["window"]["mean"]["mean"] == pytest.approx(
        EXPECTED["share_below_82_in_250_300_without_scatter"][interval]
    )
    assert interval != "24" or result["first_tampings"][:3] == EXPECTED["first_tampings"]


def test_q_follows_from_the_two_standard_deviations(analyse, file):
    sheet = file("q.csv", "MGT;σH;σS\n10;0,6;0,9\n20;0,7;1,05\n30;0,8;1,2\n")
    fit = analyse("track-quality", sheet, "--sigma-h-limit", 1, "--sigma-s-limit", 1.5, "--json").result["quality_fit"]
    assert (fit["start"], fit["loss_per_mgt"]) == pytest.approx((100, 1))


@pytest.mark.parametrize(
    ("rows", "complaint"), [("10,95\n20,90", "Too few measurements"), ("10,90\n20,91\n30,92", "never declines")]
)
def test_measurements_that_show_no_decline_are_refused(analyse, file, rows, complaint):
    assert complaint in analyse("track-quality", file("q.csv", f"mgt,q\n{rows}\n")).err
