"""Every posterior, the effect of the target on each, the most probable explanation, and the tornado."""

import heapq
import math
from bisect import bisect_left
from collections.abc import Mapping

import numpy as np

from analysis.kinds.base import PRIVATE, Progress
from analysis.kinds.network.model import BayesianNetwork, levers
from analysis.methods.measures import Trial, one_by_one
from analysis.methods.networks.inference import Inference, Likelihoods, Pass, most_probable
from analysis.methods.networks.model import Network
from analysis.methods.trees.solution import ratio_of_variation
from elicitation.errors import InputError
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel
from elicitation.methods.weights import Floats
from elicitation.wording import listing

MOST_BARS = 5_000


def compute(model: BayesianNetwork, panel: Panel, progress: Progress) -> Json:
    progress(0.1, "Solving the network")
    network, seen, aim = model.completed(panel), model.observed(), model.aim
    inference = Inference(network)
    before = inference.given({})
    if (given := inference.given(seen) if seen else before).total == 0:
        raise _impossible(model, inference, seen)
    progress(0.5, "Tracing the target")
    is_target = np.array([state == aim.state for state in network.nodes[aim.node].states])
    joint = inference.given(seen | {aim.node: seen.get(aim.node, 1.0) * is_target})
    priors, marginals = _by_state(network, before.marginals), _by_state(network, given.marginals)
    posteriors = _by_state(network, joint.marginals) if joint.total else None
    warnings = [*panel.weighting.warnings, *_rounded(model)]
    return {
        "marginals": marginals,
        "priors": priors,
        "evidence_probability": None if model.likelihoods else min(1.0, given.total),
        "target": aim.dump(),
        "probability": marginals[aim.node][aim.state],
        "posteriors": posteriors,
        "rov": posteriors
        and {
            id_: {s: _finite(ratio_of_variation(priors[id_][s], p)) for s, p in row.items()}
            for id_, row in posteriors.items()
        },
        "tornado": _tornado(inference, joint, given),
        "explanation": _explanation(network, seen, given.total, warnings),
        "experts": panel.weighting.weights,
        PRIVATE: {"answers": panel.answers, "reasons": panel.reasons},
        "warnings": warnings,
    }


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _by_state(network: Network, marginals: Mapping[str, Floats]) -> Json:
    return {id_: dict(zip(network.nodes[id_].states, row.tolist(), strict=True)) for id_, row in marginals.items()}


def _impossible(model: BayesianNetwork, inference: Inference, seen: Likelihoods) -> InputError:
    """Names the first observation that contradicts those before it."""
    ids = list(seen)
    n = bisect_left(
        range(len(ids)), True, key=lambda n: inference.given({id_: seen[id_] for id_ in ids[: n + 1]}).total == 0
    )
    what, others = (
        model.evidence.get(ids[n], "as observed"),
        f", given what is observed of {listing(ids[:n])}" * bool(n),
    )
    return InputError(f"Impossible evidence: “{model.label(ids[n])}” cannot be {what}{others}.")


def _rounded(model: BayesianNetwork) -> list[str]:
    rough = [id_ for id_, node in model.nodes.items() if any(row and abs(sum(row) - 1) > 1e-4 for row in node.table)]
    return [f"Some rows of {listing(rough)} add up to 1 only roughly, and were scaled to do so."] if rough else []


def _tornado(inference: Inference, joint: Pass, given: Pass) -> list[Json]:
    entries = (
        {"node": id_, "row": row, "state": node.states[state], **dependence.bar(value)}
        for id_, node in inference.network.nodes.items()
        for row, state, value, dependence in inference.dependences(id_, joint, given)
    )
    return heapq.nlargest(MOST_BARS, entries, key=lambda entry: abs((entry["raised"] or 0) - (entry["lowered"] or 0)))


def _explanation(network: Network, seen: Likelihoods, total: float, warnings: list[str]) -> Json | None:
    try:
        states, log_mass = most_probable(network, seen)
    except InputError:
        warnings.append(
            "There is no most probable explanation: it needs every node's full table, and those are too large."
        )
        return None
    named = {id_: node.states[states[id_]] for id_, node in network.nodes.items()}
    return {"states": named, "probability": min(1.0, math.exp(log_mass - math.log(total)))}


def trial(model: BayesianNetwork, panel: Panel) -> Trial:
    network, aim = model.completed(panel), model.aim

    def risk(changes: dict[str, float]) -> float:
        roots = {id_: network.nodes[id_].model_copy(update={"table": ((p, 1 - p),)}) for id_, p in changes.items()}
        mass = Inference(Network(nodes=network.nodes | roots)).given(model.observed()).masses[aim.node]
        return mass[network.nodes[aim.node].states.index(aim.state)] / mass.sum() if mass.any() else math.nan

    values = {id_: float(network.nodes[id_].rows[0, 0]) for id_ in levers(model)}
    return Trial(f"The probability of “{model.label(aim.node)}: {aim.state}”", values, one_by_one(risk), most=64)
