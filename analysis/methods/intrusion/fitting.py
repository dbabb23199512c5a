"""Logit, probit and Cauchy regressions of a yes-or-no outcome, by maximum likelihood in statsmodels."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special
from statsmodels.genmod import families
from statsmodels.genmod.generalized_linear_model import GLM

from analysis.methods.intrusion.probability import Regression
from elicitation.errors import InputError
from elicitation.methods.weights import Floats
from elicitation.wording import count, listing

_LINKS = {"logit": families.links.Logit, "probit": families.links.Probit, "cauchit": families.links.Cauchy}
_SAMPLE = 1_000


@dataclass(frozen=True)
class Fit:
    regression: Regression
    standard_errors: dict[str, float]
    log_likelihood: float
    likelihood_ratio: float  # against the model with the intercept alone
    p_value: float
    aic: float


def least_records(factors: int) -> int:
    return max(10, 3 * (factors + 1))


def fit_all(factors: Mapping[str, Floats], outcome: Floats) -> dict[str, Fit | None]:
    """None for a link whose likelihood has no clear maximum."""
    names = list(factors)
    _require_enough(factors, outcome)
    raw = np.column_stack(list(factors.values()))
    # Fitted on standardised factors, so that tonnes beside a load factor cannot spoil the arithmetic.
    centre, spread = raw.mean(axis=0), raw.std(axis=0)
    design = np.column_stack([np.ones(len(outcome)), (raw - centre) / spread])
    if np.linalg.eigvalsh(design.T @ design / len(outcome))[0] < 1e-10:
        raise InputError(f"Of {listing(names)}, one follows from the others in these records. Leave one out.")
    _refuse_separation(design, outcome, names)
    back = np.diag([1, *1 / spread])
    back[0, 1:] = -centre / spread
    fits = {link: _fit(link, design, outcome, back, ["intercept", *names]) for link in _LINKS}
    if not any(fits.values()):
        raise InputError("No fit settles on these records: the factors all but separate the outcomes.")
    return fits


def _require_enough(factors: Mapping[str, Floats], outcome: Floats) -> None:
    if len(outcome) < (least := least_records(len(factors))):
        raise InputError(
            f"Too few records: {len(outcome)} can be used, and {count(len(factors), 'factor')} need at least {least}."
        )
    if np.ptp(outcome) == 0:
        which = "Every" if outcome[0] else "No"
        raise InputError(f"{which} record has an intrusion. A fit needs both outcomes.")
    if constant := [name for name, values in factors.items() if np.ptp(values) <= 1e-12 * np.abs(values).max()]:
        raise InputError(f"{listing(constant)} is the same in every record, so its effect cannot be fitted.")


def _separating(design: Floats, outcome: Floats) -> Floats | None:
    """Coefficients that put no record on the wrong side, if there are any (Konis's linear programme)."""
    signed = np.unique(design * (2 * outcome - 1)[:, None], axis=0)
    best = optimize.linprog(-signed.mean(axis=0), A_ub=-signed, b_ub=np.zeros(len(signed)), bounds=(-1, 1))
    return best.x if best.success and (signed @ best.x).max() > 1e-6 else None


def _refuse_separation(design: Floats, outcome: Floats, names: list[str]) -> None:
    some = slice(None, None, max(1, len(outcome) // _SAMPLE))
    if np.linalg.matrix_rank(design[some]) == design.shape[1] and _separating(design[some], outcome[some]) is None:
        return  # where a sample overlaps, so does the whole
    if (direction := _separating(design, outcome)) is not None:
        alone = [name for n, name in enumerate(names, 1) if _separating(design[:, [0, n]], outcome) is not None]
        by = listing(alone[:1] or [name for name, size in zip(names, direction[1:], strict=True) if abs(size) > 1e-9])
        raise InputError(
            f"Perfect separation: a threshold on {by} parts the records with an intrusion from those without, so the "
            "coefficients would be infinite. Add records, or leave out a factor."
        )


def _fit(link: str, design: Floats, outcome: Floats, back: Floats, terms: list[str]) -> Fit | None:
    model = GLM(outcome, design, family=families.Binomial(_LINKS[link]()))
    with warnings.catch_warnings(action="ignore"):
        found = model.fit(maxiter=300, tol=1e-9, tol_criterion="params", wls_method="qr")
        if not found.converged:  # scoring can circle the Cauchy likelihood's peak, which a gradient method finds
            found = model.fit(
                start_params=np.zeros(len(terms)), method="bfgs", maxiter=1000, gtol=1e-9, max_start_irls=0
            )
        covariance = np.linalg.pinv(-model.hessian(found.params, observed=False))
        score, log_likelihood = model.score(found.params), float(found.llf)
    if not score @ covariance @ score < 1e-6 or np.abs(found.params).max() > 1e3:
        return None
    covariance = back @ covariance @ back.T
    rate = outcome.mean()
    ratio = max(0.0, 2 * (log_likelihood - len(outcome) * float(rate * np.log(rate) + (1 - rate) * np.log1p(-rate))))
    return Fit(
        Regression(link, dict(zip(terms, (back @ found.params).tolist(), strict=True)), covariance),
        dict(zip(terms, np.sqrt(covariance.diagonal()).tolist(), strict=True)),
        log_likelihood,
        likelihood_ratio=ratio,
        p_value=float(special.chdtrc(len(terms) - 1, ratio)),
        aic=2 * len(terms) - 2 * log_likelihood,
    )


def correlation(factor: Floats, outcome: Floats) -> tuple[float | None, float | None]:
    """Pearson's r and its two-sided p-value; None where either side does not vary."""
    if len(outcome) < 3 or np.ptp(factor) == 0 or np.ptp(outcome) == 0:
        return None, None
    r = float(np.corrcoef(factor, outcome)[0, 1])
    return r, float(special.betainc((len(outcome) - 2) / 2, 0.5, max(0.0, 1 - r * r)))
