"""The panel's answers to one question, as a probability: a point value, and draws that keep the disagreement."""

import numpy as np

from analysis.methods.sampling import trapezoidal
from analysis.methods.trees.model import link_probability
from elicitation.methods.conversion import onisawa
from elicitation.methods.documents import Json
from elicitation.methods.forms import Form
from elicitation.methods.panel import Panel
from elicitation.methods.quantiles import Assessments
from elicitation.methods.weights import Floats


class Opinions:
    value: float
    chances: Floats  # with which each expert's view is drawn

    def __init__(self, panel: Panel, key: str) -> None:
        self.panel, self.key, self.given = panel, key, panel.given(key)

    def _draw(self, experts: np.ndarray, u: Floats) -> Floats:
        raise NotImplementedError

    def draw(self, rng: np.random.Generator, n: int) -> tuple[Floats, np.ndarray]:
        """The draws, and for each a number that equal answers share."""
        experts = rng.choice(len(self.given), n, p=self.chances)
        alike = np.unique([str(value) for value in self.given.values()], return_inverse=True)[1]
        return self._draw(experts, rng.random(n)), alike[experts]

    def summary(self) -> Json:
        return {"raters": len(self.given)}

    def _steps(self) -> dict[str, Floats]:
        return {"weight": self.chances}

    def trail(self) -> Json:
        reasons = self.panel.reasons.get(self.key, {})
        trail = {
            e: {"term": answer, "reason": reasons.get(e, "")} for e, answer in self.panel.answers[self.key].items()
        }
        for name, values in self._steps().items():
            for expert, value in zip(self.given, values.tolist(), strict=True):
                trail[expert][name] = value
        return trail


class Words(Opinions):
    def __init__(self, panel: Panel, key: str, scale: str) -> None:
        super().__init__(panel, key)
        self.scale, self.aggregation = panel.scales[scale], panel.pool(key, scale)
        self.chances, self.score = self.aggregation.coefficients, self.aggregation.pooled.possibility
        self.value = self.scale.probability(self.score)

    def _draw(self, experts: np.ndarray, u: Floats) -> Floats:
        corners = np.array([self.scale.by_code[code].fuzzy.corners for code in self.given.values()]).T[:, experts]
        return self.scale.probability(trapezoidal(u, *corners))

    def summary(self) -> Json:
        return super().summary() | {
            "aggregate": list(self.aggregation.pooled),
            "possibility": self.score,
            "onisawa": onisawa(self.score),
            "agreement": float(self.aggregation.agreements.mean()) if len(self.given) > 1 else None,
        }

    def _steps(self) -> dict[str, Floats]:
        steps = self.aggregation
        return {
            "weight": steps.weights,
            "agreement": steps.agreements,
            "relative_agreement": steps.relative_agreements,
            "coefficient": steps.coefficients,
        }


class Quantiles(Opinions):
    """Of a probability a year, or of a rate. The point value is the mean of the probability."""

    def __init__(self, panel: Panel, key: str, form: Form) -> None:
        super().__init__(panel, key)
        self.item = Assessments(form, list(self.given.values()))
        self.chances = panel.shares(key, self.item)
        self.value = min(1.0, float(self.chances @ self.item.means(self._probability)))

    def _probability(self, values: Floats) -> Floats:
        return -np.expm1(-values) if self.item.form.bound == "rate" else values

    def _draw(self, experts: np.ndarray, u: Floats) -> Floats:
        return self._probability(self.item.value_at(experts, u))

    def summary(self) -> Json:
        return super().summary() | {"quantiles": self.item.unscaled(self.item.pooled(self.chances[None]))[0].tolist()}


class Counts(Opinions):
    """Of 100 cases: with and without a cause for a link, or without any for a leak."""

    def __init__(self, panel: Panel, key: str) -> None:
        super().__init__(panel, key)
        shares = ([count / 100 for count in counts] for counts in self.given.values())
        self.own = np.array([link_probability(*each) if each[1:] else each[0] for each in shares])
        self.chances = panel.shares(key)
        self.value = min(1.0, float(self.chances @ self.own))

    def _draw(self, experts: np.ndarray, u: Floats) -> Floats:
        return self.own[experts]

    def _steps(self) -> dict[str, Floats]:
        return super()._steps() | {"probability": self.own}
