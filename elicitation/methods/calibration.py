"""Cooke's classical model: experts earn their weights on questions whose true values are known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from elicitation.methods.documents import Document, Number
from elicitation.methods.forms import Form
from elicitation.methods.quantiles import Assessments
from elicitation.methods.weights import Floats, shares
from elicitation.wording import count, listing

ENOUGH = 10  # calibration questions
# The ways to pool. Optimised ones leave out the experts whose calibration lies below a threshold.
POOLS = {
    "equal": "Equal weights",
    "global": "Global weights",
    "item": "Item weights",
    "global_optimised": "Global weights, optimised",
    "item_optimised": "Item weights, optimised",
}


class Seed(Document):
    """A calibration question, with each expert's quantiles."""

    form: str
    truth: Number
    answers: dict[str, tuple[Number, ...]]
    spanned: tuple[Number, ...] = ()  # further values that its range takes in


@dataclass(frozen=True)
class Score:
    calibration: float
    information: float
    threshold: float = 0.0  # of a pool


class Calibration:
    def __init__(self, seeds: Sequence[Seed]) -> None:
        """Needs seeds that someone has answered, all with the same levels."""
        self._pools: dict[str, Score] = {}
        self.experts = list(dict.fromkeys(expert for seed in seeds for expert in seed.answers))
        self._items = [Assessments(Form.parse(s.form), list(s.answers.values()), [s.truth, *s.spanned]) for s in seeds]
        self._truths = [item.scaled(seed.truth) for item, seed in zip(self._items, seeds, strict=True)]
        place = {expert: n for n, expert in enumerate(self.experts)}
        self._who = [np.array([place[expert] for expert in seed.answers]) for seed in seeds]
        # So that skipping questions is no advantage, everyone is tested as if on the fewest that anyone answered.
        self.effective = int(np.bincount(np.concatenate(self._who)).min())
        self.hits, *scores = self._scored(
            len(place), [(who, i.quantiles) for who, i in zip(self._who, self._items, strict=True)]
        )
        self.scores = {
            expert: Score(*own) for expert, *own in zip(self.experts, *(s.tolist() for s in scores), strict=True)
        }

    def _scored(self, size: int, answers: Sequence[tuple[np.ndarray, Floats]]) -> tuple[Floats, Floats, Floats]:
        """For each assessor: how many true values fell between each pair of their quantiles, and their two scores."""
        from scipy.special import chdtrc, rel_entr  # slow to import, and most studies have no calibration

        masses = np.diff(self._items[0].levels)
        hits, information = np.zeros((size, len(masses))), np.zeros(size)
        for item, truth, (who, quantiles) in zip(self._items, self._truths, answers, strict=True):
            hits[who, (quantiles < truth).sum(axis=1)] += 1  # a true value on a quantile goes in the lower bin
            information[who] += item.information(quantiles) if len(who) else 0
        answered = hits.sum(axis=1).clip(min=1)
        surprise = 2 * self.effective * rel_entr(hits / answered[:, None], masses).sum(axis=1)
        return hits, chdtrc(len(masses) - 1, surprise.clip(min=0)), information / answered

    def _weights(self, pool: str, experts: Sequence[str], item: Assessments | None, thresholds: Floats) -> Floats:
        """`[threshold, expert]`, in any unit. Without an item, an item weight is the global one."""
        scores = [self.scores.get(expert, Score(0, 0)) for expert in experts]
        calibration, information = np.array([(score.calibration, score.information) for score in scores]).T
        own = calibration * (item.information(item.quantiles) if item and "item" in pool else information)
        return np.where(calibration >= thresholds[:, None], 1.0 if pool == "equal" else own, 0.0)

    def _best(self, pool: str) -> Score:
        tried = np.unique([score.calibration for score in self.scores.values()] if "optimised" in pool else [0.0])
        answers = []
        for who, item in zip(self._who, self._items, strict=True):
            weights = self._weights(pool, [self.experts[n] for n in who], item, tried)
            heard = np.flatnonzero(weights.sum(axis=1) > 0)
            answers.append((heard, item.pooled(weights[heard]).reshape(len(heard), len(item.levels) - 2)))
        _, calibration, information = self._scored(len(tried), answers)
        best = int((calibration * information * (calibration >= tried)).argmax())
        return Score(float(calibration[best]), float(information[best]), float(tried[best]))

    def pool(self, pool: str) -> Score:
        """How the pooled distribution itself scores, as if it were one more expert."""
        if pool not in self._pools:
            self._pools[pool] = self._best(pool)
        return self._pools[pool]

    def weights(self, pool: str, experts: Sequence[str], item: Assessments | None = None) -> Floats:
        """Among these experts. If none of them has earned any, they count equally."""
        threshold = self.pool(pool).threshold if "optimised" in pool else 0.0
        return shares(self._weights(pool, experts, item, np.array([threshold]))[0])

    def warnings(self, experts: Sequence[str]) -> list[str]:
        """For weighing these experts."""
        found = []
        if skipped := [expert for expert in experts if expert not in self.scores]:
            found.append(f"{listing(skipped)} skipped the calibration questions, and so earned no weight.")
        if self.effective < ENOUGH:
            whole = self.effective == len(self._items)
            basis = "The calibration rests on" if whole else "One expert's gaps leave everyone tested on"
            found.append(f"{basis} {count(self.effective, 'question')}. Under {ENOUGH} can hardly tell experts apart.")
        return found


def calibrate(seeds: Sequence[Seed]) -> Calibration | None:
    return Calibration(answered) if (answered := [seed for seed in seeds if seed.answers]) else None
