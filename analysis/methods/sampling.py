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


def wilson(hits: ArrayLike, trials: int) -> tuple[Floats, Floats]:
    """Wilson's 90% interval for a share. With no hits it still has width, as a rare result should."""
    hits, squared = np.asarray(hits, dtype=float), Z90**2
    centre = (hits + squared / 2) / (trials + squared)
    half = Z90 * np.sqrt(hits * (trials - hits) / trials + squared / 4) / (trials + squared)
    return np.where(hits > 0, centre - half, 0.0), np.where(hits < trials, centre + half, 1.0)
