import json
import random
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from tests.analysis.methods.random_trees import mass, random_tree
from tests.support import CASES, PUBLIC, missing, needs_public, rows_of

TREES = PUBLIC / "fault-trees"
ARALIA, SMALL = (rows_of(TREES / name) if PUBLIC.is_dir() else [] for name in ("aralia.csv", "small.csv"))
BY_HAND = {"iff": 0.404, "cardinality": 0.49}  # SCRAM refuses these


def xml(body):
    return f'<opsa-mef><define-fault-tree name="F">{body}</define-fault-tree></opsa-mef>'


ONE_EVENT = """<define-gate name="T"><label>{}</label><event name="A"/></define-gate>
<define-basic-event name="A"><float value="0.1"/></define-basic-event>"""


@needs_public
@pytest.mark.parametrize("row", [row for row in ARALIA if "not solved" not in row["note"]], ids=lambda row: row["name"])
def test_the_aralia_trees_match(analyse, row):
    result = analyse(
        "fault-tree", TREES / "aralia" / f"{row['name']}.xml", "--probability-only", "--cut-sets", "--json"
    ).result
    assert result["probability"] == pytest.approx(float(row["probability"]), rel=1e-5, abs=0)
    assert result["cut_set_count"] == int(row["cut_sets"])


@needs_public
@pytest.mark.parametrize("row", [row for row in SMALL if row["top_gate"]], ids=lambda row: row["files"])
def test_the_small_models_match(analyse, row):
    files = (TREES / name for name in row["files"].split())
    run = analyse(
        "fault-tree", *files, "--top", row["top_gate"], "--mission-time", row["mission_time_h"], "--cut-sets", "--json"
    )
    assert run.result["cut_set_count"] == int(row["cut_sets"]), run.err
    assert run.result["probability"] == (
        pytest.approx(float(row["probability"]), rel=1e-5) if row["probability"] else None
    )


@needs_public
@pytest.mark.parametrize("name", BY_HAND)
def test_the_rarer_connectives_match_a_hand_calculation(analyse, name):
    result = analyse("fault-tree", TREES / "small" / "core" / f"{name}.xml", "--json").result
    assert result["probability"] == pytest.approx(BY_HAND[name])


@pytest.fixture
def scram(tmp_path):
    if not shutil.which("scram"):
        missing("SCRAM", "On Debian it is the package scram.")

    def scram(path):
        command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", path]
        report = subprocess.run(command, capture_output=True, check=True).stdout
        return float(ElementTree.fromstring(report).find(".//sum-of-products").get("probability"))

    return scram


@pytest.mark.parametrize("seed", range(25))
def test_an_exported_tree_gives_the_same_answer_in_scram(analyse, file, tmp_path, scram, seed):
    model = random_tree(random.Random(seed))
    analyse("fault-tree", file("m.json", model), "--export", out := tmp_path / "m.xml")
    assert scram(out) == pytest.approx(mass(model, {model["top"]: True}), rel=1e-5, abs=1e-12)


def test_the_yard_gives_the_same_answer_in_scram(analyse, tmp_path, scram):
    yard = CASES / "yard"
    options = (
        "--ratings",
        yard / "ratings.csv",
        "--experts",
        yard / "experts.csv",
        "--export",
        out := tmp_path / "m.xml",
    )
    analyse("fault-tree", yard / "model.json", *options)
    assert scram(out) == pytest.approx(0.03162395, rel=1e-5)


@pytest.mark.parametrize(
    ("model", "factors"),
    [("beta", [0.1]), ("mgl", [0.2, 0.1]), ("alpha", [0.9, 0.07, 0.03]), ("phi", [0.9, 0.07, 0.03])],
)
def test_every_kind_of_event_and_any_name_survives_an_export(analyse, file, tmp_path, scram, model, factors):
    events = {
        "Bremse, hinten": {"label": "Überhitzt <b>", "description": "One\ntwo", "rate": "2 * λ", "source": "Log"},
        "信号": {"rate": 1e-5, "test_interval": 720},
        "轨道": {"rate": 1e-4, "repair_rate": 0.1},
        "1": {"weibull_scale": 9e4, "weibull_shape": 2},
        "H": {"house": False},
    }
    tree = {
        "top": "T op",
        "gates": {
            "T op": {"type": "or", "inputs": [*events, "V"]},
            "V": {"type": "atleast", "k": 2, "inputs": list("abc")},
        },
        "events": events | {id_: {} for id_ in "abc"},
        "parameters": {"λ": "lognormal(1e-6, 3)"},
        "common_causes": {"g": {"model": model, "members": list("abc"), "probability": 0.05, "factors": factors}},
    }
    before = analyse("fault-tree", source := file("m.json", tree), "--json").result
    analyse("fault-tree", source, "--export", out := tmp_path / "m.xml")
    assert scram(out) == pytest.approx(before["probability"], rel=1e-5)
    assert analyse("fault-tree", out, "--json").result == before
    analyse("fault-tree", out, "--export", again := tmp_path / "again.json")
    written = events["Bremse, hinten"] | {"rate": "(2.0 * λ)", "asked_as": "words"}  # with its default
    assert written == json.loads(again.read_text())["events"]["Bremse, hinten"]


@pytest.mark.parametrize(
    ("declared", "actual"),
    [("ISO-8859-1", "latin-1"), ("UTF-8", "utf-16"), ("ISO-8859-1", "utf-8-sig"), ("UTF-8", "cp1252")],
)
def test_a_label_survives_any_encoding(analyse, file, declared, actual):
    text = f'\n<?xml version="1.0" encoding="{declared}"?>' + xml(ONE_EVENT.format("Weichenstörung"))
    assert analyse("fault-tree", file("m.xml", text.encode(actual))).out.startswith("Weichenstörung: 0.100")


def test_what_is_not_modelled_is_reported_by_name(analyse, file):
    extra = '<define-event-tree name="Fire"/><define-substitution name="Never both"/></opsa-mef>'
    run = analyse("fault-tree", file("m.xml", xml(ONE_EVENT).replace("</opsa-mef>", extra)))
    assert all(words in run.err for words in ("event tree “Fire”", "substitution “Never both”"))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('<!DOCTYPE a [<!ENTITY e "x">]><opsa-mef>&e;</opsa-mef>', "defines XML entities"),
        (
            '<opsa-mef xmlns:xi="http://www.w3.org/2001/XInclude"><xi:include href="other.xml"/></opsa-mef>',
            "Give that file",
        ),
        ("<opsa-mef>\n<a></opsa-mef>", "line 2, column 6: This is not valid XML"),
        (xml('<define-gate name="T">' + "<not>" * 200 + "</not>" * 200 + "</define-gate>"), "nested more than 100"),
        (xml('<define-gate name="T"><gate name="G"/></define-gate>'), "gate “T”: “G” is not defined"),
        (xml(ONE_EVENT * 2), "Duplicate id"),
        (xml(ONE_EVENT + '<define-gate name="U"><event name="A"/></define-gate>'), "several top events: T and U"),
        (xml(ONE_EVENT.replace('<float value="0.1"/>', "<histogram/>")), "<histogram>"),
        ("<smile/>", "<opsa-mef> is expected"),
    ],
)
def test_a_bad_file_is_refused_with_its_place_and_cause(analyse, file, text, complaint):
    run = analyse("fault-tree", file("m.xml", text))
    assert (run.code, complaint in run.err) == (2, True), run.err
