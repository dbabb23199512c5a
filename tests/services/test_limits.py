"""Each stated limit, at it and past it, in a process with capped memory and processor time."""

import io
import json
import os
import random
import re
import resource
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from elicitation.sheets.writer import write_xlsx
from tests.support import CASES, json_of

GIGABYTES, SECONDS = 4, 120  # of address space, which is well above what is resident
RAILS = json_of(CASES / "track" / "rail-breaks.json")
HEADER = "element,failure,expert,severity,occurrence,detection\n"


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (GIGABYTES * 2**30,) * 2)


def capped(module, *arguments):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"}
    command = [sys.executable, "-m", module, *arguments]
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, env=environment)


def chain(n):
    """As many events as gates, nested as deep."""
    gates = {f"G{k}": {"type": "or", "inputs": [f"X{k}", *[f"G{k + 1}"] * (k + 1 < n)]} for k in range(n)}
    return {"top": "G0", "gates": gates, "events": {f"X{k}": {"probability": 1e-6} for k in range(n)}}


def tangle(n, **settings):
    """Ten gates over pairs of events that are drawn at random, so that no order of the events suits them all."""
    rng, events = random.Random(1), {f"X{k}": {"probability": 1e-3} for k in range(n)}
    pairs = {f"P{k}": {"type": "and", "inputs": rng.sample(list(events), 2)} for k in range(n * 2)}
    gates = {f"G{k}": {"type": "or", "inputs": list(pairs)[k::10]} for k in range(10)}
    gates["T"] = {"type": "and", "inputs": list(gates)}
    return {"top": "T", "gates": gates | pairs, "events": events, **settings}


def group(model, n):
    group = {"model": model, "members": [f"X{k}" for k in range(n)], "probability": 1e-3, "factors": [0.1]}
    return chain(n) | {"common_causes": {"C": group | ({"factors": [1 / n] * n} if model == "alpha" else {})}}


def trains(n):
    return "Speed,Weight,Wagons,Locomotives\n" + "60,5400,70,2\n" * n


def bif(nodes, states=2, parents=lambda k: [k - 1] * bool(k)):
    text = "".join(
        f"variable N{k} {{ type discrete [{states}] {{ {', '.join(f's{s}' for s in range(states))} }}; }}\n"
        for k in range(nodes)
    )
    for k in range(nodes):
        given = " | " * bool(parents(k)) + ", ".join(f"N{p}" for p in parents(k))
        text += f"probability (N{k}{given}) {{ default {', '.join([str(1 / states)] * states)}; }}\n"
    return "network n {}\n" + text


def lattice(k):
    return [k - 1] * bool(k % 40) + [k - 40] * (k >= 40)


def failures(n):
    return HEADER + "".join(f"Barrier,Failure {k},E1,{1 + k % 10},{1 + k % 7},{1 + k % 9}\n" for k in range(n))


def bomb():
    with zipfile.ZipFile(out := io.BytesIO(write_xlsx({"Sheet": [["a"]]})), "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet2.xml", b" " * 201 * 2**20)
    return out.getvalue()


def nested(depth):
    formula = "<not>" * depth + '<basic-event name="A"/>' + "</not>" * depth
    return (
        '<opsa-mef><define-fault-tree name="F"><define-gate '
        f'name="T">{formula}</define-gate></define-fault-tree></opsa-mef>'
    )


@pytest.mark.parametrize(
    ("kind", "extension", "content", "refusal"),
    [
        ("fmea", "csv", lambda: HEADER + "x" * 20 * 2**20, "20 MB"),
        ("fmea", "xlsx", bomb, "200 MB"),
        ("fmea", "csv", lambda: HEADER + "a,b,E1,1,1,1\n" * 200_001, "200,000"),
        ("fmea", "csv", lambda: HEADER + "a," * 1_001 + "a\n", "1,000"),
        ("fmea", "csv", lambda: HEADER + ("a," * 999 + "a\n") * 5_001, "cells"),
        ("fmea", "csv", lambda: failures(20_000), ""),
        ("fmea", "csv", lambda: failures(20_001), "20,?000"),
        ("fault-tree", "json", lambda: chain(20_000), ""),
        ("fault-tree", "json", lambda: chain(20_001), "20,?000"),
        ("fault-tree", "json", lambda: tangle(120), "24,000,000 nodes"),
        ("fault-tree", "json", lambda: tangle(120, solver="tables"), "16,777,216 entries"),
        ("fault-tree", "json", lambda: group("alpha", 8), ""),
        ("fault-tree", "json", lambda: group("alpha", 9), "8 members"),
        ("fault-tree", "json", lambda: group("beta", 200), ""),
        ("fault-tree", "json", lambda: group("beta", 201), "200"),
        ("timed-tree", "json", lambda: tangle(120, events={f"X{k}": {"duration": [1, 2]} for k in range(120)}), ""),
        ("intrusion --trains", "csv", lambda: trains(200_000), ""),
        ("fault-tree", "xml", lambda: nested(100_000), "100"),
        ("network", "bif", lambda: bif(5_000), ""),
        ("network", "bif", lambda: bif(5_001), "5,?000"),
        ("network", "bif", lambda: bif(1, states=101), "100"),
        ("network", "bif", lambda: bif(40, parents=lambda k: list(range(k)) * (k == 39)), "entries"),
        ("network", "bif", lambda: bif(1_600, parents=lattice), "entries"),
        ("rail-breaks", "json", lambda: RAILS | {"histories": 10**9}, "histories"),
        ("rail-breaks", "json", lambda: RAILS | {"section_length": 1e7, "rail_length": 1}, "welds|tokens|locations"),
        (
            "rail-breaks",
            "json",
            lambda: RAILS | {k: RAILS[k] | {"sweep": list(range(1, 10))} for k in ("ndt", "visual")},
            "64",
        ),
    ],
)
def test_a_limit_holds_under_caps(file, kind, extension, content, refusal):
    done = capped("railrisk_site", "analyse", *kind.split(), file(f"input.{extension}", content()), "--json")
    assert done.returncode == (2 if refusal else 0), done.stderr[-600:]
    if refusal:
        assert re.search(refusal, done.stderr), done.stderr[-600:]
    else:
        assert json.loads(done.stdout)["format_version"] == 1


def test_the_limits_of_a_study_hold_under_caps():
    done = capped("pytest", "-q", "-p", "no:cacheprovider", Path(__file__).with_name("limits_of_a_study.py"))
    assert done.returncode == 0, done.stdout[-3_000:]
