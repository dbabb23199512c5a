"""One train with its curves and its highest speed, a sheet of trains, and the fits that may drive them."""

import math
from collections.abc import Sequence
from dataclasses import fields, replace
from operator import attrgetter

import numpy as np

from analysis.kinds.base import Progress
from analysis.kinds.intrusion.model import Intrusion, Train
from analysis.methods.intrusion.probability import PUBLISHED, Regression, Trains, intrusion
from analysis.methods.measures import Trial
from elicitation.errors import InputError
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel
from elicitation.methods.weights import Floats
from elicitation.wording import count, listing

SLOWEST, FASTEST = 1, 160  # km/h, between which the highest speed is looked for


def compute(model: Intrusion, panel: Panel, progress: Progress) -> Json:
    if not (model.train or model.trains or model.records):
        raise InputError("There is no train yet. Describe one, or import trains or derailment records.")
    result: Json = {"probability": None, "warnings": []}
    regressions = {"published": PUBLISHED}
    if model.records:
        progress(0.1, "Fitting the records")
        from analysis.kinds.intrusion.records import fit_records  # statsmodels is slow to import

        try:
            fitted, own = fit_records(model)
            result, regressions = result | fitted, regressions | own
        except InputError as error:
            if model.model != "published" or not (model.train or model.trains):
                raise
            result["warnings"].append(f"The records could not be fitted. {error}")  # the calculator does not need them
    if model.train or model.trains:
        progress(0.7, "Scoring the trains")
        scorer = _Scorer(model, _chosen(model, regressions))
        result["warnings"] += _cautions(model, result)
        if model.train:
            result |= scorer.one(model.train)
        if model.trains:
            result["trains"] = scorer.sheet(model.trains)
    return result


def _chosen(model: Intrusion, regressions: dict[str, Regression]) -> Regression:
    if model.model == "published" and model.group != "track":
        raise InputError(
            "The published model is for track faults. For rolling-stock faults only a base rate is published, 22 "
            "intrusions in 112 derailments. Let the calculator use a fit to your own records."
        )
    if model.model not in regressions:
        raise InputError(f"The {model.model} fit does not settle on these records. Let the calculator use another.")
    return regressions[model.model]


def _cautions(model: Intrusion, result: Json) -> list[str]:
    cautions = []
    why = "outside 0 (empty) to 1 (fully loaded), so the model is extrapolated. Check the weight and the wagons."
    if model.train and not -1e-9 <= model.train.load_factor <= 1 + 1e-9:
        cautions.append(f"The train's load factor is {model.train.load_factor:.2f}, {why}")
    if odd := [train.id for train in model.trains if not -1e-9 <= train.load_factor <= 1 + 1e-9]:
        cautions.append(f"The load factor of {count(len(odd), 'train')} ({listing(odd)}) lies {why}")
    if model.group != "track" and model.units == type(model.units)() and "derailed_units" in model.factors:
        cautions.append("The model of derailed units is still the published one for track faults.")
    return cautions


def _entry(scores: Sequence[float], **entry: float) -> Json:
    entry["probability"], low, high = scores
    return entry if math.isnan(low) else entry | {"low": low, "high": high}


class _Scorer:
    def __init__(self, model: Intrusion, regression: Regression) -> None:
        self.model, self.regression = model, regression
        self.units = tuple(model.units.dump().values())

    def _arrays(self, trains: Sequence[Train]) -> Trains:
        names = [field.name for field in fields(Trains)]
        arrays = dict(zip(names, np.array(list(map(attrgetter(*names), trains)), dtype=float).T, strict=True))
        for name in (name for name in self.regression.coefficients if name in arrays):
            if lacking := [trains[n].id for n in np.flatnonzero(np.isnan(arrays[name])).tolist()]:
                raise InputError(f"The fit uses {name}, which is not given for train {listing(lacking)}.")
        return Trains(**arrays)

    def sheet(self, trains: Sequence[Train]) -> Json:
        scores = intrusion(arrays := self._arrays(trains), self.regression, self.units)
        scores *= np.array([not train.single_track for train in trains])[:, None]
        rows = zip(trains, scores.tolist(), arrays.load_factor.tolist(), strict=True)
        return {train.id: _entry(row, load_factor=load) for train, row, load in rows}

    def varied(self, train: Train, **changes: Floats) -> Floats:
        copies = self._arrays([train])[np.zeros(len(next(iter(changes.values()))), int)]
        return intrusion(replace(copies, **changes), self.regression, self.units) * (not train.single_track)

    def one(self, train: Train) -> Json:
        top = max(FASTEST, math.ceil(train.speed))
        speeds, loads = np.array([SLOWEST, *range(5, top + 1, 5)], dtype=float), np.linspace(0, 1, 21)
        by_load = self.varied(train, load_factor=loads, weight=(loads + 1 / 3) * 69 * train.wagons)
        curves = {"speed": (speeds, self.varied(train, speed=speeds)), "load_factor": (loads, by_load)}
        return self.sheet([train])[train.id] | {
            "highest_speed": self._highest_speed(train, top, 0),
            "highest_speed_by_band": None if self.regression.covariance is None else self._highest_speed(train, top, 2),
            "speeds_tried": [SLOWEST, top],
            "curves": {
                name: [_entry(row, **{name: x}) for x, row in zip(xs.tolist(), scores.tolist(), strict=True)]
                for name, (xs, scores) in curves.items()
            },
        }

    def _highest_speed(self, train: Train, top: int, column: int) -> float | None:
        """To a tenth of a km/h. Every slower speed keeps the limit too, which a fit need not otherwise ensure."""
        speeds = np.arange(10 * SLOWEST, 10 * top + 1) / 10
        kept = int(np.logical_and.accumulate(self.varied(train, speed=speeds)[:, column] <= self.model.limit).sum())
        return float(speeds[kept - 1]) if kept else None


def trial(model: Intrusion, panel: Panel) -> Trial:
    if not (train := model.train):
        raise InputError("The calculator has no train.")
    regressions = {"published": PUBLISHED}
    if model.model != "published":
        from analysis.kinds.intrusion.records import fit_records

        regressions |= fit_records(model)[1]
    scorer = _Scorer(model, _chosen(model, regressions))
    risk = "The chance that a derailment fouls the adjacent track"
    return Trial(risk, {"speed": train.speed}, lambda changes, n: scorer.varied(train, **changes)[:, 0], 2**15)
