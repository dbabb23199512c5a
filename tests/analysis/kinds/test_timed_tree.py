import pytest

from analysis.models import Analysis
from analysis.services.analyses import create_analysis, save_model
from elicitation.errors import InputError, UnconfirmedError
from tests.support import CASES, json_of

COLLISION = CASES / "collision"


def pair(type_="and", a=None, b=None, **gate):
    events = {"A": {"duration": [0, 0]} | (a or {}), "B": {"duration": [0, 0]} | (b or {})}
    return {"top": "T", "gates": {"T": {"type": type_, "inputs": ["A", "B"], **gate}}, "events": events}


@pytest.fixture
def solve(analyse, file):
    return lambda model, *options: analyse("timed-tree", file("m.json", model), "--json", *options).result


def test_the_collision_gives_table_ii_its_windows_and_its_cut_sets(analyse):
    result, expected = (
        analyse("timed-tree", COLLISION / "model.json", "--json").result,
        json_of(COLLISION / "expected.json"),
    )
    assert (result["most_urgent"], result["cut_sets"]) == (expected["most_urgent"], expected["cut_sets"])
    for id_, event in expected["events"].items():
        assert result["events"][id_].items() >= event.items()
    # Mean ticks of B4, its gate, B2, the next gate, B1 and the top gate.
    assert 1 / result["events"]["B4"]["arrival_rate"] == pytest.approx(52.5 * 25 * 40 * 10.5 * 5.5 * 758.5)
    rates = [details["arrival_rate"] for details in result["cut_set_details"]]
    assert rates[0] == rates[1] < min(rates[2:])


@pytest.mark.parametrize(
    ("gate", "earliest"), [({"type_": "and"}, 5), ({"type_": "xor"}, 1), ({"type_": "atleast", "k": 2}, 5)]
)
def test_the_tight_rule_waits_for_the_inputs_that_a_gate_needs(solve, gate, earliest):
    model = pair(a={"duration": [1, 9]}, b={"duration": [2, 3], "start": [3, 4]}, **gate)
    assert solve(model, "--rule", "tight")["events"]["T"]["actual_time"] == [earliest, 9]


def test_the_mean_time_of_an_and_is_that_of_its_last_input(solve):
    result = solve(pair(a={"duration": [0, 3]}, b={"duration": [0, 3]}, delay=[10, 20]))
    assert result["cut_set_details"][0]["mean_time_to_hazard"] == pytest.approx(2 + 15, abs=0.1)


@pytest.mark.parametrize(
    ("repair", "interrupted", "chance"),
    [([1, 9], True, 0), ([10, 20], False, 0.5), ([5, 15], False, 0.125), ([30, 40], False, 1), (None, False, 1)],
)
def test_the_chance_that_the_hazard_comes_first_has_its_closed_form(solve, repair, interrupted, chance):
    result = solve(pair(a={"repair": repair}, delay=[10, 20]))
    details = result["cut_set_details"][0]
    assert details["interrupted"] is result["all_interrupted"] is interrupted
    assert details["hazard_first"]["mean"] == pytest.approx(chance, abs=0.015)


def test_a_chance_that_no_draw_showed_still_has_an_upper_bound(solve):
    chance = solve(pair(a={"repair": [0, 10.001]}, delay=[10, 1000]))["cut_set_details"][0]["hazard_first"]
    assert chance["mean"] == 0 < chance["high"]


def test_a_window_of_nothing_is_exactly_zero_and_is_said(analyse, file):
    model = pair(a={"duration": [0.1, 0.3]}, b={"duration": [0.1, 0.1]}, delay=[0.2, 1])
    assert "window: 0 s (no time to repair)" in analyse("timed-tree", file("m.json", model)).out


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (pair(a={"duration": [5, 1]}), "events.A.duration: The minimum, 5, is above the maximum, 1"),
        (pair(delay=[-1, 1]), "gates.T.delay: A time cannot be negative"),
        (pair(a={"duration": None}), "No duration is typed in, and nobody has given one, for “A”"),
        (pair("nand"), "AND, OR, XOR and k-of-n gates only"),
        (pair() | {"tick": 0}, "tick"),
    ],
)
def test_bad_times_are_refused(analyse, file, model, words):
    outcome = analyse("timed-tree", file("m.json", model))
    assert (outcome.code, words in outcome.err) == (2, True), outcome.err


@pytest.fixture
def analysis(study):
    model = pair(a={"duration": None}, delay=[60, 90])
    return create_analysis(Analysis(study=study, kind="timed-tree", name="Collision", model=model))


@pytest.mark.parametrize(("pooling", "duration"), [("envelope", [1.5, 10]), ("mean", [2.25, 7])])
def test_the_panel_gives_an_interval_that_is_not_known(analysis, invitations, rate, work, pooling, duration):
    save_model(analysis, analysis.model | {"pooling": pooling}, 1)
    rate(invitations[0], A=["1,5", "4"])
    rate(invitations[1], A="3 to 10")
    assert work().result["events"]["A"]["duration"] == duration


def test_an_expert_s_swapped_ends_are_refused_and_a_new_unit_sets_answers_aside(analysis, invitations, rate):
    with pytest.raises(InputError, match="swapped"):
        rate(invitations[0], A=[9, 2])
    rate(invitations[0], A=[2, 9])
    with pytest.raises(UnconfirmedError):
        save_model(analysis, analysis.model | {"time_unit": "h"}, 1)
