"""The chance of an intrusion, averaged over where in the train the derailment starts."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from scipy import special

from elicitation.methods.weights import Floats

_Z = 1.959963984540054  # for a 95% band
_CHUNK = 20_000  # positions held at a time

# For each link: its distribution function, its density, and its quantile function.
_LINKS = {
    "logit": (special.expit, lambda x: special.expit(x) * special.expit(-x), special.logit),
    "probit": (special.ndtr, lambda x: np.exp(-x * x / 2) / np.sqrt(2 * np.pi), special.ndtri),
    "cauchit": (
        lambda x: np.arctan2(1, -x) / np.pi,
        lambda x: 1 / np.pi / (1 + x * x),
        lambda p: np.tan(np.pi * (p - 0.5)),
    ),
}


@dataclass(frozen=True)
class Regression:
    link: str
    coefficients: dict[str, float]  # the intercept, then each factor
    covariance: Floats | None = None

    def predictor(self, factors: Mapping[str, Floats]) -> Floats:
        intercept, *slopes = self.coefficients.items()
        return intercept[1] + sum((slope * factors[name] for name, slope in slopes), np.zeros(1))

    def probability(self, factors: Mapping[str, Floats]) -> Floats:
        return _LINKS[self.link][0](self.predictor(factors))


PUBLISHED = Regression("probit", {"intercept": -2.43, "derailed_units": 0.19, "load_factor": 1.87})


@dataclass(frozen=True)
class Trains:
    """An entry for each train."""

    speed: Floats
    weight: Floats
    wagons: Floats
    locomotives: Floats
    load_factor: Floats
    position: Floats  # of the first derailed unit, from the head; NaN for anywhere alike
    curvature: Floats
    gradient: Floats

    def __getitem__(self, which: np.ndarray | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[which] for field in fields(self)))


def intrusion(trains: Trains, regression: Regression, units: tuple[float, ...]) -> Floats:
    """`[train, 3]`: the probability, and its 95% band where the regression has a covariance, or else NaN.

    `units` holds the model of derailed units: its intercept, then the terms in load factor, ln speed and ln r.
    """
    lengths = (trains.wagons + trains.locomotives).astype(int)
    step = max(1, _CHUNK // int(lengths.max(initial=1)))
    parts = [
        _some(trains[n : n + step], lengths[n : n + step], regression, units) for n in range(0, len(lengths), step)
    ]
    return np.concatenate([np.empty((0, 3)), *parts])


def _some(trains: Trains, lengths: np.ndarray, regression: Regression, units: tuple[float, ...]) -> Floats:
    # One entry for each train and each r, the number of units from the first derailed one to the train's end.
    anywhere = np.isnan(trains.position)
    counts = np.where(anywhere, lengths, 1)
    starts = counts.cumsum() - counts
    first = np.where(anywhere, 1, lengths + 1 - np.nan_to_num(trains.position))
    residual = np.arange(counts.sum()) + np.repeat(first - starts, counts)
    own = units[0] + units[1] * trains.load_factor + units[2] * np.log(trains.speed)
    derailed = 1 + np.exp((np.repeat(own, counts) + units[3] * np.log(residual)).clip(max=50))
    factors = {"derailed_units": derailed, "residual_length": residual}
    names = list(regression.coefficients)[1:]
    factors |= {name: np.repeat(getattr(trains, name), counts) for name in names if name not in factors}

    def mean(values: Floats) -> Floats:
        return np.add.reduceat(values, starts) / counts

    distribution, density, quantile = _LINKS[regression.link]
    predictor = regression.predictor(factors)
    probability = mean(distribution(predictor))
    if regression.covariance is None:
        return np.column_stack([probability, np.full((len(counts), 2), np.nan)])
    # The delta method on the link's own scale, so that the band stays between 0 and 1.
    slope = density(predictor)
    gradient = np.column_stack([mean(slope), *(mean(slope * factors[name]) for name in names)])
    centre = quantile(probability.clip(1e-300, 1 - 1e-16))
    saturated = (probability < 1e-12) | (probability > 1 - 1e-12)  # where the quantile has lost its digits
    centre = np.where(saturated, mean(predictor), centre)
    plain = np.column_stack([np.ones(len(counts)), *(mean(factors[name]) for name in names)])
    gradient = np.where(saturated[:, None], plain, gradient / np.where(saturated, 1, density(centre))[:, None])
    error = np.sqrt(np.einsum("ti,ij,tj->t", gradient, regression.covariance, gradient).clip(min=0))
    low, high = distribution(centre - _Z * error), distribution(centre + _Z * error)
    return np.column_stack([probability, np.minimum(low, probability), np.maximum(high, probability)])
