"""What the Monte Carlo methods share."""

import numpy as np

from elicitation.methods.weights import Floats


def triangular(u: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
    """The triangular distribution's quantiles. Unlike NumPy's sampler, it takes a triangle without width."""
    rising = u * (c - a) < b - a
    reach = np.sqrt((c - a) * np.where(rising, u * (b - a), (1 - u) * (c - b)))
    return np.where(rising, a + reach, c - reach)
