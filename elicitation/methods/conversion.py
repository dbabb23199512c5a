"""From a possibility score to a probability, and from a yearly probability to a risk level."""

from typing import Any

import numpy as np

# Each level with its lower edge, per year.
RISK_LEVELS = {
    "very low": 0.0,
    "low": 4.71e-5,
    "reasonably low": 1.92e-4,
    "moderate": 1.0e-3,
    "reasonably high": 5.2e-3,
    "high": 2.57e-2,  # printed as 2.6e-2, which would put a unanimous "high" a level lower
    "very high": 1.1e-1,
}


def to_probability(possibility: Any) -> Any:
    """The yard paper's piecewise conversion, of a score or an array of them."""
    score = np.maximum(possibility, 1e-300)
    low, middle, high = 2.839 - 0.721 * np.log(score), (14 - 10 * score) / 3, 3.705 * _odds_against(score) ** 0.445
    return _from_exponent(possibility, np.where(score <= 0.2, low, np.where(score <= 0.8, middle, high)))


def onisawa(possibility: Any) -> Any:
    """The traditional conversion."""
    return _from_exponent(possibility, 2.301 * _odds_against(np.maximum(possibility, 1e-300)) ** (1 / 3))


def _odds_against(score: Any) -> Any:
    return np.maximum(0.0, 1 - score) / score  # a weighted sum of ones can round to just over 1


def _from_exponent(possibility: Any, exponent: Any) -> Any:
    probability = 10.0**-exponent * (possibility > 0)
    return probability if np.ndim(probability) else float(probability)


def risk_level(probability: float) -> str:
    # A unanimous "moderate" lands on its level's edge, and must not fall below it by rounding.
    return [level for level, edge in RISK_LEVELS.items() if probability >= edge * (1 - 1e-9)][-1]
