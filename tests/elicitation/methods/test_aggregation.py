import random

import pytest

from elicitation.methods.aggregation import aggregate
from elicitation.methods.conversion import to_probability
from elicitation.methods.fuzzy import Fuzzy
from elicitation.methods.standard_scales import LIKELIHOOD


def opinions(*codes):
    return [LIKELIHOOD.term(code).fuzzy for code in codes]


def test_unanimous_moderate_ratings_give_one_in_a_thousand():
    pooled = aggregate(opinions(*"MMMMM"), [0.283, 0.211, 0.201, 0.198, 0.107], 0.5, "t-norm").pooled
    assert pooled == pytest.approx((0.4638, 0.5, 0.5362, 0.4541, 0.5459), abs=1e-4)  # the paper's row X26
    assert to_probability(pooled.possibility) == pytest.approx(1e-3)


def test_two_experts_agree_with_each_other_equally_so_only_weights_part_them():
    result = aggregate(opinions("M", "H"), [3, 1], 0.5, "mean")
    assert result.agreements == pytest.approx([0.5 / 0.87] * 2)
    assert result.coefficients == pytest.approx([0.625, 0.375])
    assert result.pooled.a == pytest.approx(0.625 * 0.35 + 0.375 * 0.81)


@pytest.mark.parametrize("rule", ["t-norm", "mean"])
def test_a_lone_expert_is_taken_at_their_word(rule):
    assert aggregate(opinions("RL"), [0], 0.5, rule).pooled == pytest.approx((0.17, 0.285, 0.40, 0.16, 0.41))


def test_opinions_with_nothing_in_common_count_equally():
    assert list(aggregate([Fuzzy(0, 0, 0, 0, 0), *opinions("M")], [1, 1], 0, "mean").coefficients) == [0.5, 0.5]


@pytest.mark.parametrize("seed", range(25))
def test_the_pooled_rating_is_well_formed_and_lies_among_the_ratings(seed):
    rng = random.Random(seed)
    given = opinions(*rng.choices(list(LIKELIHOOD.by_code), k=rng.randint(1, 9)))
    a, b, c, a_, c_ = aggregate(
        given, [rng.random() for _ in given], rng.random(), rng.choice(["t-norm", "mean"])
    ).pooled
    assert -1e-12 <= a_ <= a <= b <= c <= c_ <= 1 + 1e-12
    assert min(o.b for o in given) - 1e-12 <= b <= max(o.b for o in given) + 1e-12
