"""Each expert's scores, how each way of pooling scores, and the pooled quantiles."""

from dataclasses import asdict

from analysis.kinds.base import PRIVATE, Progress
from analysis.kinds.calibration.model import Item, Quantities
from elicitation.errors import InputError
from elicitation.methods.calibration import POOLS, Calibration, Seed, calibrate
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel
from elicitation.methods.quantiles import Assessments


def compute(model: Quantities, panel: Panel, progress: Progress) -> Json:
    progress(0.1, "Scoring the experts")
    seeds = [
        Seed(form=str(model.form(item)), truth=item.truth, spanned=item.spanned, answers=panel.given(item.id))
        for item in model.items
        if item.truth is not None
    ]
    if not (scored := calibrate(seeds)):
        raise InputError("Nobody has answered a question with a true value yet, so there is nothing to score.")
    weights = {pool: scored.weights(pool, scored.experts).tolist() for pool in ("global", "global_optimised")}
    pooled = {item.id: _pooled(model, item, panel, scored) for item in model.items if panel.given(item.id)}
    targets = {item.id for item in model.items if item.truth is None}
    return {
        "experts": {
            expert: {
                "calibration": score.calibration,
                "information": score.information,
                "weight": weights["global"][n],
                "optimised_weight": weights["global_optimised"][n],
                "answered": int(scored.hits[n].sum()),
            }
            for n, (expert, score) in enumerate(scored.scores.items())
        },
        "decision_makers": {pool: asdict(scored.pool(pool)) for pool in POOLS},
        "effective_seeds": scored.effective,
        "targets": {id_: each for id_, each in pooled.items() if id_ in targets},
        # The pooled range of a calibration question depends on its true value.
        PRIVATE: {
            "answers": panel.answers,
            "pooled": pooled,
            "hits": dict(zip(scored.experts, scored.hits.tolist(), strict=True)),
        },
        "warnings": scored.warnings([expert.code for expert in panel.experts]),
    }


def _pooled(model: Quantities, item: Item, panel: Panel, scored: Calibration) -> Json:
    given, spanned = panel.given(item.id), [*item.spanned, *([] if item.truth is None else [item.truth])]
    own = Assessments(model.form(item), list(given.values()), spanned)
    return {pool: own.unscaled(own.pooled(scored.weights(pool, list(given), own)[None]))[0].tolist() for pool in POOLS}
