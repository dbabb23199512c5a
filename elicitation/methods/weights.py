"""Expert weights by the entropy method: a criterion counts for more, the more it tells the experts apart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from elicitation.methods.profiles import CRITERIA, Profile
from elicitation.wording import listing

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Weighting:
    criteria: dict[str, float]
    from_profiles: dict[str, float]
    weights: dict[str, float]  # after overrides
    warnings: list[str]


def shares(values: ArrayLike) -> Floats:
    """Scaled to sum to 1; equal where all are 0."""
    array = np.asarray(values, dtype=float)
    total = array.sum()
    return array / total if total > 0 else np.ones_like(array) / max(array.size, 1)


def criterion_weights(scores: Floats) -> Floats:
    """`scores` has a row for each expert and a column for each criterion."""
    if len(scores) < 2:
        return shares(np.zeros(scores.shape[1]))
    p = scores / scores.sum(axis=0)
    entropy = -(p * np.log(p)).sum(axis=0) / math.log(len(scores))
    # Equal scores have entropy 1 exactly; rounding must not give them a weight.
    return shares(np.where(np.ptp(scores, axis=0) > 0, 1 - entropy, 0))


def weigh(experts: Sequence[Profile], criteria: Sequence[str]) -> Weighting:
    """Weights that sum to 1. A criterion that some profile lacks is left out, with a warning."""
    if not experts:
        return Weighting({}, {}, {}, [])
    used, warnings = [], []
    for criterion in dict.fromkeys(criteria):
        lacking = [expert.code for expert in experts if criterion not in expert.scores]
        if not lacking:
            used.append(criterion)
        elif len(lacking) < len(experts):
            warnings.append(f"{CRITERIA[criterion]} does not count in the weights: not known for {listing(lacking)}.")
    scores = np.array([[expert.scores[c] for c in used] for expert in experts], dtype=float)
    by_criterion = criterion_weights(scores)
    from_profiles = shares(scores @ by_criterion)
    codes = [expert.code for expert in experts]
    return Weighting(
        criteria=dict(zip(used, by_criterion.tolist(), strict=True)),
        from_profiles=dict(zip(codes, from_profiles.tolist(), strict=True)),
        weights=dict(zip(codes, _overridden(experts, from_profiles).tolist(), strict=True)),
        warnings=warnings,
    )


def _overridden(experts: Sequence[Profile], weights: Floats) -> Floats:
    """An override is that expert's share. The others divide what is left, in their usual proportions."""
    typed = np.array([expert.weight_override or 0.0 for expert in experts])
    free = np.array([expert.weight_override is None for expert in experts])
    typed[free] = shares(weights[free]) * max(0.0, 1 - typed.sum())
    return shares(typed)
