"""Which records can be used, and what the fits make of them."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from analysis.kinds.intrusion.model import FACTORS, Intrusion, Record
from analysis.methods.intrusion.fitting import Fit, correlation, fit_all
from analysis.methods.intrusion.probability import Regression
from analysis.methods.sampling import wilson
from elicitation.errors import InputError
from elicitation.methods.documents import Json
from elicitation.methods.weights import Floats
from elicitation.wording import count, listing


def _reason_to_leave_out(record: Record, model: Intrusion, grouped: bool) -> str:
    if record.single_track:
        return "single track"
    if grouped and record.group != model.group:
        return "another group" if record.group else "no group"
    lacking = [name for name in ("intruded", *model.factors) if record.factor(name) is None]
    return f"no {listing(lacking, joint='or')}" if lacking else ""


def _column(records: Sequence[Record], name: str) -> Floats:
    return np.array([record.factor(name) for record in records], dtype=float)


def fit_records(model: Intrusion) -> tuple[Json, dict[str, Regression]]:
    grouped = any(record.group for record in model.records)
    reasons = [_reason_to_leave_out(record, model, grouped) for record in model.records]
    used = [record for record, reason in zip(model.records, reasons, strict=True) if not reason]
    left_out = [{"id": r.id, "reason": reason} for r, reason in zip(model.records, reasons, strict=True) if reason]
    tally = listing(f"{n:,} with {reason}" for reason, n in Counter(filter(None, reasons)).items())
    warnings = [f"{count(len(left_out), 'record')} left out: {tally}."] if left_out else []
    columns, outcome = {name: _column(used, name) for name in FACTORS}, _column(used, "intruded")
    factors: dict[str, Floats] = {name: columns[name] for name in model.factors}
    try:
        fits = fit_all(factors, outcome)
    except InputError as error:
        raise InputError(" ".join([str(error), *warnings])) from None
    warnings += [
        f"The {link} fit does not settle on these records, and is left out." for link, fit in fits.items() if not fit
    ]
    if (rarer := int(min(outcome.sum(), (1 - outcome).sum()))) < 10 * len(factors):
        warnings.append(
            f"The rarer outcome has only {count(rarer, 'record')}. Under ten for each factor, a fit is unsteady."
        )
    result = {
        "models": {link: _described(fit, factors, outcome) if fit else None for link, fit in fits.items()},
        "correlations": {
            name: _correlated(values, outcome) for name, values in columns.items() if not np.isnan(values).all()
        },
        "records": {"used": len(used), "intruded": int(outcome.sum()), "left_out": left_out},
        "warnings": warnings,
    }
    return result, {link: fit.regression for link, fit in fits.items() if fit}


def _correlated(values: Floats, outcome: Floats) -> Json:
    known = ~np.isnan(values)
    r, p_value = correlation(values[known], outcome[known])
    return {"r": r, "p_value": p_value, "records": int(known.sum())}


def _described(fit: Fit, factors: dict[str, Floats], outcome: Floats) -> Json:
    fitted = fit.regression.probability(factors)
    # Equal fitted values stay in one group, or the order of the records would shape the plot.
    edges = np.quantile(fitted, np.linspace(0, 1, min(10, max(3, len(outcome) // 15)) + 1)[1:-1])
    group = np.searchsorted(edges, fitted)
    groups = []
    for members in (group == n for n in np.unique(group)):
        size, hits = int(members.sum()), int(outcome[members].sum())
        low, high = map(float, wilson(hits, size))
        groups.append(
            {
                "records": size,
                "fitted": float(fitted[members].mean()),
                "observed": hits / size,
                "low": low,
                "high": high,
            }
        )
    statistics = ("standard_errors", "log_likelihood", "likelihood_ratio", "p_value", "aic")
    return {
        "coefficients": fit.regression.coefficients,
        **{name: getattr(fit, name) for name in statistics},
        "groups": groups,
    }
