"""Ranking by closeness to an ideal: TOPSIS on crisp values, and Chen's on fuzzy ones."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from elicitation.methods.weights import Floats

TIE = 1e-10  # values that differ by less, relative to their size, differ only by rounding


@dataclass(frozen=True)
class Topsis:
    weighted: Floats
    to_ideal: Floats
    to_worst: Floats

    @property
    def closeness(self) -> Floats:
        """NaN where nothing tells the alternatives apart, so that the ideal and the worst coincide."""
        total = self.to_ideal + self.to_worst
        return np.divide(self.to_worst, total, out=np.full_like(total, np.nan), where=total > 1e-13)


def _scaled(values: Floats, by: Floats) -> Floats:
    return values / np.where(by > 0, by, 1)  # a column of zeros stays one


def topsis(values: Floats, weights: Floats, benefit: NDArray[np.bool_]) -> Topsis:
    """`values[..., alternative, criterion]` and `weights[..., criterion]`; leading axes are separate problems."""
    norms = np.sqrt(np.einsum("...ac,...ac->...c", values, values))
    weighted = values * _scaled(weights, norms)[..., None, :]
    least, most = weighted.min(axis=-2, keepdims=True), weighted.max(axis=-2, keepdims=True)

    def distance(point: Floats) -> Floats:
        gap = weighted - point
        return np.sqrt(np.einsum("...c,...c->...", gap, gap))

    return Topsis(weighted, distance(np.where(benefit, most, least)), distance(np.where(benefit, least, most)))


def chen(triangles: Floats, weights: Floats) -> Topsis:
    """`triangles[alternative, criterion, 3]`, where more is nearer the ideal, and `weights[criterion, 3]` up to 1."""
    weighted = _scaled(triangles, triangles[:, :, 2].max(axis=0)[:, None]) * weights
    to_ideal, to_worst = (np.sqrt(((weighted - point) ** 2).mean(axis=2)).sum(axis=1) for point in (1, 0))
    return Topsis(weighted, to_ideal, to_worst)


def ranks(values: Floats) -> NDArray[np.int32]:
    """Along the last axis, 1 for the least. Ties share the lowest rank; NaN, which all or none are, ties too."""
    order = values.argsort(axis=-1)
    ascending = np.take_along_axis(values, order, axis=-1)
    rises = np.diff(ascending, axis=-1, prepend=ascending[..., :1]) > TIE * np.maximum(1, np.abs(ascending))
    places = np.maximum.accumulate(rises * np.arange(values.shape[-1], dtype=np.int32), axis=-1) + 1
    ranked = np.empty_like(places)
    np.put_along_axis(ranked, order, places, axis=-1)
    return ranked
