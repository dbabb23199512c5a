"""From ratings to the top event: weights, aggregation, conversion, inference, sensitivity."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from analysis.kinds import influence
from analysis.kinds.base import DEFERRED, DISAGREEMENT, PRIVATE, Progress
from analysis.kinds.fault_tree import extras
from analysis.kinds.fault_tree.inputs import Inputs, over
from analysis.kinds.fault_tree.model import FaultTree
from analysis.kinds.fault_tree.opinions import Words
from analysis.methods.measures import Trial
from analysis.methods.trees.diagram import MAX_NODES, TooLarge
from analysis.methods.trees.logic import check_evidence
from analysis.methods.trees.solution import Parameter, Solution, ratio_of_variation
from analysis.methods.trees.solver import Solver
from elicitation.methods.conversion import onisawa, risk_level
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel, question_key
from elicitation.wording import listing

QUICK_NODES = 50_000  # a diagram that takes a few hundredths of a second
QUICK_WORK = 10**8  # nodes × cases
QUICK_POOLINGS, MOST_POOLINGS = 2_000, 200_000  # of one question by a small panel


def compute(model: FaultTree, panel: Panel, progress: Progress) -> Json:
    progress(0.05, "Pooling the ratings")
    if model.only == "cut sets":
        warnings = [f"There is no probability, as these events have none: {listing(model.rated)}."]
        return {"probability": None, **extras.cut_sets(model, None, MAX_NODES, warnings), "warnings": warnings}
    inputs = Inputs(model, panel)
    check_evidence(inputs.tree, inputs.priors, model.evidence)
    progress(0.15, "Solving the tree")
    return _Run(inputs, progress).result()


class _Run:
    def __init__(self, inputs: Inputs, progress: Progress) -> None:
        self.inputs, self.progress, self.model, self.tree = inputs, progress, inputs.model, inputs.tree
        self.solver = Solver(self.tree, self.model.evidence)
        self.unobserved = Solver(self.tree, {}) if self.model.evidence else self.solver
        self.room = MAX_NODES if self.model.thorough else QUICK_NODES
        self.warnings = [*self.model.strays(), *inputs.panel.weighting.warnings, *_cautions(self.model, inputs.panel)]
        self.words = {id_: each for id_, each in inputs.opinions.items() if isinstance(each, Words)}
        self.deferred: list[str] = []

    def result(self) -> Json:
        model, inputs = self.model, self.inputs
        brief = model.only == "probability" and model.solver == "diagram"
        result = self._top(self.solver.probability(inputs.values)) if brief else self._in_full()
        result |= dict.fromkeys(("uncertainty", DISAGREEMENT, "cut_set_count", "cut_sets"))
        if model.samples:
            cases = model.samples if inputs.uncertain() else 1
            result |= self._over_cases(0.6, "the uncertainty", cases, extras.uncertainty)
        if model.cut_sets:
            result |= self._extra(
                0.8, "the cut sets", lambda: extras.cut_sets(model, inputs.values, self.room, self.warnings)
            )
        return result | {"warnings": self.warnings, DEFERRED: self.deferred}

    def _in_full(self) -> Json:
        model, inputs, panel = self.model, self.inputs, self.inputs.panel
        solution, gates = self._by_tables() if model.solver == "tables" else self._by_diagram()
        result: Json = self._top(solution.probability) | {
            "probability_without_evidence": gates[model.top]["prior"],
            "events": {id_: _event(id_, inputs, solution) for id_ in inputs.priors},
            "gates": gates,
            "tornado": tornado(inputs, solution),
            "experts": panel.weighting.weights,
            "pooling": {
                "beta": panel.beta,
                "rule": panel.rule,
                "weights": panel.weights,
                "criteria": panel.weighting.criteria,
            },
            "links": inputs.links,
            "counts": inputs.updates(),
            "by_weights": None,
            "terms": [term.dump() for term in panel.scales[model.scale].terms] if self.words else [],
            PRIVATE: {"trails": {key: opinions.trail() for key, opinions in inputs.opinions.items()}},
            "leak_probability": None,
            "validation": {"onisawa": None, "plain_or": None},
            "curve": None,
        }
        result |= self._extra(0.4, "the comparison with traditional methods", self._validation)
        if len(panel.weighting.weights) > 1 and (
            varied := self._extra(0.45, "the experts' influence", self._influence)
        ):
            result["by_weights"], result[PRIVATE]["by_expert"] = varied["by_weights"], varied["by_expert"]
        if model.timed:
            result |= self._over_cases(0.5, "the curve over time", 1_000, extras.curve)
        return result

    def _top(self, probability: float) -> Json:
        return {"probability": probability, "risk_level": risk_level(probability) if self.model.is_yearly else None}

    def _extra(self, share: float, what: str, work: Callable[[], Json]) -> Json:
        """What is too large for a quick run is left to a thorough one, so that the probability never waits for it."""
        self.progress(share, f"Working out {what}")
        try:
            return work()
        except TooLarge as error:
            if self.model.thorough:
                self.warnings.append(f"The result lacks {what}. {error}")
            else:
                self.deferred.append(what)
            return {}

    def _over_cases(self, share: float, what: str, cases: int, work: Callable[..., Json]) -> Json:
        def afforded() -> Json:
            if not self.model.thorough and self.solver.size * cases > QUICK_WORK:
                raise TooLarge
            return work(self.inputs, self.solver, self.warnings)

        return self._extra(share, what, afforded)

    def _by_tables(self) -> tuple[Solution, Json]:
        from analysis.methods.trees.network import solve  # pgmpy takes seconds to import

        solution = solve(self.tree, self.inputs.priors, self.model.evidence)
        priors = (solve(self.tree, self.inputs.priors, {}) if self.model.evidence else solution).marginals
        gates = (id_ for id_ in self.tree.parents if id_ in self.tree.gates)
        return solution, {id_: _node(priors[id_], solution.marginals[id_], solution.posteriors[id_]) for id_ in gates}

    def _by_diagram(self) -> tuple[Solution, Json]:
        values, top = self.inputs.values, self.tree.top
        solution = self.solver.solve(values)

        def gates() -> Json:
            priors = self.unobserved.gates(values, self.room)
            given = self.solver.gates(values, self.room) if self.model.evidence else priors
            posteriors: Json = {}
            with suppress(TooLarge):  # each needs a diagram as large as the whole tree's
                posteriors = self.solver.gates(values, QUICK_NODES, given_top=True)
            return {
                id_: _node(priors[id_], given[id_], posteriors.get(id_)) for id_ in self.tree.parents if id_ in priors
            }

        own = _node(self.unobserved.probability(values), solution.probability, 1.0 if solution.probability else None)
        return solution, self._extra(0.3, "the gates' probabilities", gates) | {top: own}

    def _influence(self) -> Json:
        def outcome(panel: Panel) -> float:
            return self.solver.probability(Inputs(self.model, panel).values)

        panel, most = self.inputs.panel, MOST_POOLINGS if self.model.thorough else QUICK_POOLINGS
        experts = len(panel.weighting.weights)
        # Pooling compares every two experts, which from a hundred on is most of its cost.
        if (len(self.inputs.opinions) + 1) * experts * (1 + (experts / 100) ** 2) > most:
            raise TooLarge(f"Leaving out each of {experts:,} experts in turn would take too long.")
        return {"by_weights": influence.by_weights(panel, outcome), "by_expert": influence.by_expert(panel, outcome)}

    def _validation(self) -> Json:
        inputs, solver = self.inputs, self.unobserved
        traditional = {
            id_: over(self.model.mission_time, onisawa(w.score))
            for id_, w in self.words.items()
            if w.scale.shape == "likelihood"
        }
        plain = {name: float(name.kind == "link") for name in inputs.values if name.kind != "prior"}
        houses = self.tree.houses
        ruled_out = {id_: 0.0 for id_ in inputs.priors if Parameter("prior", id_) not in houses}
        return {
            "leak_probability": solver.probability(inputs.with_priors(ruled_out)) if plain else None,
            "validation": {
                "onisawa": solver.probability(inputs.with_priors(traditional)) if traditional else None,
                "plain_or": solver.gates(inputs.values | plain, self.room) if plain else None,
            },
        }


def _cautions(model: FaultTree, panel: Panel) -> list[str]:
    cautions, alone = [], [id_ for id_ in model.rated if len(panel.given(id_)) == 1]
    if alone and len(panel.weighting.weights) == 1:
        cautions.append("Every rating comes from one expert, so nothing shows how far others would agree.")
    elif alone:
        cautions.append(f"Rated by one expert only: {listing(alone)}.")
    if valued := [id_ for id_ in model.terms if id_ in model.grouped]:
        cautions.append(f"These take their common-cause group's probability, not their own: {listing(valued)}.")
    cautions += [
        f"A count is not used. {why}" for c in model.observed.counts if (why := model.cannot_count(c.event, c.unit))
    ]
    if gone := [id_ for id_ in model.observed.present if id_ not in model.evidence]:
        cautions.append(f"Observed as present, but no longer in the tree: {listing(gone)}.")
    return cautions


def _node(prior: Any, given_evidence: float | None, posterior: float | None) -> Json:
    rov = ratio_of_variation(prior, posterior)
    return {"prior": prior, "given_evidence": given_evidence, "posterior": posterior, "rov": _storable(rov)}


def _storable(value: float | None) -> float | str | None:
    """JSON has no infinity."""
    return str(value) if value is not None and math.isinf(value) else value


def _event(id_: str, inputs: Inputs, solution: Solution) -> Json:
    importance = {name: _storable(value) for name, value in solution.importance(id_).items()}
    event = _node(inputs.priors[id_], solution.marginals[id_], solution.posteriors[id_]) | importance
    return (
        event
        | {"contribution": event["fussell_vesely"]}
        | (inputs.opinions[id_].summary() if id_ in inputs.opinions else {})
    )


def tornado(inputs: Inputs, solution: Solution) -> list[Json]:
    houses, found = inputs.tree.houses, solution.dependences.items()
    return [name._asdict() | dependence.bar(inputs.values[name]) for name, dependence in found if name not in houses]


def trial(model: FaultTree, panel: Panel) -> Trial:
    inputs = Inputs(model, panel)
    solver, levers = Solver(inputs.tree, model.evidence), {question_key(p.node, p.input): p for p in inputs.values}
    return Trial(
        f"The probability of “{model.label(model.top)}”" + ", a year" * model.is_yearly,
        {key: inputs.values[parameter] for key, parameter in levers.items()},
        lambda changes, n: solver.probabilities(inputs.values | {levers[key]: v for key, v in changes.items()}, n),
        most=min(2**16, 100 + 2 * 10**9 // solver.size),
        doubt=lambda effect: (
            f"“{effect.subject}” is held by evidence, which no measure lifts. Clear it to see the gain."
            * (effect.subject in model.evidence)
        ),
    )
