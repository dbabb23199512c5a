"""Several sets of quantiles of one quantity, side by side."""

from collections.abc import Mapping, Sequence
from statistics import median_low

from analysis.report import charts
from analysis.report.blocks import Block, numbers, texts
from elicitation.methods.forms import Form
from elicitation.wording import number


def quantiles_block(
    title: str, reading: str, form: Form, rows: Mapping[str, Sequence[float]], unit: str, truth: float | None = None
) -> Block:
    low, middle, high = ([pick(row) for row in rows.values()] for pick in (min, median_low, max))
    hovers = (charts.hover(name, "; ".join(map(number, row))) for name, row in rows.items())
    name = f"{form.levels[0]:g}% to {form.levels[-1]:g}%"
    traces = [charts.dots(name, middle, hovers, error_x=charts.whiskers(middle, low, high))]
    if truth is not None:
        traces.append(charts.line("The true value", [truth] * 2, [-0.5, len(rows) - 0.5], [number(truth)] * 2, 1))
    return Block(
        title,
        reading,
        [*texts("From"), *numbers(*(f"{level:g}%" for level in form.levels))],
        [(name, *row) for name, row in rows.items()],
        charts.by_row(list(rows), traces, charts.axis(unit, form.log) | {"dtick": None}),
    )
