"""The similarity aggregation method: an opinion counts by its holder's weight and by how far the others share it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from elicitation.methods.fuzzy import Fuzzy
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
    pooled: Fuzzy


def aggregate(opinions: Sequence[Fuzzy], weights: Sequence[float], beta: float, rule: Rule) -> Aggregation:
    """Needs at least one opinion."""
    agreements = _agreements(np.array([opinion.expectation for opinion in opinions]))
    among, relative = shares(weights), shares(agreements)
    coefficients = beta * among + (1 - beta) * relative
    points = np.array(opinions)
    pooled = _weakest_t_norm(points, coefficients) if rule == "t-norm" else coefficients @ points
    return Aggregation(among, agreements, relative, coefficients, Fuzzy(*pooled.tolist()))


def _agreements(expectations: Floats) -> Floats:
    """Each expert's mean similarity to the others."""
    if len(expectations) == 1:
        return np.ones(1)
    smaller, larger = np.minimum.outer(expectations, expectations), np.maximum.outer(expectations, expectations)
    similarity = np.divide(smaller, larger, out=np.ones_like(larger), where=larger > 0)
    return (similarity.sum(axis=1) - 1) / (len(expectations) - 1)


def _weakest_t_norm(points: Floats, coefficients: Floats) -> Floats:
    """Centres add up, but each spread is the largest weighted spread, not their sum."""
    spreads = points - points[:, [1]]
    widest = (coefficients[:, None] * np.abs(spreads)).max(axis=0)
    return coefficients @ points[:, 1] + widest * [-1, 0, 1, -1, 1]
