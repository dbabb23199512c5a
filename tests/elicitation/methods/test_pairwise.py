import random
from itertools import combinations

import pytest

from elicitation.methods.pairwise import prioritise


def test_the_paper_s_comparisons_give_its_weights():
    found = prioritise("SOD", {("S", "O"): 3, ("S", "D"): 2, ("D", "O"): 2})
    assert list(found.weights.values()) == pytest.approx([0.539, 0.164, 0.297], abs=5e-4)
    assert found.consistency_ratio == pytest.approx(0.008, abs=5e-4)


@pytest.mark.parametrize("priority", ["mean", "eigenvector"])
@pytest.mark.parametrize("size", [1, 2, 12, 15])
def test_consistent_comparisons_return_the_weights_behind_them(size, priority):
    true = {f"c{n}": random.Random(n).uniform(1, 9) for n in range(size)}
    found = prioritise(list(true), {(a, b): true[a] / true[b] for a, b in combinations(true, 2)}, priority)
    assert found.weights == pytest.approx({name: value / sum(true.values()) for name, value in true.items()})
    assert found.consistency_ratio == 0


def test_the_one_reversed_judgement_is_pointed_out():
    true = dict(zip("abcde", (9, 6, 4, 2, 1), strict=True))
    judgements = {(a, b): true[a] / true[b] for a, b in combinations(true, 2)} | {("b", "e"): 1 / 6}
    assert "most at odds with the rest is b against e" in prioritise(list(true), judgements).verdict
