"""How likely the top event is, and what drives it."""

from urllib.parse import urlencode

from analysis.kinds.fault_tree.model import FaultTree
from analysis.kinds.trees import cut_set_count
from analysis.methods.trees.solution import Parameter
from analysis.report import charts
from analysis.report.blocks import (
    Block,
    Headline,
    Marked,
    View,
    numbers,
    odds_sentence,
    percents,
    probabilities,
    risk_tone,
    texts,
)
from analysis.report.charts import MOST_ROWS, hover
from analysis.report.diagram import Box, draw
from analysis.report.tornado import tornado_block
from elicitation.methods.conversion import risk_level
from elicitation.methods.documents import Json
from elicitation.wording import listing, number, percent, probability

TreeView = View[FaultTree]


def ranked(result: Json, measure: str) -> list[tuple[str, Json]]:
    """The events for which a measure is finite, the highest first."""
    finite = [(id_, e) for id_, e in result.get("events", {}).items() if isinstance(e.get(measure), int | float)]
    return sorted(finite, key=lambda item: -item[1][measure])


def headline(model: FaultTree, result: Json) -> Headline:
    tree, top, level = model.expanded, result["probability"], result.get("risk_level")
    if top is None:
        return Headline(cut_set_count(result["cut_set_count"]), f"Minimal cut sets of {tree.label(tree.top)}", "")
    when = ", a year" if model.is_yearly else f", at {number(model.mission_time)} h" * bool(model.timed or model.rated)
    sentences = [odds_sentence(top, model.is_yearly)]
    if (spread := result["uncertainty"]) and spread["sources"]:
        sentences.append(f"Its 90% interval is {probability(spread['p05'], 2)} to {probability(spread['p95'], 2)}.")
    if (curve := result.get("curve")) and curve["peak"] > 1.01 * top:
        sentences.append(
            f"Over the mission its mean is {probability(curve['mean'])}, and its peak {probability(curve['peak'])}."
        )
    if tree.evidence:
        observed = listing(
            f"{tree.label(id_)} ({'occurred' if seen else 'absent'})" for id_, seen in tree.evidence.items()
        )
        sentences.append(f"It assumes the evidence: {observed}.")
        if (usual := result.get("probability_without_evidence")) is not None:
            sentences.append(f"Without that it is {probability(usual)}.")
    leading = [(id_, e["contribution"]) for id_, e in _causes(model, result)[:3] if e["contribution"] > 0]
    if leading:
        names = listing(f"“{tree.label(id_)}” ({percent(share)})" for id_, share in leading)
        sentences.append(f"The main drivers, each with its share of the risk, are {names}.")
    if 0 < (result.get("leak_probability") or 0) < top and not tree.evidence:
        rest = probability(result["leak_probability"])
        sentences.append(
            f"With every listed event ruled out, {rest} would remain from causes that the tree leaves out."
        )
    caption = tree.label(tree.top) + when + ", given the evidence" * bool(tree.evidence)
    return Headline(probability(top), caption, " ".join(sentences), level or "", risk_tone(level) if level else "")


def _causes(model: FaultTree, result: Json) -> list[tuple[str, Json]]:
    """By their contribution. A house event is a setting, not a cause."""
    return [(id_, e) for id_, e in ranked(result, "contribution") if model.expanded.events[id_].house is None]


def _level(p: float) -> Marked:
    return Marked(risk_level(p), risk_tone(risk_level(p)))


def drivers(view: TreeView) -> Block | None:
    tree, events = view.model.expanded, _causes(view.model, view.result)
    if not events:
        return None
    return Block(
        "What drives it",
        "The share of the top event's probability that would go if one event were ruled out. The shares overlap, so "
        "they need not add up to 100%. The chart shows up to ten; the table has all.",
        [*texts("Event", "Name"), *percents("Contribution")],
        [(Marked(id_, tab="trail"), tree.label(id_), event["contribution"]) for id_, event in events],
        charts.shares(
            [(tree.title(id_), event["contribution"]) for id_, event in events[:10]], "Share of the risk removed"
        ),
    )


def diagram(view: TreeView) -> Block:
    tree, yearly = view.model.expanded, view.model.is_yearly
    chances = {id_: node["given_evidence"] for id_, node in (view.result["gates"] | view.result["events"]).items()}

    def box(id_: str, parent: str | None) -> Box:
        link = "?" + urlencode({"tab": "gates" if id_ in tree.gates else "trail", "pick": id_})
        if id_ in tree.evidence:
            return Box("observed: " + ("occurred" if tree.evidence[id_] else "absent"), "observed", link)
        if (p := chances.get(id_)) is None:
            return Box(link=link)
        return Box(f"{probability(p, 2)} {risk_level(p) * yearly}".strip(), _level(p).tone * yearly, link)

    return Block(
        "The tree, by risk",
        "Causes lie to the right of their effects. Each box gives its probability"
        + " a year and its risk level" * yearly
        + ", given the evidence" * bool(tree.evidence)
        + "."
        + " Choose a box to see where its number comes from. + and − fold a gate, and ↗ opens its part alone."
        * (view.query is not None),
        [*texts("Node", "Name"), *probabilities("Probability"), *texts("Level") * yearly],
        [
            (id_, tree.label(id_), chances[id_], *[_level(chances[id_])] * yearly)
            for id_ in tree.parents
            if id_ in chances
        ],
        svg=draw(tree, box, view.query),
    )


def events(view: TreeView) -> Block | None:
    if "events" not in view.result:
        return None
    items = sorted(view.result["events"].items(), key=lambda item: -float(item[1]["contribution"] or 0))
    measures = ("prior", "posterior", "rov", "birnbaum", "raw", "rrw", "contribution")
    return Block(
        "Every event",
        "Birnbaum is how far the top event's probability moves between the event being absent and being present. RAW "
        "is how many times higher it is with the event present, and RRW how many times lower with it absent. The "
        "contribution is the share that then goes, which is both the criticality and Fussell-Vesely.",
        [
            *texts("Event", "Name"),
            *probabilities("Prior", "Posterior"),
            *numbers("RoV", "Birnbaum", "RAW", "RRW"),
            *percents("Contribution"),
        ],
        [
            (Marked(id_, tab="trail"), view.model.expanded.label(id_), *(event[m] for m in measures))
            for id_, event in items
        ],
    )


def prior_and_posterior(view: TreeView) -> Block | None:
    tree, items = view.model.expanded, ranked(view.result, "posterior")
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
        "The prior is an event's own probability. The posterior is its probability once the top event is known to "
        "have happened: the highest are the first places to look afterwards." + charts.top_rows(len(items)),
        [*texts("Event", "Name"), *probabilities("Prior", "Posterior")],
        [(id_, tree.label(id_), event["prior"], event["posterior"]) for id_, event in items],
        charts.by_row(names, traces, charts.axis("Probability", log=True)),
    )


def ratio_of_variation(view: TreeView) -> Block | None:
    tree, items = view.model.expanded, ranked(view.result, "rov")
    if not items:
        return None
    shown = items[:MOST_ROWS]
    names = [tree.title(id_) for id_, _ in shown]
    shares = [percent(event["contribution"]) if isinstance(event["contribution"], float) else "" for _, event in shown]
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


def tornado(view: TreeView) -> Block:
    title = view.model.expanded.parameter_title
    entries = ((title(Parameter(e["kind"], e["node"], e["input"])), e) for e in view.result["tornado"])
    return tornado_block(entries, view.result["probability"], view.pick, "the top event", "one prior, link or leak")
