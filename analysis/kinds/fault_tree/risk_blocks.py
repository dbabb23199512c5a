"""How likely the top event is, and what drives it."""

from typing import Any
from urllib.parse import urlencode

from analysis.kinds.fault_tree.compute import DEFAULT_SPREAD
from analysis.kinds.fault_tree.model import FaultTree
from analysis.methods.trees.solution import Dependence
from analysis.report import charts
from analysis.report.blocks import (
    Block,
    Headline,
    Marked,
    Picker,
    View,
    numbers,
    percents,
    probabilities,
    risk_tone,
    texts,
)
from analysis.report.charts import MOST_ROWS, hover
from analysis.report.diagram import Box, draw
from elicitation.methods.conversion import risk_level
from elicitation.methods.documents import Json
from elicitation.wording import listing, number, one_in, percent, probability

TreeView = View[FaultTree]


def ranked(result: Json, measure: str) -> list[tuple[str, Json]]:
    """The events for which a measure is defined, the highest first."""
    defined = [(id_, event) for id_, event in result["events"].items() if event.get(measure) is not None]
    return sorted(defined, key=lambda item: -item[1][measure])


def headline(tree: FaultTree, result: Json) -> Headline:
    top = result["probability"]
    sentences = [f"That is {one_in(top)} a year." if 0 < top < 1 else f"In this model it is {_extreme(top)}."]
    if tree.evidence:
        observed = listing(
            f"{tree.label(id_)} ({'occurred' if seen else 'absent'})" for id_, seen in tree.evidence.items()
        )
        usual = probability(result["probability_without_evidence"])
        sentences.append(f"It assumes the evidence: {observed}. Without that it is {usual}.")
    leading = [(id_, e["contribution"]) for id_, e in ranked(result, "contribution")[:3] if e["contribution"] > 0]
    if leading:
        names = listing(f"“{tree.label(id_)}” ({percent(share)})" for id_, share in leading)
        sentences.append(f"The main drivers, each with its share of the risk, are {names}.")
    if 0 < (result["leak_probability"] or 0) < top and not tree.evidence:
        rest = probability(result["leak_probability"])
        sentences.append(
            f"With every listed event ruled out, {rest} would remain from causes that the tree leaves out."
        )
    caption = f"{tree.label(tree.top)}, a year" + ", given the evidence" * bool(tree.evidence)
    return Headline(
        probability(top), caption, " ".join(sentences), result["risk_level"], risk_tone(result["risk_level"])
    )


def _extreme(top: float) -> str:
    return "certain" if top else "impossible"


def _level(p: float) -> Marked:
    return Marked(risk_level(p), risk_tone(risk_level(p)))


def drivers(view: TreeView) -> Block | None:
    tree, events = view.model, ranked(view.result, "contribution")
    if not events:
        return None
    names, shares = zip(*((tree.title(id_), event["contribution"]) for id_, event in events[:10]), strict=True)
    trace = charts.bars("Contribution", shares, (hover(n, percent(s)) for n, s in zip(names, shares, strict=True)))
    return Block(
        "What drives it",
        "The share of the top event's probability that would go if one event were ruled out. The shares overlap, so "
        "they need not add up to 100%. The chart shows up to ten; the table has all.",
        [*texts("Event", "Name"), *percents("Contribution")],
        [(Marked(id_, tab="trail"), tree.label(id_), event["contribution"]) for id_, event in events],
        charts.by_row(names, [trace], charts.axis("Share of the risk removed", tickformat=".0%")),
    )


def diagram(view: TreeView) -> Block:
    tree, nodes = view.model, view.result["gates"] | view.result["events"]

    def box(id_: str, parent: str | None) -> Box:
        link = "?" + urlencode({"tab": "gates" if id_ in tree.gates else "trail", "pick": id_})
        if id_ in tree.evidence:
            return Box("observed: " + ("occurred" if tree.evidence[id_] else "absent"), "observed", link)
        p = nodes[id_]["given_evidence"]
        return Box(f"{probability(p, 2)} {risk_level(p)}", _level(p).tone, link)

    return Block(
        "The tree, by risk",
        "Causes lie to the right of their effects. Each box gives its probability a year and its risk level"
        + ", given the evidence" * bool(tree.evidence)
        + ". Choose a box to see where its number comes from.",
        [*texts("Node", "Name"), *probabilities("Probability"), *texts("Level")],
        [(id_, tree.label(id_), p := nodes[id_]["given_evidence"], _level(p)) for id_ in tree.parents],
        svg=draw(tree, box),
    )


def events(view: TreeView) -> Block:
    items = sorted(view.result["events"].items(), key=lambda item: -(item[1]["contribution"] or 0))
    measures = ("prior", "posterior", "rov", "birnbaum", "contribution")
    return Block(
        "Every event",
        "Birnbaum is how far the top event's probability moves between the event being absent and being present.",
        [
            *texts("Event", "Name"),
            *probabilities("Prior", "Posterior"),
            *numbers("RoV", "Birnbaum"),
            *percents("Contribution"),
        ],
        [(Marked(id_, tab="trail"), view.model.label(id_), *(event[m] for m in measures)) for id_, event in items],
    )


def prior_and_posterior(view: TreeView) -> Block | None:
    tree, items = view.model, ranked(view.result, "posterior")
    if not items:
        return None
    names = [tree.title(id_) for id_, _ in items[:MOST_ROWS]]
    traces = []
    for series, (key, title) in enumerate({"posterior": "Posterior", "prior": "Prior"}.items()):
        values = [event[key] for _, event in items[:MOST_ROWS]]
        hovers = (hover(name, f"{title}: {probability(p)}") for name, p in zip(names, values, strict=True))
        traces.append(charts.dots(title, values, hovers, series))
    return Block(
        "Prior against posterior",
        "The prior is an event's probability a year. The posterior is its probability once the top event is known to "
        "have happened: the highest are the first places to look afterwards." + charts.top_rows(len(items)),
        [*texts("Event", "Name"), *probabilities("Prior", "Posterior")],
        [(id_, tree.label(id_), event["prior"], event["posterior"]) for id_, event in items],
        charts.by_row(names, traces, charts.axis("Probability", log=True)),
    )


def ratio_of_variation(view: TreeView) -> Block | None:
    tree, items = view.model, ranked(view.result, "rov")
    if not items:
        return None
    shown = items[:MOST_ROWS]
    names = [tree.title(id_) for id_, _ in shown]
    shares = ["" if event["contribution"] is None else percent(event["contribution"]) for _, event in shown]
    hovers = (hover(name, f"RoV: {number(e['rov'])}") for name, (_, e) in zip(names, shown, strict=True))
    trace = charts.bars(
        "RoV", (e["rov"] for _, e in shown), hovers, text=shares, textposition="outside", cliponaxis=False
    )
    return Block(
        "Ratio of variation",
        "RoV is (posterior − prior) / prior. It favours rare events, so each bar is labelled with the event's "
        "contribution to the risk: a long bar with a small label matters little." + charts.top_rows(len(items)),
        [*texts("Event", "Name"), *numbers("RoV"), *percents("Contribution")],
        [(id_, tree.label(id_), event["rov"], event["contribution"]) for id_, event in items],
        charts.by_row(names, [trace], charts.axis("RoV"), margin={"r": 50}),
    )


def _parameter_name(tree: FaultTree, entry: Json) -> str:
    if entry["kind"] == "link":
        return f"Link to {entry['node']} from {tree.title(entry['input'])}"
    return f"Leak of {tree.title(entry['node'])}" if entry["kind"] == "leak" else tree.title(entry["node"])


def tornado(view: TreeView) -> Block:
    options = {str(share): f"± {share}%" for share in (5, 10, 20, 30, 50, 75, 100)}
    picker = Picker("Spread", options, view.pick, default=f"{DEFAULT_SPREAD * 100:.0f}")
    top = view.result["probability"]
    rows: list[tuple[Any, ...]] = []
    for entry in view.result["tornado"]:
        low, high = Dependence(entry["joint"], entry["evidence"]).swing(entry["value"], int(picker.chosen) / 100)
        width = abs((top if high is None else high) - (top if low is None else low))
        rows.append((_parameter_name(view.model, entry), entry["value"], low, high, width))
    rows.sort(key=lambda row: -row[-1])
    traces = []
    for column, title, colour in ((2, "Parameter lowered", charts.SKY), (3, "Parameter raised", charts.ORANGE)):
        ends = [(row[0], top if row[column] is None else row[column]) for row in rows[:15]]
        hovers = (hover(name, f"{title}: the top event is {probability(end)}") for name, end in ends)
        traces.append(charts.bars(title, (end - top for _, end in ends), hovers, colour, base=top))
    return Block(
        "Tornado",
        "How far the top event's probability moves as one prior, link or leak moves by the spread, while all else "
        "stays. The longest bars are the numbers most worth checking. The chart shows up to 15; the table has all.",
        [*texts("Parameter"), *probabilities("Value", "Top event if lowered", "Top event if raised", "Range")],
        rows,
        charts.by_row(
            [row[0] for row in rows[:15]], traces, charts.axis("Probability of the top event"), barmode="overlay"
        ),
        picker=picker,
    )
