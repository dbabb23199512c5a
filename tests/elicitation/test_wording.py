import pytest

from elicitation import wording


@pytest.mark.parametrize(
    ("p", "text"),
    [(3.2e-4, "3.20 × 10⁻⁴"), (0.0316, "0.0316"), (0.5, "0.500"), (0.99999, "> 0.999"), (0, "0"), (1, "1")],
)
def test_only_a_certainty_reads_as_zero_or_one(p, text):
    assert wording.probability(p) == text


@pytest.mark.parametrize(("p", "text"), [(3.2e-4, "1 in 3,100"), (0.0316, "1 in 32"), (0.82, "82 in 100")])
def test_odds_have_two_digits(p, text):
    assert wording.one_in(p) == text


def test_a_long_list_is_cut_short():
    assert wording.listing("abcde", most=2) == "a, b and 3 more"
