import math
import random

import pytest

from decisions.methods.frequency import Chain, total
from decisions.methods.matrix import EXAMPLE, Matrix
from elicitation.errors import InputError

FIGURES = {1: (2e-6, False), 2: (3e-6, False), 3: (0.4, False), 4: (0.5, True), 5: (1.0, True)}


def typed(value, unit=None):
    return {"value": value, "source": "A report"} | ({"unit": unit} if unit else {})


def frequency(*causes, **rest):
    def look_up(term):
        return dict(zip(("value", "yearly"), FIGURES[term.analysis], strict=True), title="A result")

    return total(Chain.parse({"causes": causes, **rest}).working(look_up))


def test_derailments_times_intrusion_times_a_train_being_there():
    causes = {"analysis": 1, "unit": "train"}, {"analysis": 2, "unit": "train"}
    found = frequency(*causes, conditions=[{"analysis": 3}, typed(0.05)], exposure={"train": 10_000})
    assert found == pytest.approx(0.001)  # (2e-6 + 3e-6) × 10,000 × 0.4 × 0.05


@pytest.mark.parametrize(
    ("unit", "expected"), [("year", 1e-5), ("hour", 0.06), ("train", 0.073), ("mgt", 2.4e-4), ("demand", 5e-4)]
)
def test_a_unit_converts_through_its_own_exposure(unit, expected):
    exposure = {"hour": 6_000, "train": 7_300, "mgt": 24, "demand": 50}
    assert frequency(typed(1e-5, unit), exposure=exposure) == pytest.approx(expected)


def test_a_yearly_probability_is_not_a_rate():
    assert frequency({"analysis": 4, "unit": "year"}) == pytest.approx(math.log(2))
    assert frequency({"analysis": 5, "unit": "year"}) == math.inf
    assert frequency({"analysis": 5, "unit": "year"}, conditions=[typed(0)]) == 0


@pytest.mark.parametrize(
    ("cause", "rest", "words"),
    [
        (typed(1e-6, "train"), {"exposure": {"mgt": 24}}, "exposure.train: Mismatched units"),
        ({"analysis": 1, "unit": "year"}, {}, "causes.0: Mismatched units"),
        ({"analysis": 1, "unit": "hour"}, {"exposure": {"hour": 10}}, "not a rate per hour"),
        ({"analysis": 4, "unit": "train"}, {"exposure": {"train": 10}}, "cannot be taken per train"),
        (typed(1, "year"), {"conditions": [{"analysis": 4}]}, "conditions.0: Mismatched units"),
        (typed(1, "year"), {"conditions": [typed(1.5)]}, "between 0 and 1"),
        (typed(1, "year"), {"conditions": [{"analysis": 3}] * 2}, "count twice"),
        (typed(1, "hour"), {"exposure": {"hour": 9_000}}, "at most 8,784 hours"),
        (typed(-1, "year"), {}, "causes.0.value"),
        ({"value": 1, "unit": "year"}, {}, "where a typed value comes from"),
        (typed(1), {}, "causes.0.unit"),
    ],
)
def test_what_does_not_fit_is_refused(cause, rest, words):
    with pytest.raises(InputError, match=words):
        frequency(cause, **rest)


def test_an_edge_belongs_to_the_more_frequent_band():
    frequencies = (math.inf, 10, 9.99, 1, 0.3 / 3, 0.01, 1e-4, 9e-5, 0)
    assert [EXAMPLE.place(each) for each in frequencies] == [0, 0, 1, 1, 2, 3, 4, 5, 5]


def test_a_higher_frequency_never_has_a_rarer_band():
    rng = random.Random(1)
    bands = [EXAMPLE.place(each) for each in sorted(10 ** rng.uniform(-7, 3) for _ in range(500))]
    assert bands == sorted(bands, reverse=True)


@pytest.mark.parametrize(
    ("band", "change", "words"),
    [
        (2, {"least": 1}, "must start below"),
        (5, {"least": 1e-9}, "starts at 0"),
        (5, {"risks": ["intolerable"] * 4}, "none of its cells can be worse"),
        (0, {"risks": ["intolerable", "undesirable", "intolerable", "intolerable"]}, "milder risk"),
    ],
)
def test_a_matrix_that_contradicts_itself_is_refused(band, change, words):
    definition = EXAMPLE.dump()
    definition["bands"][band] |= change
    with pytest.raises(InputError, match=words):
        Matrix.parse(definition)
