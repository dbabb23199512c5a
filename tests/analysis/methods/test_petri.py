"""The engine against nets whose answers are known."""

import math

import numpy as np
import pytest

from analysis.methods.petri.net import Exponential, Fixed, Immediate, Net, Periodic, Place, Transition, Weibull
from analysis.methods.petri.simulate import Simulator, Watch
from analysis.methods.sampling import mean_interval, wilson
from elicitation.errors import InputError


def play(tokens, transitions, watch, histories=20_000, seed=1, **options):
    net = Net([Place(name, n) for name, n in tokens.items()], transitions)
    return Simulator(net, watch).run(range(histories), seed, **options)


def about(samples):
    return pytest.approx(samples.mean(), abs=4 * samples.std() / math.sqrt(len(samples)))


UNIT = [
    Transition("fails", Exponential(0.1), {"up": 1}, {"down": 1}, tally="failures"),
    Transition("is repaired", Exponential(0.4), {"down": 1}, {"up": 1}),
]


def test_a_repairable_unit_has_its_textbook_unavailability():
    found = play({"up": 1, "down": 0}, UNIT, Watch("down", 60, (40, 60), times=[1, 3]))
    assert found.hits / 20_000 == pytest.approx([0.2 * (1 - math.exp(-0.5 * t)) for t in (1, 3)], abs=0.01)
    assert about(found.share) == 0.2
    assert about(found.in_window["failures"]) == 20 * 0.8 * 0.1


@pytest.mark.parametrize("waiting", [1, 3, 5])
def test_a_queue_with_five_places_has_its_textbook_lengths(waiting):
    queue = [
        Transition("arrives", Exponential(0.7), {}, {"queue": 1}, inhibitors={"queue": 5}),
        Transition("is served", Exponential(1), {"queue": 1}),
    ]
    found = play({"queue": 0}, queue, Watch("queue", 200, (100, 200), at_least=waiting), 2_000)
    assert about(found.share) == sum(0.7**n for n in range(waiting, 6)) / sum(0.7**n for n in range(6))


@pytest.mark.parametrize(
    "service",
    [
        Transition("leaves", Exponential(0), {"busy": 1}, marking=("busy", 0.5)),
        Transition("leaves", Fixed(2), {"busy": 1}, per_token=True),
    ],
)
def test_endless_servers_hold_a_poisson_number_by_marking_or_by_a_clock_each(service):
    arrivals = Transition("arrives", Exponential(1), {}, {"busy": 1})
    assert about(play({"busy": 0}, [arrivals, service], Watch("busy", 60, (30, 60)), 2_000).share) == 1 - math.exp(-2)


def test_tokens_age_separately_and_weighted_arcs_and_branches_count_right():
    transitions = [
        Transition("wears", Weibull(10, 2), {"new": 1}, {"worn": 2}, per_token=True, tally="worn"),
        Transition("sorted", Immediate(), {"worn": 2}, branches=[(0.25, {"bad": 1}), (0.75, {})]),
        Transition("found", Periodic(4, 0.5), {"bad": 1}, per_token=True, tally="found"),
    ]
    found = play({"new": 6, "worn": 0, "bad": 0}, transitions, Watch("bad", 7, (0, 7)))
    assert about(found.totals["worn"]) == 6 * (1 - math.exp(-0.49))
    assert about(found.totals["found"]) == 6 * (1 - math.exp(-0.16)) * 0.25 * 0.5


def test_a_history_is_the_same_in_whichever_chunk_it_runs():
    simulator = Simulator(Net([Place("up", 1), Place("down")], UNIT), Watch("down", 60, (0, 60)))
    halves = [simulator.run(part, 7).share for part in (range(40), range(40, 100))]
    assert np.concatenate(halves).tolist() == simulator.run(range(100), 7).share.tolist()


def test_the_90_percent_intervals_cover_the_truth_about_90_percent_of_the_time():
    at_a_time = over_the_window = 0
    for seed in range(400):
        found = play({"up": 1, "down": 0}, UNIT, Watch("down", 60, (40, 60), times=[50]), 300, seed)
        low, high = wilson(found.hits[0], 300)
        at_a_time += low <= 0.2 <= high
        _, low, high = mean_interval(found.share.sum(), (found.share**2).sum(), 300)
        over_the_window += low <= 0.2 <= high
    assert (at_a_time / 400, over_the_window / 400) == pytest.approx((0.9, 0.9), abs=0.045)


@pytest.mark.parametrize(
    ("transition", "complaint"),
    [
        (Transition("t", Immediate(), {"p": 1}, {"p": 1}), "loops without time passing"),
        (Transition("t", Fixed(0), {"p": 1}, {"p": 1}), "loops without time passing"),
        (Transition("t", Fixed(1), {"p": 1}, {"p": 2}, per_token=True), "grows without bound"),
        (Transition("t", Exponential(1e9), {"p": 1}, {"p": 1}), "more often than its budget"),
        (Transition("t", Periodic(0), {"p": 1}), "impossible delay"),
        (Transition("t", Fixed(1), {"q": 1}), "unknown place “q”"),
        (Transition("t", Immediate(), {"p": 1}, branches=[(0.5, {})]), "do not add up to 1"),
    ],
)
def test_a_net_that_cannot_be_played_is_refused(transition, complaint):
    with pytest.raises(InputError, match=complaint):
        play({"p": 1}, [transition], Watch("p", 100, (0, 100)), 1, most_firings=2_000_000)
