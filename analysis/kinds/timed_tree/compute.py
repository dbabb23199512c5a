"""Times, windows, cut sets, and whether the remedies come in time."""

from itertools import islice

import numpy as np

from analysis.kinds.base import PRIVATE, Progress
from analysis.kinds.timed_tree.model import TimedTree
from analysis.methods.sampling import wilson
from analysis.methods.trees import timed
from analysis.methods.trees.cut_sets import CutSets
from analysis.methods.trees.diagram import TooLarge
from analysis.methods.trees.timed import Histories, Span
from elicitation.errors import InputError
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel, question_key
from elicitation.wording import listing

MOST_CUT_SETS = 200
MOST_DIAGRAM_NODES = 1_000_000
MOST_DRAWN_TIMES = 10_000_000  # held at once; ten times as many may be added up


def compute(tree: TimedTree, panel: Panel, progress: Progress) -> Json:
    progress(0.05, "Adding up the times")
    require_complete(tree, panel)
    durations = {id_: tree.events[id_].duration or _pooled(tree, panel, id_) for id_ in tree.basic_events}
    events = _events(tree, durations)
    urgency = sorted(tree.basic_events, key=lambda id_: events[id_]["safe_window"])
    late = [id_ for id_ in urgency if not events[id_]["repaired_in_time"]]
    result: Json = {
        "events": events,
        "most_urgent": urgency[0],
        "urgency": urgency,
        "all_interrupted": not timed.reaches_top(tree, late),  # holds for every cut set, listed or not
        PRIVATE: {"answers": panel.answers, "reasons": panel.reasons},
        "warnings": tree.strays(),
    }
    progress(0.3, "Finding the cut sets")
    return result | _cut_sets(tree, durations, result, progress)


def require_complete(tree: TimedTree, panel: Panel) -> None:
    gaps = tree.gaps()
    if unknown := [f"“{tree.title(id_)}”" for id_ in tree.asked if not panel.given(question_key(id_, tree.aspect))]:
        gaps.append(f"No duration is typed in, and nobody has given one, for {listing(unknown, most=50)}.")
    if gaps:
        raise InputError(*gaps)


def _pooled(tree: TimedTree, panel: Panel, id_: str) -> Span:
    given = panel.given(question_key(id_, tree.aspect))
    ends = np.array(list(given.values()), dtype=float)
    if tree.pooling == "envelope":
        return float(ends.min()), float(ends.max())
    least, most = panel.shares(question_key(id_, tree.aspect)) @ ends
    return timed.tidy(least), timed.tidy(most)


def _rate(log_rate: float) -> Json:
    return {"arrival_rate": 10**log_rate if log_rate > -300 else None, "log10_arrival_rate": log_rate}


def _events(tree: TimedTree, durations: dict[str, Span]) -> Json:
    times = timed.actual_times(tree, durations, tree.rule)
    arrivals = timed.log_arrival_rates(tree, durations, tree.tick)
    events: Json = {}
    for id_ in tree.parents:
        gate = tree.gates.get(id_)
        duration = gate.duration or timed.INSTANT if gate else durations[id_]
        rate = timed.transition_rate(duration, tree.tick)
        events[id_] = {"duration": list(duration), "actual_time": list(times[id_]), "transition_rate": rate}
        if gate:
            events[id_]["gate_rate"] = timed.transition_rate(gate.delay, tree.tick)
            continue
        window, repair = timed.difference(times[tree.top][0], times[id_][1]), tree.events[id_].repair
        in_time = None if repair is None else repair[1] < window
        events[id_] |= {"safe_window": window, "repaired_in_time": in_time, **_rate(arrivals[id_])}
    return events


def _cut_sets(tree: TimedTree, durations: dict[str, Span], result: Json, progress: Progress) -> Json:
    events, warnings = result["events"], result["warnings"]
    gates = {id_: g.model_copy(update={"type": "or"}) if g.type == "xor" else g for id_, g in tree.gates.items()}
    try:
        found = CutSets(tree.model_copy(update={"gates": gates}), most_nodes=MOST_DIAGRAM_NODES)
    except TooLarge:
        warnings.append("The tree is too interwoven to find its cut sets. The times and windows do not depend on them.")
        return {"cut_sets": None, "cut_set_count": None, "cut_set_details": [], "draws": 0}
    smallest = [[fault.node for fault in faults] for faults in islice(found.listed(), MOST_CUT_SETS)]
    if found.count > len(smallest):
        warnings.append(f"Only the {len(smallest)} smallest cut sets are listed and simulated.")
    cut_sets = sorted(smallest, key=lambda faults: (min(events[id_]["safe_window"] for id_ in faults), faults))
    involved = [timed.above(tree, faults) for faults in cut_sets]
    work = max(len(set().union(*involved)), sum(map(len, involved)) // 10)
    histories = Histories(tree, durations, min(tree.draws, max(100, MOST_DRAWN_TIMES // work)), tree.seed)
    details = []
    for n, faults in enumerate(cut_sets):
        if n % 20 == 0:
            progress(0.5 + 0.5 * n / len(cut_sets), "Simulating the cut sets")
        details.append(_cut_set(faults, events, histories))
    count = found.storable_count
    return {"cut_sets": cut_sets, "cut_set_count": count, "cut_set_details": details, "draws": histories.draws}


def _cut_set(faults: list[str], events: Json, histories: Histories) -> Json:
    hazard = histories.hazard(faults)
    interrupted = any(events[id_]["repaired_in_time"] for id_ in faults)
    if interrupted or all(events[id_]["repaired_in_time"] is None for id_ in faults):
        chance = low = high = float(not interrupted)  # certain, so nothing is left to sampling
    else:
        first = int((hazard <= histories.first_repair(faults) * (1 + 1e-12)).sum())
        chance, (low, high) = first / histories.draws, map(float, wilson(first, histories.draws))
    return {
        "safe_window": min(events[id_]["safe_window"] for id_ in faults),
        **_rate(min(events[id_]["log10_arrival_rate"] for id_ in faults)),
        "mean_time_to_hazard": float(hazard.mean()),
        "interrupted": interrupted,
        "hazard_first": {"mean": chance, "low": low, "high": high},
    }
