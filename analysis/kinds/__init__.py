"""The kinds of analysis. A new kind is a package with a `kind` and a `pages` module, and a line in this list."""

from functools import cache
from importlib import import_module
from typing import Any

from analysis.kinds.base import Kind

SLUGS = [
    "fault-tree",
    "network",
    "fmea",
    "timed-tree",
    "intrusion",
    "rail-breaks",
    "track-quality",
    "calibration",
]


def package_of(slug: str) -> str:
    return f"{__name__}.{slug.replace('-', '_')}"


@cache
def kind_named(slug: str) -> Kind[Any]:
    return import_module(f"{package_of(slug)}.kind").KIND


def all_kinds() -> dict[str, Kind[Any]]:
    return {slug: kind_named(slug) for slug in SLUGS}
