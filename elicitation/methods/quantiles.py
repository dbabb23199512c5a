"""Experts' quantiles of one quantity, as distributions that can be scored and pooled (Cooke's classical model)."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from elicitation.methods.forms import Form
from elicitation.methods.weights import Floats

OVERSHOOT = 0.1


class Assessments:
    """Each expert's distribution is even between their quantiles, and runs out to a range that all of them share.

    On a log scale, all of this holds for the logarithms.
    """

    def __init__(self, form: Form, answers: Sequence[Sequence[float]], spanned: Sequence[float] = ()) -> None:
        """The range also takes in the `spanned` values, such as the true one."""
        self.form, self.levels = form, np.array([0, *form.levels, 100]) / 100
        self.quantiles = self.scaled(answers)
        everything = np.append(self.quantiles, self.scaled(spanned))
        margin = OVERSHOOT * np.ptp(everything)
        self.range = everything.min() - margin, everything.max() + margin

    def scaled(self, values: ArrayLike) -> Floats:
        return np.log(np.array(values, dtype=float)) if self.form.log else np.array(values, dtype=float)

    def unscaled(self, values: Floats) -> Floats:
        values = np.exp(values) if self.form.log else values
        return values.clip(0 if self.form.bound else -np.inf, 1 if self.form.bound == "probability" else np.inf)

    def _with_ends(self, quantiles: Floats) -> Floats:
        return np.pad(quantiles, [(0, 0), (1, 1)], constant_values=[(0, 0), self.range])

    def information(self, quantiles: Floats) -> Floats:
        """For each row: how much narrower it is than an even spread over the range."""
        masses, widths = np.diff(self.levels), np.diff(self._with_ends(quantiles))
        return np.log(self.range[1] - self.range[0]) + (masses * np.log(masses / widths)).sum(axis=1)

    @cached_property
    def _distributions(self) -> tuple[Floats, Floats]:
        corners = self._with_ends(self.quantiles)
        grid = np.unique(corners)
        return grid, np.array([np.interp(grid, own, self.levels) for own in corners])

    def pooled(self, weights: Floats) -> Floats:
        """For each row of weights, the quantiles of the weighted mean of the distributions; not of the quantiles."""
        grid, cumulative = self._distributions
        mixtures = weights @ cumulative / weights.sum(axis=1, keepdims=True)
        return np.array([np.interp(self.levels[1:-1], mixture, grid) for mixture in mixtures])

    def value_at(self, experts: np.ndarray, chances: Floats) -> Floats:
        """For each pair, that expert's value at that chance."""
        corners, bins = self._with_ends(self.quantiles), np.searchsorted(self.levels, chances).clip(min=1) - 1
        along = (chances - self.levels[bins]) / np.diff(self.levels)[bins]
        return self.unscaled(corners[experts, bins] * (1 - along) + corners[experts, bins + 1] * along)

    def means(self, transform: Callable[[Floats], Floats]) -> Floats:
        """Each expert's mean of a function of the quantity, by Gauss's rule between each pair of quantiles."""
        points, weights = np.polynomial.legendre.leggauss(32)
        masses = np.diff(self.levels)[:, None]
        chances = (self.levels[:-1, None] + masses * (points + 1) / 2).ravel()
        values = self.value_at(np.arange(len(self.quantiles))[:, None], chances)
        return transform(values) @ (masses * weights / 2).ravel()
