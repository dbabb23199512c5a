"""The tornado, for any result whose entries keep the lines that they lie on."""

from collections.abc import Iterable
from typing import Any

from analysis.methods.trees.solution import DEFAULT_SPREAD, Dependence
from analysis.report import charts
from analysis.report.blocks import Block, Picker, probabilities, texts
from analysis.report.charts import hover
from elicitation.methods.documents import Json
from elicitation.wording import probability


def tornado_block(entries: Iterable[tuple[str, Json]], centre: float, pick: str, target: str, moved: str) -> Block:
    """`entries` come with their names. `target` and `moved` are the words for what responds, and for what is varied."""
    options = {str(share): f"± {share}%" for share in (5, 10, 20, 30, 50, 75, 100)}
    picker = Picker("Spread", options, pick, default=f"{DEFAULT_SPREAD * 100:.0f}")
    rows: list[tuple[Any, ...]] = []
    for name, entry in entries:
        low, high = Dependence(entry["joint"], entry["evidence"]).swing(entry["value"], int(picker.chosen) / 100)
        width = abs((centre if high is None else high) - (centre if low is None else low))
        rows.append((name, entry["value"], low, high, width))
    rows.sort(key=lambda row: -row[-1])
    traces = []
    for column, title, colour in ((2, "Parameter lowered", charts.SKY), (3, "Parameter raised", charts.ORANGE)):
        ends = [(row[0], centre if row[column] is None else row[column]) for row in rows[:15]]
        hovers = (hover(name, f"{title}: {target} is {probability(end)}") for name, end in ends)
        traces.append(charts.bars(title, (end - centre for _, end in ends), hovers, colour, base=centre))
    return Block(
        "Tornado",
        f"How far the probability of {target} moves as {moved} moves by the spread, while all else stays. The longest "
        "bars are the numbers most worth checking. The chart shows up to 15; the table has the rest.",
        [*texts("Parameter"), *probabilities("Value", "If lowered", "If raised", "Range")],
        rows,
        charts.by_row(
            [row[0] for row in rows[:15]], traces, charts.axis(f"Probability of {target}"), barmode="overlay"
        ),
        picker=picker,
    )
