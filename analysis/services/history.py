"""How a result has moved from run to run, and what differs between two."""

import re
from itertools import islice
from typing import Any

from django.shortcuts import get_object_or_404

from analysis.kinds.base import PRIVATE
from analysis.models import Analysis, Run
from analysis.report import charts
from analysis.report.blocks import Block, Headline, numbers, probabilities, texts
from elicitation.methods.differences import differences, shown
from elicitation.wording import probability

MOST_POINTS, MOST_ROWS = 1_000, 2_000


def risk_history(analysis: Analysis) -> Block | None:
    """Of its first figure. A run that repeats older input says nothing of its own time, and is left out."""
    runs = analysis.runs.filter(status=Run.Status.SUCCEEDED).defer(*Run.BULK)[:MOST_POINTS]
    points, newest = [], (0, 0, 0)
    for run in (run for run in reversed(runs) if run.figures and run.finished_at):
        if (state := (run.model_version or 0, run.panel_revision or 0, run.revision or 0)) > newest:
            points.append((str(run), f"{run.finished_at:%Y-%m-%d %H:%M:%S}", next(iter(run.figures.values()))["value"]))
            newest = state
    if len(points) < 2:
        return None
    names, times, values = zip(*points, strict=True)
    line = charts.line(
        "Probability", times, values, (charts.hover(n, probability(v)) for n, v in zip(names, values, strict=True))
    )
    trace = line | {"mode": "lines+markers", "line": line["line"] | {"shape": "hv"}}
    y = charts.axis("Probability", log=min(values) > 0) | {"dtick": None}
    return Block(
        "The risk over time",
        "Each mark is a run with new input: answers, observations or a changed model.",
        [*texts("Run", "Time, UTC"), *probabilities("Probability")],
        points,
        charts.figure([trace], charts.axis("Time, UTC", type="date"), y, height=300),
    )


def finished_run(analysis: Analysis, id_: str) -> Run:
    return get_object_or_404(
        analysis.runs, status=Run.Status.SUCCEEDED, pk=id_ if re.fullmatch("[0-9]{1,18}", id_) else 0
    )


def compare(first: Run, second: Run, manages: bool) -> list[Block]:
    """A viewer sees no individual's answers, and nothing of a confidential model."""

    def changes(title: str, reading: str, before: Any, after: Any) -> Block:
        rows = [(d.place, shown(d.before), shown(d.after)) for d in islice(differences(before, after), MOST_ROWS)]
        cut = f" Only the first {MOST_ROWS:,} are listed." * (len(rows) == MOST_ROWS)
        return Block(title, reading + cut if rows else "No difference.", texts("Where", str(first), str(second)), rows)

    def part(run: Run, *keys: str) -> dict[str, Any]:
        return {key: (run.panel or {}).get(key) for key in keys}

    runs, blocks = (first, second), [_results(first, second)]
    if manages or not first.analysis.method.confidential:
        models = ((run.model or {}) | {"thorough": None} for run in runs)
        blocks.append(
            changes("The model and the observations", "Parameters, structure, settings and evidence.", *models)
        )
    if manages:
        blocks.append(
            changes("The answers", "By question and expert.", *(part(run, "answers", "seeds") for run in runs))
        )
    pooling = ("beta", "rule", "weights", "criteria", "weigh_agreement", "scales", *["experts"] * manages)
    blocks.append(
        changes(
            "Weights and pooling",
            "The rules, and what the experts' weights follow from.",
            *(part(run, *pooling) for run in runs),
        )
    )
    return [*blocks, changes("The measures", "With their budget.", first.measures, second.measures)]


def _results(first: Run, second: Run) -> Block:
    def named(value: Any) -> Any:
        return (
            {key: named(each) for key, each in value.items() if key != PRIVATE}
            if isinstance(value, dict)
            else value
            if isinstance(value, int | float)
            else None
        )

    found = [
        d
        for d in differences(named(first.result), named(second.result))
        if {type(d.before), type(d.after)} <= {int, float}
    ]
    moved = [(d, abs(d.after - d.before) / max(abs(d.before), abs(d.after))) for d in found]
    ordered = sorted((each for each in moved if each[1] > 1e-9), key=lambda each: (len(each[0].path) > 1, -each[1]))
    reading = "The overall figures first, then the others by how far they moved." if ordered else "No figure moved."
    return Block(
        "The result",
        f"{reading} Lists and curves are not compared: each run's page shows its own.",
        [*texts("Where"), *numbers(str(first), str(second))],
        [(d.place, d.before, d.after) for d, _ in ordered[:200]],
        facts={str(run): str(Headline(**run.headline)) for run in (first, second) if run.headline},
    )
