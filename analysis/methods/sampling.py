"""What the Monte Carlo methods share."""

import numpy as np
from numpy.typing import ArrayLike

from elicitation.methods.weights import Floats

Z90 = 1.6448536269514722


def triangular(u: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
    """The triangular distribution's quantiles. Unlike NumPy's sampler, it takes a triangle without width."""
    rising = u * (c - a) < b - a
    reach = np.sqrt((c - a) * np.where(rising, u * (b - a), (1 - u) * (c - b)))
    return np.where(rising, a + reach, c - reach)


def wilson(hits: ArrayLike, trials: int, z: float = Z90) -> tuple[Floats, Floats]:
    """Wilson's 90% interval for a share. With no hits it still has width, as a rare result should."""
    hits, squared = np.asarray(hits, dtype=float), z**2
    centre = (hits + squared / 2) / (trials + squared)
    half = z * np.sqrt(hits * (trials - hits) / trials + squared / 4) / (trials + squared)
    return np.where(hits > 0, centre - half, 0.0), np.where(hits < trials, centre + half, 1.0)


def mean_interval(total: float, squares: float, trials: int) -> tuple[float, float, float]:
    """The mean of values of 0 or more, and its 90% interval, from their sum and the sum of their squares.

    The values are treated as all-or-nothing draws with the same mean and variance. With many, that is the usual
    normal interval; with few or none, it is Wilson's, which does not shrink to a point.
    """
    size = squares / total if squares > 0 else 1.0
    low, high = wilson(min(trials, total / size), trials)
    return total / trials, min(total / trials, float(low) * size), max(total / trials, float(high) * size)


def trapezoidal(u: Floats, a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """The trapezoidal distribution's quantiles, for any corners in order."""
    area = u * (d + c - b - a) / 2
    rising, level = a + np.sqrt(2 * area * (b - a)), (a + b) / 2 + area
    return np.where(level < b, rising, np.where(level <= c, level, d - np.sqrt((1 - u) * (d + c - b - a) * (d - c))))
