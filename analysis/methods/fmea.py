"""A panel's ratings of failures on criteria: pooled, and drawn at random to see how firm a ranking is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from analysis.methods.sampling import triangular
from analysis.methods.spread import explained
from analysis.methods.topsis import ranks, topsis
from elicitation.methods.weights import Floats

Opinion = tuple[float, ...]  # a triangle's a, b and c, then its holder's weight
LEADING = 5
MOST_CONTENDERS = 25
_CHUNK = 15_000  # cells drawn at a time, few enough to stay in the processor's cache


class Opinions:
    """The opinions on each cell of a table, row by row, in flat arrays. No cell may be without one."""

    def __init__(self, cells: Sequence[Sequence[Opinion]], columns: int) -> None:
        self.shape = (len(cells) // columns, columns)
        self.counts = counts = np.array([len(cell) for cell in cells])
        self.starts = counts.cumsum() - counts
        flat = np.fromiter(chain.from_iterable(chain.from_iterable(cells)), float).reshape(-1, 4)
        self.triangles, weights = flat[:, :3], flat[:, 3]
        self.cell = np.repeat(np.arange(len(cells)), counts)
        # Those who rated a cell share it; equally, if none of them has any weight.
        weights = np.where(np.add.reduceat(weights, self.starts)[self.cell] > 0, weights, 1)
        self.shares = weights / np.add.reduceat(weights, self.starts)[self.cell]
        self._alike, self._edges = np.ptp(weights) == 0, self.shares.cumsum()

    @cached_property
    def means(self) -> Floats:
        """`[row, column, 3]`: the mean of each point, as Chen pools."""
        return np.add.reduceat(self.triangles * self.shares[:, None], self.starts).reshape(*self.shape, 3)

    @cached_property
    def pooled(self) -> Floats:
        """`[row, column, 3]`: the least a, the mean b and the greatest c, as the paper pools."""
        heard = self.shares > 0
        least = np.minimum.reduceat(np.where(heard, self.triangles[:, 0], np.inf), self.starts)
        most = np.maximum.reduceat(np.where(heard, self.triangles[:, 2], -np.inf), self.starts)
        return np.stack([least.reshape(self.shape), self.means[..., 1], most.reshape(self.shape)], axis=-1)

    def pick(self, rng: np.random.Generator, draws: int) -> NDArray[np.intp]:
        """`[draw, cell]`: the index of one opinion on each cell, chosen by its share."""
        u = rng.random((draws, len(self.starts)))
        if self._alike:
            return self.starts + (u * self.counts).astype(np.intp)
        return np.searchsorted(self._edges, np.arange(len(self.starts)) + u).clip(
            self.starts, self.starts + self.counts - 1
        )


@dataclass(frozen=True)
class Robustness:
    low: NDArray[np.int32]  # each row's rank at the 5th percentile
    median: NDArray[np.int32]
    high: NDArray[np.int32]
    leading: Floats  # the chance of being among the first five
    disagreement: dict[int, float]  # by cell: the share of the leading ranks' variance that its opinions explain


def robustness(
    opinions: Opinions,
    triangles: Floats,
    weights: Floats,
    benefit: NDArray[np.bool_],
    spread: float,
    draws: int,
    seed: int,
    progress: Callable[[float], None],
) -> Robustness:
    """Each draw takes one expert's opinion on each cell, a value from its triangle, and weights moved by ± `spread`."""
    rng = np.random.default_rng(seed)
    a, b, c = np.ascontiguousarray(triangles.T)
    drawn = np.empty((draws, opinions.shape[0]), np.int32)
    choices = np.empty((draws, len(opinions.starts)), np.int16)
    step = max(1, _CHUNK // len(opinions.starts))
    for start in range(0, draws, step):
        progress(start / draws)
        n = min(step, draws - start)
        picked = opinions.pick(rng, n)
        choices[start : start + n] = picked - opinions.starts
        values = triangular(rng.random(picked.shape), a[picked], b[picked], c[picked]).reshape(n, *opinions.shape)
        moved = weights * rng.uniform(1 - spread, 1 + spread, (n, len(weights)))
        drawn[start : start + n] = ranks(topsis(values, moved, benefit).closeness)
    low, median, high = np.quantile(drawn, [0.05, 0.5, 0.95], axis=0, method="inverted_cdf")
    leading = (drawn <= LEADING).mean(axis=0)
    return Robustness(low, median, high, leading, _disagreement(opinions, choices, drawn, leading))


def _disagreement(opinions: Opinions, choices: np.ndarray, drawn: np.ndarray, leading: Floats) -> dict[int, float]:
    """Among the rows that reach the first five at all. Every rank below those counts alike."""
    contenders = [row for row in np.argsort(-leading)[:MOST_CONTENDERS].tolist() if leading[row]]
    places, centres = np.minimum(drawn[:, contenders], LEADING + 1).astype(float), opinions.triangles[:, 1]
    divided = np.maximum.reduceat(centres, opinions.starts) > np.minimum.reduceat(centres, opinions.starts)
    cells = (row * opinions.shape[1] + column for row in contenders for column in range(opinions.shape[1]))
    return {cell: explained(places, choices[:, cell].astype(np.intp)) for cell in cells if divided[cell]}
