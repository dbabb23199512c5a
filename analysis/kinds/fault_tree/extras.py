"""What a run adds to the top event's probability, and may leave to a later run if it is slow."""

import math
from itertools import islice

import numpy as np

from analysis.kinds.base import DISAGREEMENT
from analysis.kinds.fault_tree.inputs import Inputs
from analysis.kinds.fault_tree.model import FaultTree
from analysis.methods import spread
from analysis.methods.trees.cut_sets import CutSets
from analysis.methods.trees.solution import Parameter
from analysis.methods.trees.solver import Solver, Values
from elicitation.errors import InputError
from elicitation.methods.conversion import RISK_LEVELS
from elicitation.methods.documents import Json
from elicitation.wording import listing

MOST_DRAWN = 25_000_000  # values held at once
MOST_WORK = 2 * 10**10  # nodes × cases
CURVE_POINTS = 200
MOST_TESTS = 1_000


def uncertainty(inputs: Inputs, solver: Solver, warnings: list[str]) -> Json:
    model, varying = inputs.model, len(inputs.uncertain()) + len(inputs.tree.parameters)
    n = min(model.samples, max(100, min(MOST_DRAWN // max(1, varying), MOST_WORK // solver.size)))
    if n < model.samples:
        warnings.append(f"The tree is large, so its uncertainty rests on {n:,} draws, not {model.samples:,}.")
    draws = inputs.draw(np.random.default_rng(model.seed), n)
    if draws.clipped:
        warnings.append(f"Over 1% of the draws of {listing(draws.clipped)} lay outside 0 to 1, and were cut off there.")
    results = solver.probabilities(draws.values, n) if draws.sources else np.full(n, solver.probability(inputs.values))
    if not (possible := ~np.isnan(results)).any():
        raise InputError("The evidence is impossible in every draw.")
    results = results[possible]
    shares = {key: spread.explained(results, spread.slices(drawn[possible])) for key, drawn in draws.sources.items()}
    levels = np.searchsorted(list(RISK_LEVELS.values()), results, side="right") - 1
    divided = {
        key: spread.explained(results, picked[possible]) for key, picked in draws.opinions.items() if np.ptp(picked)
    }
    found = {
        "mean": float(results.mean()),
        **dict(zip(("p05", "p50", "p95"), np.quantile(results, [0.05, 0.5, 0.95]).tolist(), strict=True)),
        "samples": n,
        "histogram": spread.histogram(results),
        "levels": {level: float((levels == k).mean()) for k, level in enumerate(RISK_LEVELS) if model.is_yearly},
        "sources": [
            {"kind": kind, "id": id_, "share": share}
            for (kind, id_), share in sorted(shares.items(), key=lambda item: -item[1])
        ],
    }
    return {"uncertainty": found, DISAGREEMENT: dict(sorted(divided.items(), key=lambda item: -item[1]))}


def curve(inputs: Inputs, solver: Solver, warnings: list[str]) -> Json:
    """A tested component is at its worst just before each test, so both sides of every test are among the times."""
    end, tests = inputs.model.mission_time, inputs.tests()
    times = np.linspace(0, end, CURVE_POINTS + 1)
    if sum(max(0, end - first) / interval for interval, first in tests) > MOST_TESTS:
        warnings.append(f"The mission holds over {MOST_TESTS:,} tests, so there is no curve over time. Shorten it.")
        return {}
    if tests:
        instants = np.unique([0, end, *(t for interval, first in tests for t in np.arange(first, end, interval))])
        inside = np.linspace(1e-9, 1 - 1e-9, max(4, 1_000 // len(instants)))
        times = np.union1d([0, end], instants[:-1, None] + np.diff(instants)[:, None] * inside)
    step = max(1, MOST_DRAWN // len(inputs.values))
    chunks = (times[start : start + step] for start in range(0, len(times), step))
    values = np.concatenate([solver.probabilities(inputs.at(chunk), len(chunk)) for chunk in chunks])
    times, values = times[~np.isnan(values)], values[~np.isnan(values)]
    mean = float(np.trapezoid(values, times) / (np.ptp(times) or end))
    return {
        "curve": {"hours": times.tolist(), "probabilities": values.tolist(), "mean": mean, "peak": float(values.max())}
    }


def cut_sets(model: FaultTree, values: Values | None, most_nodes: int, warnings: list[str]) -> Json:
    """They describe the tree itself, so evidence plays no part. Without `values`, the smallest are listed."""
    tree = model.expanded
    tight = {Parameter("leak", id_): False for id_, gate in tree.gates.items() if not gate.leak}
    found = CutSets(tree, tree.houses | tight, most_nodes)
    listed = list(islice(found.listed(values, model.most_order, model.cut_off), model.cut_sets))
    if found.search_ended:
        warnings.append(f"The search for cut sets to list ended at its limit, after the first {len(listed):,}.")
    return {
        "cut_set_count": found.storable_count,
        "cut_sets": [
            {
                "events": [part.node for part in parts if part.kind == "prior"],
                "leaks": [part.node for part in parts if part.kind == "leak"],
                "links": [[part.node, part.input] for part in parts if part.kind == "link"],
                "probability": math.prod(values[part] for part in parts) if values else None,
            }
            for parts in listed
        ],
    }
