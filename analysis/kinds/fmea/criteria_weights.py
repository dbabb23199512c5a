"""How much each criterion counts, in each of the ways that a model may choose."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from analysis.kinds.fmea.model import Fmea
from analysis.methods.fmea import Opinion, Opinions
from elicitation.errors import InputError
from elicitation.methods.pairwise import ACCEPTABLE, Judgements, matrix_of, prioritise, unjudged
from elicitation.methods.panel import Panel, question_key
from elicitation.methods.weights import Floats, shares
from elicitation.wording import listing


@dataclass(frozen=True)
class CriteriaWeights:
    stated: Floats  # in any unit
    fuzzy: Floats | None = None  # [criterion, 3], where the panel rated them
    matrix: Floats | None = None
    consistency_ratio: float | None = None
    warnings: list[str] = field(default_factory=list)


def expert_weights(fmea: Fmea, panel: Panel) -> dict[str, float]:
    weights = panel.weighting.weights
    return weights if fmea.weigh_experts else {expert: 1 / len(weights) for expert in weights}


def weigh_criteria(fmea: Fmea, panel: Panel) -> CriteriaWeights:
    match fmea.weighting:
        case "typed":
            if untyped := [criterion.name for criterion in fmea.criteria if criterion.weight is None]:
                raise InputError(f"The weights are to be typed in, but there is none for {listing(untyped)}.")
            return CriteriaWeights(np.array([criterion.weight for criterion in fmea.criteria]))
        case "rated":
            return _rated(fmea, panel)
        case "pairwise":
            return _compared(fmea, fmea.judgements)
        case "panel-pairwise":
            return _compared(fmea, _panel_judgements(fmea, panel))
    return CriteriaWeights(np.ones(len(fmea.criteria)))


def _opinions(fmea: Fmea, panel: Panel, key: str, scale: str) -> list[Opinion]:
    weights = expert_weights(fmea, panel)
    return [(*panel.scales[scale].by_code[code].triangle, weights[e]) for e, code in panel.given(key).items()]


def _rated(fmea: Fmea, panel: Panel) -> CriteriaWeights:
    if unrated := [name for name in fmea.names if not panel.given(name)]:
        raise InputError(f"Nobody has rated how much these criteria should count: {listing(unrated)}.")
    opinions = Opinions([_opinions(fmea, panel, name, "five-terms") for name in fmea.names], columns=1)
    return CriteriaWeights(opinions.pooled[:, 0].mean(axis=1), fuzzy=opinions.means[:, 0])


def _panel_judgements(fmea: Fmea, panel: Panel) -> Judgements:
    """The geometric mean, the only one under which a judgement and its reverse stay reciprocal."""
    judgements = {}
    for pair in combinations(fmea.names, 2):
        if opinions := _opinions(fmea, panel, question_key(*pair), "comparison"):
            ratios, _, _, weights = np.array(opinions).T
            judgements[pair] = float(np.exp(shares(weights) @ np.log(ratios)))
    return judgements


def _compared(fmea: Fmea, judgements: Judgements) -> CriteriaWeights:
    if missing := unjudged(fmea.names, judgements):
        raise InputError(f"Nobody has compared these criteria: {listing(f'{a} with {b}' for a, b in missing)}.")
    priorities = prioritise(fmea.names, judgements, fmea.priority)
    return CriteriaWeights(
        np.array(list(priorities.weights.values())),
        matrix=matrix_of(fmea.names, judgements),
        consistency_ratio=priorities.consistency_ratio,
        warnings=[priorities.verdict] if priorities.consistency_ratio > ACCEPTABLE else [],
    )
