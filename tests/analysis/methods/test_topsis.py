import numpy as np
import pytest

from analysis.methods.fmea import Opinions, robustness
from analysis.methods.sampling import triangular
from analysis.methods.topsis import chen, ranks, topsis
from tests.support import PUBLIC, json_of, needs_public


@needs_public
def test_chen_s_example_gives_its_recomputed_values():
    case = json_of(PUBLIC / "worked-examples" / "chen-2000-fuzzy-topsis.json")

    def means(cells, scale, columns):
        return Opinions([[(*case[scale][term], 1) for term in cell] for cell in cells], columns).means

    cells = [cell for row in case["ratings_by_candidate_then_criterion"].values() for cell in row]
    found = chen(means(cells, "rating_scale", 5), means(case["weights_by_criterion"], "weight_scale", 1)[:, 0])
    expected = case["recomputed_from_linguistic"]
    assert np.array([found.to_ideal, found.to_worst, found.closeness]) == pytest.approx(
        np.array([expected["d_plus"], expected["d_minus"], expected["cc"]]), abs=1e-6
    )


def test_chen_s_method_on_crisp_ratings_is_their_weighted_share_of_the_best():
    found = chen(np.array([[[4.0] * 3, [1.0] * 3], [[2.0] * 3, [5.0] * 3]]), np.array([[1.0] * 3, [0.5] * 3]))
    assert found.closeness == pytest.approx([(1 + 0.5 * 0.2) / 2, (0.5 + 0.5) / 2])


@pytest.mark.parametrize("seed", range(20))
def test_an_alternative_that_is_worse_on_every_criterion_is_never_closer(seed):
    rng = np.random.default_rng(seed)
    values, benefit = rng.uniform(1, 9, (6, 4)), rng.random(4) < 0.5
    values[1] = values[0] + np.where(benefit, -1, 1) * rng.random(4)
    closeness = topsis(values, rng.random(4), benefit).closeness
    assert 0 <= closeness[1] < closeness[0] <= 1


@pytest.mark.parametrize("seed", range(10))
def test_a_rank_is_one_more_than_the_count_of_those_below(seed):
    values = np.random.default_rng(seed).integers(0, 5, (3, 12))
    assert (ranks(values / 7) == 1 + (values[:, None, :] < values[:, :, None]).sum(axis=2)).all()


def test_triangular_draws_have_the_triangle_s_quantiles():
    assert triangular(np.array([0, 0.0625, 0.25, 1]), 1.0, 2.0, 5.0) == pytest.approx([1, 1.5, 2, 5])


def test_the_chance_of_a_leading_rank_follows_the_experts_weights():
    # The last failure is first by one expert, with weight 0.3, and last by the other.
    cells = [[(n, n, n, 1)] for n in range(2, 8)] + [[(9, 9, 9, 0.3), (1, 1, 1, 0.7)]]
    opinions = Opinions(cells, 1)
    found = robustness(opinions, opinions.triangles, np.ones(1), np.array([False]), 0.2, 20_000, 1, lambda _: None)
    assert found.leading == pytest.approx([0, 0.7, 1, 1, 1, 1, 0.3], abs=0.01)
    assert (found.low[-1], found.median[-1], found.high[-1]) == (1, 7, 7)
