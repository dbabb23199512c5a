"""Paths and small helpers that tests share."""

import csv
import json
import os
import re
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
PUBLIC = Path(__file__).parents[2] / "shared" / "public"
needs_public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="other people's files are not beside the checkout")


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def json_of(path):
    return json.loads(path.read_text("utf-8"))


def missing(program, how):
    """Skips the test, but on CI a missing program is a failure."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{program} is not installed. {how}")


def two_causes(**changes):
    """The smallest tree that asks the panel something."""
    gates = {"T": {"type": "or", "label": "Derailment", "inputs": ["A", "B"]}}
    return {
        "top": "T",
        "gates": gates,
        "events": {"A": {"label": "Broken rail"}, "B": {"label": "Overspeed"}},
    } | changes


def form_values(form):
    """What a browser would post of a form that was left as it is."""
    return {
        field.html_name: field.value() for field in form if field.value() is not None and field.value() is not False
    }


def without_tokens(response):
    """A page's text but for its random tokens, which hold any short word now and then."""
    return re.sub(r"[\w-]{20,}", "", response.text)
