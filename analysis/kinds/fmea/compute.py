"""From ratings to rankings, by four methods, and how firm the main one is."""

import math
from functools import partial
from typing import Any

import numpy as np

from analysis.kinds.base import DISAGREEMENT, PRIVATE, Progress
from analysis.kinds.fmea.criteria_weights import CriteriaWeights, expert_weights, weigh_criteria
from analysis.kinds.fmea.model import Criterion, Failure, Fmea, triangle_of
from analysis.kinds.influence import by_expert, by_weights
from analysis.methods.fmea import LEADING, Opinion, Opinions, Robustness, robustness
from analysis.methods.topsis import chen, ranks, topsis
from elicitation.errors import InputError
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel, question_key
from elicitation.methods.scales import Scale
from elicitation.methods.weights import Floats, shares
from elicitation.wording import count, listing

SEVERE = 0.75  # of the way up its scale: "high" in words, 8 of 10 in scores
MOST_DRAWN_CELLS = 15_000_000
MOST_VARIED_ANSWERS = 500_000  # times the experts, each of whom is left out once
UNRANKED = dict.fromkeys(("closeness", "rank"))


def compute(fmea: Fmea, panel: Panel, progress: Progress) -> Json:
    progress(0.05, "Pooling the ratings")
    if not fmea.failures:
        raise InputError("There are no failure modes yet. Add them to the model, or import a worksheet.")
    cells, complete, ranking = prepared(fmea, panel)
    criteria, stated, firm = ranking.criteria, ranking.stated, ranking.firmness(progress)
    columns = ranking.by_each_method()
    columns |= {"rank_low": firm.low, "rank_median": firm.median, "rank_high": firm.high, "top_five": firm.leading}
    shares_ = {
        question_key(fmea.failures[complete[cell // len(criteria)]].id, criteria[cell % len(criteria)].name): share
        for cell, share in firm.disagreement.items()
    }
    weighted = fmea.model_copy(update={"weigh_experts": True})
    varied = 1 < len(panel.weighting.weights) <= MOST_VARIED_ANSWERS / max(1, sum(map(len, panel.answers.values())))
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*map(_listed, columns.values()), strict=True))
    ranked = dict(zip(complete, rows, strict=True))
    severe = _most_severe(fmea, panel, cells)
    failures = {f.id: ranked.get(n, UNRANKED) | {"severe": n in severe} for n, f in enumerate(fmea.failures)}
    return {
        "weights": dict(zip((c.name for c in criteria), ranking.weights.tolist(), strict=True)),
        "stated_weights": dict(zip(fmea.names, stated.stated.tolist(), strict=True)),
        "consistency_ratio": stated.consistency_ratio,
        "comparisons": None if stated.matrix is None else stated.matrix.tolist(),
        "failures": failures,
        "draws": ranking.draws,
        "experts": expert_weights(fmea, panel),
        DISAGREEMENT: dict(sorted(shares_.items(), key=lambda item: -item[1])),
        "by_weights": by_weights(panel, partial(_leaders, weighted)) if varied else None,
        PRIVATE: {
            "answers": panel.answers,
            "reasons": panel.reasons,
            "by_expert": by_expert(panel, partial(_leaders, fmea)) if varied else None,
        },
        "warnings": [
            *_left_out(fmea, criteria, [f for n, f in enumerate(fmea.failures) if n not in ranked]),
            *_overridden(fmea, panel),
            *stated.warnings,
            *(panel.weighting.warnings if fmea.weigh_experts else []),
        ],
    }


def prepared(fmea: Fmea, panel: Panel) -> tuple[dict[str, list[list[Opinion]]], list[int], "_Ranking"]:
    """The opinions, which failures have one on every criterion in use, and their ranking."""
    cells = _cells(fmea, panel)
    criteria = [c for c in fmea.criteria if any(cells[c.name])]
    complete = [n for n in range(len(fmea.failures)) if all(cells[c.name][n] for c in criteria)]
    if not (criteria and complete):
        raise InputError("No failure has a rating on every criterion yet, so there is nothing to rank.")
    opinions = Opinions([cells[c.name][n] for n in complete for c in criteria], len(criteria))
    scales = [panel.scales[c.scale] for c in criteria]
    return cells, complete, _Ranking(fmea, criteria, scales, opinions, weigh_criteria(fmea, panel))


def _leaders(fmea: Fmea, panel: Panel) -> str:
    _, complete, ranking = prepared(fmea, panel)
    first = ranking.by_each_method()["rank"].argsort(kind="stable")[:LEADING]
    return ", ".join(fmea.failures[complete[n]].id for n in first)


def _cells(fmea: Fmea, panel: Panel) -> dict[str, list[list[Opinion]]]:
    """For each criterion and failure: the panel's opinions, or else the worksheet's score, or nothing."""
    weights = expert_weights(fmea, panel)
    cells: dict[str, list[list[Opinion]]] = {}
    for criterion in fmea.criteria:
        scale, name = panel.scales[criterion.scale], criterion.name
        opinion = {(e, term.code): (*term.triangle, weights[e]) for e in weights for term in scale.terms}
        cells[name] = [
            [opinion[answer] for answer in panel.given(question_key(failure.id, name)).items()]
            or ([(*triangle_of(failure.scores[name], scale), 1.0)] if name in failure.scores else [])
            for failure in fmea.failures
        ]
    return cells


def _listed(column: np.ndarray) -> list[Any]:
    return [None if isinstance(value, float) and math.isnan(value) else value for value in column.tolist()]


class _Ranking:
    """The failures that are rated on every criterion in use."""

    def __init__(
        self, fmea: Fmea, criteria: list[Criterion], scales: list[Scale], opinions: Opinions, stated: CriteriaWeights
    ) -> None:
        self.fmea, self.criteria, self.scales, self.opinions, self.stated = fmea, criteria, scales, opinions, stated
        used = [fmea.criteria.index(criterion) for criterion in criteria]
        if not stated.stated[used].any():
            raise InputError("Every criterion that has ratings has the weight 0.")
        self.weights = shares(stated.stated[used])
        self.fuzzy_weights = (self.weights[:, None] if stated.fuzzy is None else stated.fuzzy[used]) * np.ones(3)
        self.benefit = np.array([criterion.direction == "benefit" for criterion in criteria])
        self.spans = np.array([scale.span for scale in scales])
        self.draws = min(fmea.draws, max(100, MOST_DRAWN_CELLS // len(opinions.starts)))

    def by_each_method(self) -> dict[str, np.ndarray]:
        crisp = self.opinions.pooled.mean(axis=2)
        main = topsis(crisp, self.weights, self.benefit)
        equal = topsis(crisp, shares(np.ones_like(self.weights)), self.benefit)
        # Chen's method and the RPN need high to be bad, so a benefit is mirrored on its scale.
        means = self.opinions.means
        harm = np.where(self.benefit[:, None], self.spans.sum(axis=1)[:, None] - means[..., ::-1], means)
        criticality = chen(harm, self.fuzzy_weights / self.fuzzy_weights.max()).closeness
        columns: dict[str, np.ndarray] = {
            "closeness": main.closeness,
            "rank": ranks(main.closeness),
            "rank_equal": ranks(equal.closeness),
            "chen": criticality,
            "rank_chen": ranks(-criticality),
            "pooled": self.opinions.pooled,
            "crisp": crisp,
            "weighted": main.weighted,
            "to_ideal": main.to_ideal,
            "to_worst": main.to_worst,
        }
        if all(scale.shape == "score" for scale in self.scales):
            rpn = harm[..., 1].prod(axis=1)
            columns |= {"rpn": rpn, "rank_rpn": ranks(-rpn)}
        return columns

    def firmness(self, progress: Progress) -> Robustness:
        def report(share: float) -> None:
            progress(0.2 + 0.75 * share, "Testing how firm the ranking is")

        spread, seed = self.fmea.weight_spread, self.fmea.seed
        return robustness(self.opinions, self._blurred(), self.weights, self.benefit, spread, self.draws, seed, report)

    def _blurred(self) -> Floats:
        """A score is no more exact than a word, so it may be off by up to one step of its scale."""
        steps = np.array([(s.span[1] - s.span[0]) / (len(s.terms) - 1) * (s.shape == "score") for s in self.scales])
        column = self.opinions.cell % len(self.scales)
        low, high = self.spans[column].T
        return (self.opinions.triangles + steps[column, None] * [-1, 0, 1]).clip(low[:, None], high[:, None])


def _most_severe(fmea: Fmea, panel: Panel, cells: dict[str, list[list[Opinion]]]) -> set[int]:
    """Those high on the scale of severity; if none is, those that are higher than all the others."""
    criterion = next((c for c in fmea.criteria if c.name.casefold() == "severity"), None)
    if not criterion or not (rated := [n for n, cell in enumerate(cells[criterion.name]) if cell]):
        return set()
    low, high = panel.scales[criterion.scale].span
    heights = (Opinions([cells[criterion.name][n] for n in rated], 1).means[:, 0, 1] - low) / (high - low)
    heights = 1 - heights if criterion.direction == "benefit" else heights
    edge = min(SEVERE, heights.max()) if np.ptp(heights) > 1e-9 else SEVERE
    return {n for n, height in zip(rated, heights, strict=True) if height >= edge - 1e-9}


def _left_out(fmea: Fmea, criteria: list[Criterion], unranked: list[Failure]) -> list[str]:
    warnings = []
    if unused := [criterion.name for criterion in fmea.criteria if criterion not in criteria]:
        warnings.append(f"Nothing is rated on {listing(unused)}, so the ranking rests on the other criteria.")
    if unranked:
        ids = listing(failure.id for failure in unranked)
        warnings.append(
            f"{count(len(unranked), 'failure')} cannot be ranked, for lack of a rating on some criterion: {ids}."
        )
    return warnings


def _overridden(fmea: Fmea, panel: Panel) -> list[str]:
    ids = [f.id for f in fmea.failures if any(panel.given(question_key(f.id, name)) for name in f.scores)]
    return [f"The panel's ratings take the place of the worksheet's own scores for {listing(ids)}."] if ids else []
