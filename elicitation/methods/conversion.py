"""From a possibility score to a probability, and from a yearly probability to a risk level."""

import math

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


def to_probability(possibility: float) -> float:
    """The yard paper's piecewise conversion."""
    if possibility <= 0:
        return 0.0
    if possibility <= 0.2:
        exponent = -0.721 * math.log(possibility) + 2.839
    elif possibility <= 0.8:
        exponent = (14 - 10 * possibility) / 3
    else:
        exponent = 3.705 * _odds_against(possibility) ** 0.445
    return 10**-exponent


def onisawa(possibility: float) -> float:
    """The traditional conversion."""
    return 10 ** (-2.301 * _odds_against(possibility) ** (1 / 3)) if possibility > 0 else 0.0


def _odds_against(possibility: float) -> float:
    return max(0.0, 1 - possibility) / possibility  # a weighted sum of ones can round to just over 1


def risk_level(probability: float) -> str:
    # A unanimous "moderate" lands on its level's edge, and must not fall below it by rounding.
    return [level for level, edge in RISK_LEVELS.items() if probability >= edge * (1 - 1e-9)][-1]
