"""How sure the top event's probability is, and how it changes over the mission."""

from itertools import pairwise

from analysis.kinds.fault_tree.risk_blocks import TreeView
from analysis.report import charts
from analysis.report.blocks import Block, Marked, numbers, percents, probabilities, risk_tone, texts
from analysis.report.charts import hover
from elicitation.methods.documents import Json
from elicitation.wording import number, percent, probability


def _uncertainty(view: TreeView) -> Json | None:
    return found if (found := view.result["uncertainty"]) and found["sources"] else None


def histogram(view: TreeView) -> Block:
    title = "The spread of the top event's probability"
    if not (found := _uncertainty(view)):
        why = (
            "It needs draws (see the model's settings), and an event that is rated or has a distribution, such as "
            "lognormal(1e-3, 3)."
        )
        return Block(title, why, [], [])
    rows = [
        (*ends, share)
        for ends, share in zip(pairwise(found["histogram"]["edges"]), found["histogram"]["shares"], strict=True)
    ]
    xs, ys = [x for low, high, _ in rows for x in (low, high)], [share for *_, share in rows for _ in range(2)]
    hovers = (
        hover(f"{probability(low)} to {probability(high)}", percent(share))
        for low, high, share in rows
        for _ in range(2)
    )
    traces = [charts.line("Draws", xs, ys, hovers) | {"fill": "tozeroy", "fillcolor": charts.PALE}]
    marks = {"5% and 95%": ([found["p05"], found["p95"]], 1), "Point value": ([view.result["probability"]], 2)}
    for name, (values, series) in marks.items():
        traces.append(
            charts.dots(name, values, (hover(name, probability(v)) for v in values), series, y=[0] * len(values))
        )
    return Block(
        title,
        f"In each of {found['samples']:,} draws, every rated event takes one expert's view, and every distribution one "
        "value. The mean usually lies above the point value: the pessimistic draws outweigh the others, whereas the "
        "point value pools the ratings before it converts them.",
        [*probabilities("From", "To"), *percents("Share of draws")],
        rows,
        charts.figure(
            traces,
            charts.axis("Probability of the top event", log=True) | {"dtick": None},
            charts.axis("Share of draws", tickformat=".0%"),
        )
        if rows
        else None,
        facts={
            "Point value": probability(view.result["probability"]),
            "Mean and median": f"{probability(found['mean'])} and {probability(found['p50'])}",
            "90% of draws": f"{probability(found['p05'])} to {probability(found['p95'])}",
        },
    )


def levels(view: TreeView) -> Block | None:
    if not (found := _uncertainty(view)) or not found["levels"]:
        return None
    rows = [
        (Marked(level, risk_tone(level)), share or "none seen") for level, share in reversed(found["levels"].items())
    ]
    return Block(
        "The chance of each risk level",
        "The share of the draws that fall in it.",
        [*texts("Level"), *percents("Share of draws")],
        rows,
    )


def sources(view: TreeView) -> Block | None:
    if not (found := _uncertainty(view)):
        return None
    tree = view.model.expanded
    rows = [
        (f"Parameter {s['id']}" if s["kind"] == "parameter" else tree.question_title(s["id"]), s["share"])
        for s in found["sources"]
    ]
    return Block(
        "What causes the spread",
        "The share of the variance that would go if one input were known exactly. Where inputs act together, the "
        "shares add up to less than 100%. The chart shows up to ten; the table has all.",
        [*texts("Input"), *percents("Share of the variance")],
        rows,
        charts.shares(rows[:10], "Share of the variance"),
    )


def over_time(view: TreeView) -> Block | None:
    if not (curve := view.result["curve"]):
        return None
    hours, values = curve["hours"], curve["probabilities"]
    hovers = (hover(f"{number(hour)} h", probability(p)) for hour, p in zip(hours, values, strict=True))
    return Block(
        "Over the mission",
        "The probability at each moment. The headline is that at the end, which can be far from the worst where "
        "components are tested or repaired.",
        [*numbers("Hours"), *probabilities("Probability")],
        list(zip(hours, values, strict=True)),
        charts.figure(
            [charts.line("Top event", hours, values, hovers)],
            charts.axis("Hours"),
            charts.axis("Probability", rangemode="tozero"),
        ),
        facts={"Mean": probability(curve["mean"]), "Peak": probability(curve["peak"])},
    )


def counts(view: TreeView) -> Block | None:
    tree, found = view.model, view.result["counts"]
    rows = [
        (tree.title(id_), c["occurrences"], c["opportunities"], c["before"], view.result["events"][id_]["prior"])
        for id_, c in found.items()
    ]
    worth = f"{number(tree.prior_strength)} {'years' if tree.yearly else 'demands'}"
    reading = (
        "Observed counts update an event's probability by Bayes' rule. "
        f"Each prior is taken to be worth {worth} of observation."
    )
    headings = [
        *texts("Event"),
        *numbers("Occurrences", f"Opportunities ({tree.unit})"),
        *probabilities("Before", "After"),
    ]
    return Block("Updated by observation", reading, headings, rows) if rows else None
