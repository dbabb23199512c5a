"""The similarity aggregation method: an opinion counts by its holder's weight and by how far the others share it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from elicitation.methods.fuzzy import Fuzzy, Trapezoid
from elicitation.methods.weights import Floats, shares

Rule = Literal["t-norm", "mean"]
RULES = {"t-norm": "Weakest t-norm, as published", "mean": "Ordinary weighted mean"}


@dataclass(frozen=True)
class Aggregation:
    """The pooled opinion, and each step towards it with an entry for each expert."""

    weights: Floats  # WF, among those who answered
    agreements: Floats  # AA
    relative_agreements: Floats  # RAD
    coefficients: Floats  # CC
    pooled: Fuzzy | Trapezoid


def aggregate(
    opinions: Sequence[Fuzzy | Trapezoid], weights: ArrayLike, beta: float, rule: Rule, weigh_agreement: bool = False
) -> Aggregation:
    """Needs at least one opinion, and all of one shape. Trapezoids always pool to their weighted mean."""
    among, points, first = shares(weights), np.array(opinions), opinions[0]
    if isinstance(first, Fuzzy):
        expectations = Fuzzy(*points.T).expectation
        smaller, larger = np.minimum.outer(expectations, expectations), np.maximum.outer(expectations, expectations)
        similarity = np.divide(smaller, larger, out=np.ones_like(larger), where=larger > 0)
    else:
        similarity = 1 - np.abs(points[:, None] - points).mean(axis=2)
    agreements = _agreements(similarity, among if weigh_agreement else np.ones_like(among))
    coefficients = beta * among + (1 - beta) * (relative := shares(agreements))
    if not isinstance(first, Fuzzy):
        return Aggregation(among, agreements, relative, coefficients, Trapezoid((coefficients @ points).tolist()))
    pooled = _weakest_t_norm(points, coefficients) if rule == "t-norm" else coefficients @ points
    return Aggregation(among, agreements, relative, coefficients, Fuzzy(*pooled.tolist()))


def _agreements(similarity: Floats, weights: Floats) -> Floats:
    """Each expert's mean similarity to the others; 1 where no other counts."""
    others = weights * (1 - np.eye(len(weights)))
    totals = others.sum(axis=1)
    return np.divide((similarity * others).sum(axis=1), totals, out=np.ones_like(totals), where=totals > 0)


def _weakest_t_norm(points: Floats, coefficients: Floats) -> Floats:
    """Centres add up, but each spread is the largest weighted spread, not their sum."""
    spreads = points - points[:, [1]]
    widest = (coefficients[:, None] * np.abs(spreads)).max(axis=0)
    return coefficients @ points[:, 1] + widest * [-1, 0, 1, -1, 1]
