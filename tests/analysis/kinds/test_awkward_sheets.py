"""Sheets that a careless reader would misread without a word."""

import pytest

from elicitation.methods.conversion import risk_level, to_probability
from elicitation.methods.standard_scales import LIKELIHOOD
from tests.support import two_causes

TRAIN = "speed,weight,wagons,locomotives,{}\n60,5400,70,2,{}\n"


@pytest.mark.parametrize("header", ["Multiple tracks", "Adjacent tracks"])
def test_a_header_that_only_holds_a_column_s_name_is_not_taken_for_it(analyse, file, header):
    run = analyse("intrusion", "--trains", file("t.csv", TRAIN.format(header, 1)), "--json")
    assert run.result["trains"]["1"]["probability"] == pytest.approx(0.822, abs=5e-4)
    assert f"Not read: {header}" in run.err


@pytest.mark.parametrize("header", ["Speed (miles/h)", "Speed [mph]", "Speed (knots)"])
def test_a_speed_in_another_unit_is_refused(analyse, file, header):
    run = analyse("intrusion", "--trains", file("t.csv", TRAIN.format("x", 1).replace("speed", header)))
    assert (run.code, "must be in km/h" in run.err) == (2, True)


def test_a_table_with_thousands_prints(analyse, file):
    assert "5,400" in analyse("intrusion", "--trains", file("t.csv", TRAIN.format("x", 1))).out


@pytest.mark.parametrize("experts", ["Expert 1,Expert 2", "DM,JK"])
def test_experts_columns_are_read_whatever_their_names_and_a_mean_is_not_an_expert(analyse, file, experts):
    ratings = file("r.csv", f"Event,{experts},Consensus\nA,M,M,VH\nB,M,M,VH\n")
    run = analyse("fault-tree", file("m.json", two_causes()), "--ratings", ratings, "--json")
    assert list(run.result["experts"]) == experts.split(",")
    assert run.result["probability"] == pytest.approx(1 - 0.999**2)


def test_a_total_is_not_ranked_and_a_further_cause_keeps_its_failure_s_severity(analyse, file):
    sheet = "Item,Failure mode,Cause,S,O,D\nLamp,Dark,Bulb,8,2,3\n,,Cable,,4,5\nAverage,,,8,3,4\n"
    run = analyse("fmea", file("w.csv", sheet), "--json")
    assert [row["rpn"] for row in run.result["failures"].values()] == [48, 160]
    assert "Row 4 sums up the others" in run.err


def test_scores_without_a_failure_are_refused(analyse, file):
    assert "names no failure" in analyse("fmea", file("w.csv", "Failure mode,S,O,D\nDark,8,2,3\n,8,2,3\n")).err


def test_polish_letters_survive(analyse, file):
    assert "Przełącznik" in analyse("fmea", file("w.csv", "Failure,S,O,D\nPrzełącznik,8,2,3\n".encode("cp1250"))).out


def test_each_unanimous_term_falls_in_the_risk_level_of_its_name():
    levels = [risk_level(to_probability(term.fuzzy.possibility)) for term in LIKELIHOOD.terms]
    assert levels == [term.label.lower() for term in LIKELIHOOD.terms]
