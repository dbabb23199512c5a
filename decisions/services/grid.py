"""Hazards laid out on the matrix."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from decisions.methods.matrix import EXAMPLE, SEVERITIES, Matrix
from decisions.services.hazards import Assessment


@dataclass(frozen=True)
class Cell:
    key: str
    risk: str
    hazards: list[Assessment]


def cell_key(found: Assessment) -> str:
    return f"{found.band}-{found.hazard.severity}"


def grid(assessments: Sequence[Assessment], matrix: Matrix = EXAMPLE) -> dict[str, Any]:
    """Each hazard lies in the band that its own study gives it. Where the studies differ, a label is left blank."""
    matrices = list({each.matrix for each in assessments}) or [matrix]
    placed: dict[str, list[Assessment]] = defaultdict(list)
    for each in assessments:
        placed[cell_key(each)] += [each] * (not each.is_closed)

    def shared(values: set[str], otherwise: str = "") -> str:
        return values.pop() if len(values) == 1 else otherwise

    rows = [
        {
            "name": shared({each.bands[n].name for each in matrices}, f"Band {n + 1}"),
            "span": shared({each.span(n) for each in matrices}, "differs by study"),
            "cells": [
                Cell(key := f"{n}-{severity}", shared({each.bands[n].risks[k] for each in matrices}), placed[key])
                for k, severity in enumerate(SEVERITIES)
            ],
        }
        for n in range(len(EXAMPLE.bands))
    ]
    return {"severities": SEVERITIES, "rows": rows, "mixed": len(matrices) > 1}
