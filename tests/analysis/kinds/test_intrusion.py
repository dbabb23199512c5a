import math
import random
from statistics import NormalDist, correlation, fmean

import numpy as np
import pytest
import statsmodels.api as sm

from tests.support import CASES, json_of, rows_of

CASE = CASES / "intrusion"
RECORDS = CASE / "synthetic-records.csv"
TRAIN = ("--speed", 60, "--weight", 5400, "--wagons", 70, "--locomotives", 2)


def published(speed, weight, wagons, residuals):
    load = weight / 69 / wagons - 1 / 3
    units = (1 + math.exp(-6.04 + 1.01 * load + 0.68 * math.log(speed) + 1.48 * math.log(r)) for r in residuals)
    return fmean(NormalDist().cdf(-2.43 + 1.87 * load + 0.19 * c) for c in units)


@pytest.fixture
def calculate(analyse):
    return lambda *options: analyse("intrusion", *TRAIN, "--json", *options).result


def test_the_published_example_gives_0_822(calculate):
    assert calculate()["probability"] == pytest.approx(
        json_of(CASE / "expected.json")["published_example"]["probability"]
    )


def test_a_known_position_and_a_single_track_are_honoured(calculate):
    assert calculate("--position", 70)["probability"] == pytest.approx(published(60, 5400, 70, [3]))
    assert calculate("--single-track")["probability"] == 0


def test_the_highest_speed_is_the_last_that_keeps_the_limit(calculate):
    speed = calculate("--limit", 0.7)["highest_speed"]
    assert published(speed, 5400, 70, range(1, 73)) <= 0.7 < published(speed + 0.1, 5400, 70, range(1, 73))
    assert calculate("--limit", 0.05)["highest_speed"] is None


def test_own_coefficients_for_the_derailed_units_are_used(calculate):
    expected = NormalDist().cdf(-2.43 + 1.87 * (5400 / 69 / 70 - 1 / 3) + 0.19 * 2)
    assert calculate("--units", 0, 0, 0, 0)["probability"] == pytest.approx(expected)


def test_a_sheet_of_trains_is_scored_and_odd_loads_are_named(analyse, file):
    rng = random.Random(1)
    trains = [
        (rng.randint(5, 120), n * rng.randint(24, 90), n, rng.randint(0, 3)) for n in rng.sample(range(1, 90), 20)
    ]
    trains.append((50, 9000, 10, 1))
    text = "Speed (km/h);Weight, t;Cars;Locos\n" + "\n".join(";".join(map(str, train)) for train in trains)
    outcome = analyse("intrusion", "--trains", file("t.csv", text), "--json")
    expected = [published(v, w, n, range(1, n + locos + 1)) for v, w, n, locos in trains]
    assert [train["probability"] for train in outcome.result["trains"].values()] == pytest.approx(expected)
    assert "load factor of 1 train (21) lies outside" in outcome.err


def test_the_three_fits_reproduce(analyse):
    result = analyse("intrusion-fit", RECORDS, "--json").result
    for link, expected in json_of(CASE / "expected.json")["models"].items():
        assert result["models"][link]["coefficients"] == pytest.approx(expected["coefficients"], rel=1e-5)
        assert result["models"][link]["log_likelihood"] == pytest.approx(expected["log_likelihood"], abs=1e-7)


def test_errors_tests_and_the_band_agree_with_statsmodels_own_logit(calculate):
    rows = [{key: float(value) for key, value in row.items()} for row in rows_of(RECORDS)]
    design = [[1, row["derailed_units"], row["weight_t"] / 69 / row["wagons"] - 1 / 3] for row in rows]
    outcome = [row["intruded"] for row in rows]
    peer = sm.Logit(np.array(outcome), np.array(design)).fit(disp=False)
    result = calculate("--records", RECORDS, "--position", 1, "--units", 0, 0, 0, 0)
    fit = result["models"]["logit"]
    assert list(fit["standard_errors"].values()) == pytest.approx(peer.bse)
    assert (fit["aic"], fit["likelihood_ratio"], fit["p_value"]) == pytest.approx((peer.aic, peer.llr, peer.llr_pvalue))
    band = peer.get_prediction([[1, 2, 5400 / 69 / 70 - 1 / 3]]).conf_int()[0]
    assert (result["low"], result["high"]) == pytest.approx(band)
    assert result["correlations"]["derailed_units"]["r"] == pytest.approx(correlation([x[1] for x in design], outcome))


def test_records_that_cannot_be_used_are_counted_and_listed(analyse, file):
    header, *rows = RECORDS.read_text().splitlines()
    extra = [
        "3,,40,1,Track fault,no",
        "3,2000,40,n/a,track,no",
        "3,2000,40,1,Rolling stock,no",
        "3,2000,40,1,track,yes",
    ]
    text = "\n".join([f"{header},group,single track", *extra, *(f"{row},track,no" for row in rows)])
    outcome = analyse("intrusion-fit", file("r.csv", text), "--json")
    reasons = ["no load_factor", "no intruded", "another group", "single track"]
    assert outcome.result["records"]["left_out"] == [{"id": str(n), "reason": r} for n, r in enumerate(reasons, 1)]
    assert (outcome.result["records"]["used"], "4 records left out" in outcome.err) == (len(rows), True)


@pytest.mark.parametrize(
    ("row", "size", "words"),
    [
        (lambda n: (n + 1, 2000 + 371 * n % 900, 1), 30, "Every record has an intrusion"),
        (lambda n: (n + 1, 2000 + 371 * n % 900, int(n > 14)), 30, "Perfect separation: a threshold on derailed_units"),
        (lambda n: (n % 3 + 1, 2000 + 371 * n % 900, n % 2 if n % 3 == 1 else n % 3 // 2), 30, "Perfect separation"),
        (lambda n: (n + 1, 2000 + 371 * n % 900, n % 2), 5, "Too few records: 5"),
        (lambda n: (n + 1, 2000, n % 2), 30, "load_factor is the same in every record"),
        (lambda n: (n + 1, 2000 + 50 * n, n % 2), 30, "one follows from the others"),
        (lambda n: (n + 1, 2000 + n, "maybe"), 30, "row 2, column C (intruded): “maybe” is not yes or no"),
    ],
)
def test_records_that_allow_no_fit_are_refused_with_the_cause(analyse, file, row, size, words):
    text = "derailed_units,weight_t,intruded,wagons\n" + "\n".join(
        ",".join(map(str, (*row(n), 50))) for n in range(size)
    )
    outcome = analyse("intrusion-fit", file("r.csv", text))
    assert (outcome.code, words in outcome.err, "r.csv" in outcome.err) == (2, True, True), outcome.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--speed", 0), "--speed: The speed must be above 0"),
        (("--wagons", 2.5), "--wagons"),
        (("--position", 73), "no unit 73"),
        (("--group", "rolling-stock"), "22 intrusions in 112"),
        (("--model", "probit"), "needs records"),
    ],
)
def test_a_bad_train_is_refused(analyse, options, words):
    outcome = analyse("intrusion", *TRAIN, *options)
    assert (outcome.code, words in outcome.err) == (2, True), outcome.err


def test_a_column_in_another_unit_is_refused(analyse, file):
    sheet = file("t.csv", "Speed (mph),Weight,Wagons,Locomotives\n40,2000,30,1")
    assert "must be in km/h" in analyse("intrusion", "--trains", sheet).err


def test_a_total_under_the_trains_is_not_scored_as_a_train(analyse, file):
    sheet = file("trains.csv", "Train,Speed,Weight,Wagons,Locomotives\nOre,60,5400,70,2\nTotal,60,5400,70,2\n")
    done = analyse("intrusion", "--trains", sheet)
    assert "Total" not in done.out
    assert "Ore" in done.out
    assert "sums up the others" in done.err
