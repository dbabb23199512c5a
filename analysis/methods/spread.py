"""What a sample of results says of their spread, and of which inputs cause it."""

import math

import numpy as np
from numpy.typing import NDArray

from elicitation.methods.weights import Floats

BARS = 40


def explained(results: Floats, groups: NDArray[np.intp]) -> float:
    """The share of the results' variance that lies between the groups, less what chance alone would put there."""
    centred = results - results.mean(axis=0)
    centred = (centred / (np.abs(centred).max() or 1)).reshape(len(groups), -1)  # lest tiny squares underflow
    sizes, total = np.bincount(groups), float((centred**2).sum())
    used = np.count_nonzero(sizes)
    if not total or not 1 < used < len(groups):
        return 0.0
    between = sum(float((np.bincount(groups, column) ** 2 / sizes.clip(min=1)).sum()) for column in centred.T)
    return max(0.0, (between - (used - 1) * (total - between) / (len(groups) - used)) / total)


def slices(draws: Floats) -> NDArray[np.intp]:
    """Groups of neighbouring draws, by which `explained` estimates an input's first-order Sobol index."""
    groups = np.empty(len(draws), np.intp)
    groups[draws.argsort()] = np.arange(len(draws)) * math.isqrt(len(draws)) // len(draws)
    return groups


def histogram(results: Floats) -> dict[str, list[float]]:
    """Over the logarithm. The outer bars take in the most extreme draws, and any that are 0."""
    positive = results[results > 0]
    low, high = np.quantile(positive, [0.001, 0.999]) if len(positive) else (0, 0)
    if high <= low * (1 + 1e-9):
        return {"edges": [], "shares": []}
    edges = np.geomspace(low, high, BARS + 1)
    counts = np.histogram(results.clip(edges[0], edges[-1]), edges)[0]
    return {"edges": edges.tolist(), "shares": (counts / len(results)).tolist()}
