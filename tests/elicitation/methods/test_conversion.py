import pytest

from elicitation.methods.conversion import onisawa, risk_level, to_probability
from elicitation.methods.fuzzy import Fuzzy
from tests.support import CASES, rows_of

APPENDIX_B = rows_of(CASES / "yard" / "published-appendix-b.csv")


@pytest.mark.parametrize("row", APPENDIX_B, ids=lambda row: row["event"])
def test_appendix_b_reproduces_from_its_aggregates(row):
    score = Fuzzy(*(float(row[point]) for point in Fuzzy._fields)).possibility
    printed = 0.3363 if row["event"] == "X9" else float(row["fps"])  # the paper misprints 0.3360
    assert score == pytest.approx(printed, abs=1e-4)
    assert to_probability(score) == pytest.approx(float(row["ffp"]), abs=1e-4)


def test_the_score_equals_the_formula_as_published():
    a, b, c, a_, c_ = 0.1, 0.3, 0.8, 0.05, 0.95
    above = (c_ - a_) * (b - 2 * c_ - 2 * a_) + (c - a) * (a + b + c) + 3 * (c_**2 - a_**2)
    assert Fuzzy(a, b, c, a_, c_).possibility == pytest.approx(above / (3 * (c_ - a_ + c - a)))


def test_a_crisp_number_scores_itself():
    assert Fuzzy(*[0.4] * 5).possibility == 0.4


@pytest.mark.parametrize("convert", [to_probability, onisawa])
def test_the_ends_of_the_scale_are_impossible_and_certain(convert):
    assert (convert(0), convert(1), convert(1 + 2e-16)) == (0, 1, 1)


def test_onisawa_gives_one_in_two_hundred_at_the_middle():
    assert onisawa(0.5) == pytest.approx(0.005, rel=1e-4)


@pytest.mark.parametrize(
    ("p", "level"),
    [
        (0, "very low"),
        (9.99e-4, "reasonably low"),
        (1e-3 - 1e-18, "moderate"),
        (0.0252, "reasonably high"),
        (1, "very high"),
    ],
)
def test_a_level_starts_at_its_lower_edge(p, level):
    assert risk_level(p) == level
