"""Every parameter of a tree, from the model and the panel: as a point value, over time, or drawn at random."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analysis.kinds.fault_tree.model import FaultTree, require_complete
from analysis.kinds.fault_tree.opinions import Counts, Opinions, Quantiles, Words
from analysis.methods.expressions import Call, evaluate, is_random, names_in, parts, term_of
from analysis.methods.observations import repeated, updated
from analysis.methods.trees.quantified import YEAR
from analysis.methods.trees.solution import Parameter, parameters_of
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel
from elicitation.methods.weights import Floats


@dataclass
class Draws:
    values: dict[Parameter, Any]
    sources: dict[tuple[str, str], Floats] = field(default_factory=dict)  # each independent input, by its kind and id
    opinions: dict[str, np.ndarray] = field(default_factory=dict)  # for each question, whose opinion each draw took
    clipped: list[str] = field(default_factory=list)  # events of which over 1% of the draws left [0, 1]


def over(time: Any, yearly: Any) -> Any:
    """A probability a year over another time, at a constant rate."""
    return repeated(yearly, time / YEAR)


class Inputs:
    def __init__(self, model: FaultTree, panel: Panel) -> None:
        require_complete(model, panel)
        self.model, self.panel = model, panel
        self.opinions: dict[str, Opinions] = {
            id_: Quantiles(panel, id_, form) if (form := model.form(id_)) else Words(panel, id_, model.scale)
            for id_ in model.rated
        }
        self.opinions |= {key: Counts(panel, key) for key in model.asked_links}
        self.links = {key: self.opinions[key].value for key in model.asked_links}
        self.tree = model.with_links(self.links).expanded
        self._terms = {id_: self.tree.terms[id_] for id_ in self.tree.basic_events if id_ in self.tree.terms}
        self.priors = {id_: float(prior) for id_, prior in self._priors(model.mission_time).items()}
        self.values = parameters_of(self.tree, self.priors)

    def _priors(self, time: Any) -> dict[str, Any]:
        known = self.tree.known(time)
        return {id_: self._prior(id_, self._own(id_, known), time) for id_ in self.tree.basic_events}

    def _own(self, id_: str, known: dict[str, Any]) -> Any:
        return evaluate(self._terms[id_], known) if id_ in self._terms else self.opinions[id_].value

    def _prior(self, id_: str, own: Any, time: Any, rng: np.random.Generator | None = None) -> Any:
        """An event's own value, updated by its counts, and carried to the time if it is the panel's."""
        if count := self.model.counts.get(id_):
            in_a_year = (self.model.yearly and self.model.opportunities_a_year) or 1
            own = updated(np.clip(own, 0, 1), self.model.prior_strength * in_a_year, count, in_a_year, rng)
        return own if id_ in self._terms else over(time, own)

    def updates(self) -> Json:
        known = self.tree.known(self.model.mission_time)
        return {
            id_: count.dump() | {"before": float(self._own(id_, known))} for id_, count in self.model.counts.items()
        }

    def with_priors(self, priors: dict[str, Any]) -> dict[Parameter, Any]:
        return self.values | {Parameter("prior", id_): prior for id_, prior in priors.items()}

    def at(self, times: Floats) -> dict[Parameter, Any]:
        return self.with_priors({id_: np.clip(prior, 0, 1) for id_, prior in self._priors(times).items()})

    def tests(self) -> set[tuple[float, float]]:
        """The interval and the first time of each periodic test."""
        known = self.tree.known(self.model.mission_time)
        terms = [*self._terms.values(), *map(term_of, self.tree.parameters.values())]
        calls = (part for term in terms for part in parts(term) if isinstance(part, Call) and part.function == "tested")
        return {(float(evaluate(c.arguments[1], known)), float(evaluate(c.arguments[2], known))) for c in calls}

    def uncertain(self) -> list[str]:
        random = self.tree.depending(set(self.tree.random_parameters))
        drawn = (id_ for id_, term in self._terms.items() if is_random(term) or names_in(term) & random)
        return list(dict.fromkeys([*self.opinions, *drawn, *self.model.counts]))

    def draw(self, rng: np.random.Generator, n: int) -> Draws:
        known, draws = self.tree.known(self.model.mission_time, rng, n), Draws(dict(self.values))
        draws.sources |= {("parameter", name): known[name] for name in self.tree.random_parameters}
        for key in self.uncertain():
            link = self.model.asked_links.get(key)
            if key in self.opinions:
                drawn, draws.opinions[key] = self.opinions[key].draw(rng, n)
            else:
                drawn = evaluate(self._terms[key], known, rng, n)
                draws.clipped += [key] * bool(np.mean(~((drawn >= 0) & (drawn <= 1))) > 0.01)
            drawn = drawn if link else self._prior(key, drawn * np.ones(n), self.model.mission_time, rng)
            if key in self.opinions or key in self.model.counts or is_random(self._terms[key]):
                draws.sources["link" if link else "event", key] = drawn
            draws.values[link or Parameter("prior", key)] = np.fmax(drawn, 0).clip(max=1)
        return draws
