"""Weights from pairwise comparisons: Saaty's analytic hierarchy process."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

from elicitation.methods.weights import Floats, shares

Priority = Literal["mean", "eigenvector"]
Judgements = Mapping[tuple[str, str], float]  # how many times more the first matters than the second

# Saaty's random index for 3 to 15 items.
RANDOM_INDEX = dict(enumerate((0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59), start=3))
MOST_ITEMS = max(RANDOM_INDEX)
ACCEPTABLE = 0.1


@dataclass(frozen=True)
class Priorities:
    weights: dict[str, float]
    consistency_ratio: float
    at_odds: list[tuple[str, str]]  # the judgements furthest from the weights; with three items all are equally far

    @property
    def verdict(self) -> str:
        ratio = f"The consistency ratio is {self.consistency_ratio:.3f}"
        if self.consistency_ratio <= ACCEPTABLE:
            return f"{ratio}, which is within the usual limit of {ACCEPTABLE}."
        first, second = self.at_odds[0]
        advice = f"The judgement most at odds with the rest is {first} against {second}"
        if len(self.at_odds) > 1:
            advice = f"Several are equally at odds with the rest; start with {first} against {second}"
        return f"{ratio}, over the usual limit of {ACCEPTABLE}: the comparisons contradict each other. {advice}."


def unjudged(items: Sequence[str], judgements: Judgements) -> list[tuple[str, str]]:
    return [(a, b) for a, b in combinations(items, 2) if (a, b) not in judgements and (b, a) not in judgements]


def matrix_of(items: Sequence[str], judgements: Judgements) -> Floats:
    matrix = np.ones((len(items), len(items)))
    for (first, second), ratio in judgements.items():
        i, j = items.index(first), items.index(second)
        matrix[i, j], matrix[j, i] = ratio, 1 / ratio
    return matrix


def prioritise(items: Sequence[str], judgements: Judgements, priority: Priority = "mean") -> Priorities:
    """Every pair must be judged, one way round or the other."""
    matrix, n = matrix_of(items, judgements), len(items)
    values, vectors = np.linalg.eig(matrix)
    principal = int(values.real.argmax())
    eigenvector = shares(np.abs(vectors[:, principal]))
    weights = eigenvector if priority == "eigenvector" else (matrix / matrix.sum(axis=0)).mean(axis=1)
    excess = float(values[principal].real) - n
    ratio = excess / (n - 1) / RANDOM_INDEX[n] if n > 2 and excess > 1e-12 else 0.0
    # Each judgement against the ratio that all of them imply, largest judgement first among equals.
    misfit = np.abs(np.log(matrix * eigenvector / eigenvector[:, None]))
    worst = [pair for pair in combinations(range(n), 2) if misfit[pair] >= misfit.max() - 1e-9]
    worst.sort(key=lambda pair: -abs(np.log(matrix[pair])))
    return Priorities(dict(zip(items, weights.tolist(), strict=True)), ratio, [(items[i], items[j]) for i, j in worst])
