"""What has been observed of a tree's events, and Bayes' rule for counts."""

from typing import Any

import numpy as np

from elicitation.methods.documents import Document, Identifier, Number


class Count(Document):
    event: Identifier
    unit: Identifier
    occurrences: Number
    opportunities: Number


class Observed(Document):
    counts: tuple[Count, ...] = ()  # summed for each event and unit
    present: tuple[Identifier, ...] = ()


def updated(
    prior: Any, strength: float, count: Count, in_a_year: float = 1, rng: np.random.Generator | None = None
) -> Any:
    """The posterior's mean, or with `rng` a draw from it.

    The prior is a beta distribution for one opportunity, worth `strength` of them. Where a year has several, a yearly
    probability is first divided among them, and afterwards put together again.
    """
    each = repeated(prior, 1 / in_a_year)
    hits, misses = strength * each + count.occurrences, strength * (1 - each) + count.opportunities - count.occurrences
    return repeated(rng.beta(hits + 1e-300, misses + 1e-300) if rng else hits / (hits + misses), in_a_year)


def repeated(probability: Any, times: Any) -> Any:
    """The chance of at least one occurrence in so many opportunities, or in so many periods at a constant rate."""
    if np.ndim(times) == 0 and times == 1:
        return probability
    return -np.expm1(times * np.log1p(-np.minimum(probability, 1 - 1e-16)))
