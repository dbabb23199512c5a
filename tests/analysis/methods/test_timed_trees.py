import random
from itertools import combinations
from math import comb

import pytest

from analysis.methods.trees.cut_sets import CutSets
from analysis.methods.trees.diagram import TooLarge
from analysis.methods.trees.model import Tree
from analysis.methods.trees.timed import Histories, Timed, actual_times
from tests.analysis.methods.random_trees import chance_against, random_tree

COHERENT = ("and", "or", "atleast")


def by_brute_force(model):
    def fails(faults):
        state = {id_: id_ in faults for id_ in model["events"]}
        for id_, gate in model["gates"].items():
            state[id_] = not chance_against(gate, state)
        return state[model["top"]]

    sets = [faults for n in range(6) for faults in combinations(model["events"], n) if fails(faults)]
    return sorted(list(faults) for faults in sets if not any(set(other) < set(faults) for other in sets))


@pytest.mark.parametrize("seed", range(60))
def test_minimal_cut_sets_equal_brute_force_and_come_smallest_first(seed):
    model = random_tree(random.Random(seed), COHERENT)
    found, expected = CutSets(Tree.parse(model)), by_brute_force(model)
    listed = [[fault.node for fault in faults] for faults in found.listed()]
    assert (sorted(listed), found.count) == (expected, len(expected))
    assert list(map(len, listed)) == sorted(map(len, expected))


HALF_OF_60 = Tree.parse(
    {"top": "T", "gates": {"T": {"type": "atleast", "k": 30, "inputs": [f"X{n}" for n in range(60)]}}}
)


def test_cut_sets_are_counted_without_being_listed():
    found = CutSets(HALF_OF_60)
    assert (found.count, len(next(found.listed()))) == (comb(60, 30), 30)


def test_a_diagram_past_its_limit_is_given_up():
    with pytest.raises(TooLarge):
        CutSets(HALF_OF_60, most_nodes=100)


@pytest.mark.parametrize("seed", range(60))
def test_simulated_hazard_times_lie_within_both_rules_intervals(seed):
    rng = random.Random(seed)
    model = random_tree(rng, COHERENT)

    def span():
        return sorted(rng.choice([0, rng.uniform(0, 20), rng.uniform(0, 20)]) for _ in range(2))

    model["events"] = {id_: {"duration": span(), "start": span()} for id_ in model["events"]}
    model["gates"] = {id_: gate | {"delay": span(), "duration": span()} for id_, gate in model["gates"].items()}
    tree = Timed.parse(model)
    durations = {id_: event.duration for id_, event in tree.events.items()}
    envelope, tight = (actual_times(tree, durations, rule)[tree.top] for rule in ("envelope", "tight"))
    histories = Histories(tree, durations, 300, seed)
    for faults in [*by_brute_force(model), tree.basic_events]:
        times = histories.hazard(faults)
        assert envelope[0] <= tight[0] <= times.min() + 1e-9
        assert times.max() - 1e-9 <= tight[1] == envelope[1]


def test_cut_sets_past_their_own_limit_are_refused(monkeypatch):
    monkeypatch.setattr("analysis.methods.trees.cut_sets.MAX_SET_NODES", 64)
    with pytest.raises(TooLarge, match="too interwoven to count"):
        CutSets(HALF_OF_60)
