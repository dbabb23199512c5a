import subprocess
import sys

import pytest

from tests.support import CASES, json_of, two_causes

YARD = CASES / "yard"
RATED = ("--ratings", YARD / "ratings.csv", "--experts", YARD / "experts.csv")


def test_the_yard_reproduces_from_its_ratings(analyse):
    result, expected = (
        analyse("fault-tree", YARD / "model.json", *RATED, "--json").result,
        json_of(YARD / "expected.json"),
    )
    assert result["probability"] == pytest.approx(expected["probability"], rel=1e-9)
    assert result["experts"] == pytest.approx(expected["experts"], rel=1e-9)
    assert len(result["events"]) == 28
    for id_, event in expected["events"].items():
        for key, value in event.items():
            assert result["events"][id_][key] == pytest.approx(value, rel=1e-6), (id_, key)


def test_without_json_it_prints_the_answer_and_a_table(analyse):
    out = analyse("fault-tree", YARD / "model.json", *RATED).out
    assert out.startswith("Derailment at the turnout, a year: 0.0316 (high)")
    assert "Train overspeed" in out


def test_a_row_for_each_answer_gives_the_same_as_a_column_for_each_expert(analyse, file):
    wide = file("wide.csv", "Event;Ann;Bo\na;moderate; M\nB;low;n/a\n")
    long = file("long.tsv", "event\texpert\trating\nA\tAnn\tM\n\tBo\tm\nB\tann\tL\n")
    for ratings in (wide, long):
        result = analyse("fault-tree", file("m.json", two_causes()), "--ratings", ratings, "--json").result
        assert result["probability"] == pytest.approx(1 - 0.999 * (1 - 10 ** -(2.839 + 0.721 * 2.0402208)), rel=1e-6)


def test_a_gate_can_be_the_top_and_evidence_can_be_set(analyse):
    result = analyse(
        "fault-tree",
        YARD / "model.json",
        *RATED,
        "--top",
        "M6",
        "--evidence",
        "X22=yes",
        "--evidence",
        "X23=no",
        "--json",
    ).result
    assert result["probability"] == pytest.approx(1 - 0.99 * 0.3)


def test_what_is_undefined_is_null(analyse, file):
    model = two_causes(events={"A": {"probability": 0}, "B": {"probability": 0}})
    event = analyse("fault-tree", file("m.json", model), "--json").result["events"]["A"]
    assert (event["posterior"], event["rov"], event["birnbaum"]) == (None, None, 1)


KNOWN = {"A": {"probability": 0.1}, "B": {"probability": 0.2}}


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (two_causes(), ["Nobody has rated", "A Broken rail"]),
        (two_causes(events={"A": {"probability": 1.5}, "B": {}}), ["events.A.probability", "1.5"]),
        (two_causes(events={"A": {"probability": True}, "B": {}}), ["events.A.probability", "true"]),
        (two_causes(events={"A": {"probabilty": 0.1}, "B": {}}), ["events.A.probabilty", "misspelt"]),
        (two_causes(events={"A": {"probability": 0.1}}), ["gates.T", "“B” is neither"]),
        (two_causes(events=KNOWN | {"T": {"probability": 0.1}}), ["Duplicate id", "“T”"]),
        (two_causes(events=KNOWN, evidence={"A": True, "T": False}), ["Impossible", "T Derailment", "of A"]),
        (two_causes(events=KNOWN, top="Z"), ["“Z” is not one of the gates"]),
        (
            {"top": "T", "gates": {"T": {"type": "or", "inputs": ["G"]}, "G": {"type": "or", "inputs": ["T"]}}},
            ["cycle", "G"],
        ),
        (two_causes(events=KNOWN, gates={"T": {"type": "atleast", "k": 3, "inputs": ["A", "B"]}}), ["has only 2"]),
        (
            two_causes(gates={"T": {"type": "noisy-or", "links": {"A": {"with_cause": 0.1, "without_cause": 0.2}}}}),
            ["gates.T.links.A", "swapped"],
        ),
        ('{"top": "T", "gates": {"T": {}, "T": {}}}', ["Duplicate", "“T”"]),
        ('{"top": "T",\n "gates": }', ["line 2, column 11"]),
        ("[]", ["object"]),
    ],
)
def test_a_bad_model_is_refused_with_the_file_the_place_and_the_cause(analyse, file, model, words):
    outcome = analyse("fault-tree", file("tree.json", model), "--json")
    assert (outcome.code, outcome.out) == (2, "")
    assert all(word in outcome.err for word in ["tree.json", *words]), outcome.err


def test_every_unknown_term_is_named_with_its_cell(analyse, file):
    ratings = file("r.csv", "Yard ratings\n\nevent,E1,E2\nA,M,huge\nB,tiny,L\n")
    err = analyse("fault-tree", file("m.json", two_causes()), "--ratings", ratings).err
    assert "r.csv, row 4, column C (E2): “huge” is not a term" in err
    assert "r.csv, row 5, column B (E1): “tiny” is not a term" in err


def test_a_rater_without_a_profile_is_named(analyse, file):
    experts = file("e.csv", "expert,age\nE1,40\n")
    assert "E2, E3, E4 and E5" in analyse("fault-tree", YARD / "model.json", *RATED[:2], "--experts", experts).err


def test_asking_for_help_loads_neither_django_nor_pgmpy():
    program = "import sys; from analysis.kinds import all_kinds; all_kinds(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "analysis.kinds.fault_tree.kind" in loaded
    assert not {"django", "pgmpy", "numba", "scipy", "plotly"} & set(loaded)
