"""From ratings to the top event: weights, aggregation, conversion, inference, sensitivity."""

from collections.abc import Mapping

from analysis.kinds.base import PRIVATE, Progress
from analysis.kinds.fault_tree.model import FaultTree
from analysis.methods.trees.logic import check_evidence
from analysis.methods.trees.model import Gate, Tree
from analysis.methods.trees.solution import Parameter, Solution, ratio_of_variation
from elicitation.errors import InputError
from elicitation.methods.aggregation import Aggregation
from elicitation.methods.conversion import onisawa, risk_level, to_probability
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel
from elicitation.wording import listing

DEFAULT_SPREAD = 0.2


def compute(tree: FaultTree, panel: Panel, progress: Progress) -> Json:
    progress(0.05, "Pooling the ratings")
    require_complete(tree, panel)
    pooled = {id_: panel.pool(id_, tree.scale) for id_ in tree.rated}
    scores = {id_: aggregation.pooled.possibility for id_, aggregation in pooled.items()}
    known = {id_: tree.events[id_].probability or 0.0 for id_ in tree.basic_events}
    priors = known | {id_: to_probability(score) for id_, score in scores.items()}
    check_evidence(tree, priors, tree.evidence)

    progress(0.2, "Solving the network")
    from analysis.methods.trees.network import solve  # pgmpy stays out of the web process

    solution = solve(tree, priors, tree.evidence)
    unobserved = solve(tree, priors, {}) if tree.evidence else solution
    progress(0.6, "Comparing with the traditional methods")
    traditional = known | {id_: onisawa(score) for id_, score in scores.items()}
    validation = {
        "onisawa": solve(tree, traditional, {}).probability if scores else None,
        "plain_or": _gates_only(tree, solve(_without_noise(tree), priors, {})) if _is_noisy(tree) else None,
    }
    return {
        "probability": solution.probability,
        "risk_level": risk_level(solution.probability),
        "probability_without_evidence": unobserved.probability,
        "leak_probability": solve(tree, dict.fromkeys(priors, 0.0), {}).probability if _is_noisy(tree) else None,
        "events": {
            id_: _event(id_, priors[id_], solution) | (_pooled(pooled[id_]) if id_ in pooled else {}) for id_ in priors
        },
        "gates": {id_: _node(id_, prior, solution) for id_, prior in _gates_only(tree, unobserved).items()},
        "tornado": _tornado(tree, priors, solution),
        "validation": validation,
        "experts": panel.weighting.weights,
        "pooling": {"beta": panel.beta, "rule": panel.rule, "criteria": panel.weighting.criteria},
        "terms": [term.dump() for term in panel.scales[tree.scale].terms] if pooled else [],
        PRIVATE: {id_: _trail(id_, panel, aggregation) for id_, aggregation in pooled.items()},
        "warnings": [*tree.strays(), *panel.weighting.warnings, *_thinly_rated(tree, panel)],
    }


def require_complete(tree: FaultTree, panel: Panel) -> None:
    gaps = tree.gaps()
    if unrated := [f"“{tree.title(id_)}”" for id_ in tree.rated if not panel.given(id_)]:
        gaps.append(
            f"Nobody has rated {listing(unrated, most=50)}. An event needs a submitted rating or a known probability; "
            "it is never taken as 0."
        )
    if gaps:
        raise InputError(*gaps)


def _thinly_rated(tree: FaultTree, panel: Panel) -> list[str]:
    alone = [id_ for id_ in tree.rated if len(panel.given(id_)) == 1]
    if alone and len(panel.weighting.weights) == 1:
        return ["Every rating comes from one expert, so nothing shows how far others would agree."]
    return [f"Rated by one expert only: {listing(alone)}."] if alone else []


def _is_noisy(tree: Tree) -> bool:
    return any(tree.gates[id_].type == "noisy-or" for id_ in tree.gates_upward)


def _without_noise(tree: Tree) -> Tree:
    gates = {id_: Gate(type="or", inputs=g.inputs) if g.type == "noisy-or" else g for id_, g in tree.gates.items()}
    return Tree(top=tree.top, gates=gates, events=tree.events)


def _gates_only(tree: Tree, solution: Solution) -> dict[str, float]:
    return {id_: probability for id_, probability in solution.marginals.items() if id_ in tree.gates}


def _node(id_: str, prior: float, solution: Solution) -> Json:
    posterior = solution.posteriors[id_]
    rov = ratio_of_variation(prior, posterior)
    return {"prior": prior, "given_evidence": solution.marginals[id_], "posterior": posterior, "rov": rov}


def _event(id_: str, prior: float, solution: Solution) -> Json:
    birnbaum = solution.dependences[Parameter("prior", id_)].birnbaum
    return _node(id_, prior, solution) | {"birnbaum": birnbaum, "contribution": solution.contribution(id_)}


def _pooled(aggregation: Aggregation) -> Json:
    raters = len(aggregation.weights)
    return {
        "aggregate": list(aggregation.pooled),
        "possibility": aggregation.pooled.possibility,
        "onisawa": onisawa(aggregation.pooled.possibility),
        "raters": raters,
        "agreement": float(aggregation.agreements.mean()) if raters > 1 else None,
    }


def _trail(id_: str, panel: Panel, aggregation: Aggregation) -> Json:
    trail = {
        expert: {"term": term, "reason": panel.reasons.get(id_, {}).get(expert, "")}
        for expert, term in panel.answers[id_].items()
    }
    for n, expert in enumerate(panel.given(id_)):
        trail[expert] |= {
            "weight": float(aggregation.weights[n]),
            "agreement": float(aggregation.agreements[n]),
            "relative_agreement": float(aggregation.relative_agreements[n]),
            "coefficient": float(aggregation.coefficients[n]),
        }
    return trail


def _tornado(tree: Tree, priors: Mapping[str, float], solution: Solution) -> list[Json]:
    """Each entry keeps the two lines that it lies on, so that any other spread follows without solving again."""
    entries = []
    for parameter, dependence in solution.dependences.items():
        kind, node, name = parameter
        gate = tree.gates.get(node)
        value = priors[node] if gate is None else gate.link(name) if kind == "link" else gate.leak or 0.0
        low, high = dependence.swing(value, DEFAULT_SPREAD)
        lines = {"joint": list(dependence.joint), "evidence": list(dependence.evidence)}
        entries.append({**parameter._asdict(), "value": value, "lowered": low, "raised": high, **lines})
    return entries
