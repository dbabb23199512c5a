"""The curve, the decision and the comparison, for either kind of track safety."""

from analysis.kinds.inspections.model import Inspected
from analysis.methods.petri.net import Arcs, Transition
from analysis.report import charts
from analysis.report.blocks import Block, Headline, Marked, Picker, View, numbers, probabilities, texts
from analysis.report.charts import hover
from analysis.report.net_diagram import draw_net
from elicitation.methods.documents import Json
from elicitation.wording import count, listing, number, percent, probability

TrackView = View[Inspected]
_ENDS = ("At least", "At most")
_VERDICTS = {
    True: Marked("meets the target", "good"),
    False: Marked("misses the target", "bad"),
    None: Marked("too close to tell", "warning"),
}


def _figure(estimate: Json) -> str:
    """A state that no history showed is not impossible."""
    return (
        probability(estimate["mean"])
        if estimate["mean"] or not estimate["high"]
        else f"under {probability(estimate['high'], 2)}"
    )


def _cells(estimate: Json) -> tuple[float | str, float, float]:
    return (
        estimate["mean"] if estimate["mean"] or not estimate["high"] else "none seen",
        estimate["low"],
        estimate["high"],
    )


def _plan(plan: Json) -> str:
    return listing(f"{name} every {number(float(mgt))} MGT" for name, mgt in plan["intervals"].items())


def risk_name(model: Inspected) -> str:
    return f"{model.measure.capitalize()} probability of {model.STATE if model.k is None else 'derailment'}"


def _span(summary: Json) -> str:
    return f"{number(summary['window']['from'])} to {number(summary['window']['to'])} MGT"


def advice(model: Inspected, result: Json) -> str:
    if model.target is None or not (plans := result["plans"]):
        return ""
    target, doubtful = probability(model.target, 2), [plan for plan in plans if plan["meets_target"] is None]
    if result["recommended"] is None:
        return (
            f"No plan of the sweep is shown to meet the target of {target}."
            + " More histories may show that one does." * bool(doubtful)
        )
    best = plans[result["recommended"]]
    cost = best["cost_per_year"]["mean"]
    cheaper = any(plan["cost_per_year"]["mean"] < cost for plan in doubtful)
    return (
        f"The cheapest plan that meets the target of {target} is {_plan(best)}"
        + (f", at {number(cost, 3)} a year." if cost else ".")
        + " A cheaper one is too close to tell, and more histories would settle it." * cheaper
    )


def headline(model: Inspected, result: Json) -> Headline:
    risk = result["risk"]
    spread = f"its 90% interval is {probability(risk['low'])} to {probability(risk['high'])}"
    how = (
        f"{spread}, from {count(result['histories'], 'history', 'histories')}"
        if risk["high"] > risk["low"]
        else "nothing in it is random"
    )
    verdict = Marked("") if model.target is None else _VERDICTS[result["meets_target"]]
    sentence = f"That is with {_plan(result)}; {how}. {advice(model, result)}".strip()
    return Headline(_figure(risk), f"{risk_name(model)}, {_span(result)}", sentence, verdict.text, verdict.tone)


def _traces(name: str, points: list[Json], per: float, unit: str, series: int) -> list[Json]:
    xs, means, lows, highs = ([point[key] for point in points] for key in ("mgt", "mean", "low", "high"))
    xs = [x / per for x in xs]
    hovers = (hover(f"{number(x)} {unit}", f"{name}: {_figure(point)}") for x, point in zip(xs, points, strict=True))
    band = charts.band("90% band", xs, lows, highs, series) | {"showlegend": not series}
    return [band, charts.line(name, xs, means, hovers, series)]


def curve(view: TrackView) -> Block:
    model, points = view.model, view.result["curve"]
    picker = Picker("Against", {"mgt": "Tonnage", "years": "Years"}, view.pick)
    per, unit = (model.mgt_per_year, "years") if picker.chosen == "years" else (1, "MGT")
    window = {"x0": view.result["window"]["from"] / per, "x1": view.result["window"]["to"] / per, "y0": 0, "y1": 1}
    shade = {"type": "rect", "yref": "paper", "layer": "below", "fillcolor": "#f0f3f6", "line": {"width": 0}, **window}
    axes = charts.axis(f"Traffic, {unit}"), charts.axis(f"Probability, {model.SYMBOL}", rangemode="tozero")
    return Block(
        f"The probability of {model.STATE}",
        "It climbs between inspections and drops at each, so one reading at one tonnage says little. The shaded "
        "window is where the mean and the peak are taken. The band shows sampling error, not doubt about the inputs.",
        [*numbers("MGT", "Years"), *probabilities(model.SYMBOL, *_ENDS)],
        [(point["mgt"], point["mgt"] / model.mgt_per_year, *_cells(point)) for point in points],
        charts.figure(_traces(model.SYMBOL, points, per, unit, 0), *axes, shapes=[shade]),
        picker=picker,
    )


def _measures(model: Inspected, summary: Json) -> dict[str, Json]:
    rows = {f"{model.SYMBOL}, {key} in the window": summary["window"][key] for key in ("mean", "peak")}
    return rows | {f"Derailment, {key} in the window": value for key, value in (summary["derailment"] or {}).items()}


def measures(view: TrackView) -> Block:
    model, result = view.model, view.result
    rows = _measures(model, result) | {f"{model.SYMBOL} at {mgt} MGT": p for mgt, p in result[model.STATE_KEY].items()}
    k = (
        "Give K in the model for the probability of derailment."
        if model.k is None
        else f"Derailment is K × {model.SYMBOL}, with K = {number(model.k)}."
    )
    return Block(
        "Probabilities",
        f"With their 90% intervals. The window is {_span(result)}, and the peak comes by "
        f"{number(result['window']['peak']['mgt'])} MGT. {k}",
        [*texts("Measure"), *probabilities("Probability", *_ENDS)],
        [(name, *_cells(estimate)) for name, estimate in rows.items()],
    )


def _amounts(model: Inspected, summary: Json) -> dict[str, Json]:
    parts = {"expected": f"up to {number(model.end)} MGT", "expected_in_window": "in the window"}
    rows = {
        f"{tally.capitalize()} {when}": value for key, when in parts.items() for tally, value in summary[key].items()
    }
    return rows | ({"Cost a year, in the window": summary["cost_per_year"]} if summary["cost_per_year"]["high"] else {})


def expected(view: TrackView) -> Block:
    rows = [(name, *_cells(estimate)) for name, estimate in _amounts(view.model, view.result).items()]
    return Block(
        "What to expect",
        "Means over the histories, with their 90% intervals.",
        [*texts("Measure"), *numbers("Mean", *_ENDS)],
        rows,
    )


def plans(view: TrackView) -> Block:
    model, result, title = view.model, view.result, "Cost against risk"
    if not (swept := result["plans"]):
        return Block(
            title, "List the intervals to try under “The decision” in the model, with their costs and a target.", [], []
        )
    best = None if result["recommended"] is None else swept[result["recommended"]]

    def verdict(plan: Json) -> Marked | str:
        if plan is best:
            return Marked("recommended", "good")
        return "" if model.target is None else _VERDICTS[plan["meets_target"]]

    ordered = sorted(swept, key=lambda plan: plan["cost_per_year"]["mean"])
    intervals = [f"{name.capitalize()}, MGT" for name in swept[0]["intervals"]]
    return Block(
        title,
        "Each mark is a plan, labelled with its intervals, and its bar is the 90% interval. All plans face the same "
        "random defects. A plan meets the target only if its whole bar does.",
        [*numbers(*intervals, "Cost a year"), *probabilities("Risk", *_ENDS), *texts("Verdict")],
        [
            (*plan["intervals"].values(), plan["cost_per_year"]["mean"], *_cells(plan["risk"]), verdict(plan))
            for plan in ordered
        ],
        _cost_chart(model, ordered, best),
    )


def _cost_chart(model: Inspected, swept: list[Json], best: Json | None) -> Json:
    priced = any(plan["cost_per_year"]["mean"] for plan in swept)

    def x_of(plan: Json) -> float:
        return plan["cost_per_year"]["mean"] if priced else model.mgt_per_year / next(iter(plan["intervals"].values()))

    seen = [plan for plan in swept if plan["risk"]["mean"] or not plan["risk"]["high"]]
    groups = {
        "Plans": [plan for plan in seen if plan is not best],
        "Recommended": [plan for plan in swept if plan is best],
        "None seen: at most": [plan for plan in swept if plan not in seen and plan is not best],
    }
    traces = []
    for series, (name, own) in enumerate(groups.items()):
        ys = [plan["risk"]["mean"] or plan["risk"]["high"] for plan in own]
        bars = charts.whiskers(
            ys,
            [plan["risk"]["low"] or y for plan, y in zip(own, ys, strict=True)],
            [plan["risk"]["high"] for plan in own],
        )
        labels = [" " + " / ".join(number(float(mgt)) for mgt in plan["intervals"].values()) for plan in own]
        hovers = (hover(_plan(plan), f"Risk: {_figure(plan['risk'])}") for plan in own)
        marks = {
            "y": ys,
            "error_y": bars,
            "text": labels,
            "mode": "markers+text",
            "textposition": "middle right",
            "cliponaxis": False,
        }
        traces += [charts.dots(name, map(x_of, own), hovers, series, **marks)] * bool(own)
    if model.target:
        traces.append(charts.level("The target", [x_of(plan) for plan in swept], model.target))
    risk = charts.axis(risk_name(model), log=all(plan["risk"]["high"] for plan in swept))
    return charts.figure(
        traces,
        charts.axis("Cost a year" if priced else "Inspections a year", exponentformat="none"),
        risk,
        height=440,
        margin={"r": 50},
    )


def comparison(view: TrackView) -> Block:
    model, first, title = view.model, view.result, "Two set-ups side by side"
    if not (second := first["alternative"]):
        return Block(
            title, "Describe a second set-up under “A second set-up” in the model, to compare the two here.", [], []
        )
    name, base, gap = (
        model.alternative.name or "The second set-up",
        first["window"]["mean"]["mean"],
        second["difference"],
    )
    change = (
        f"{gap['mean'] / base:+.0%} (90% interval {gap['low'] / base:+.0%} to {gap['high'] / base:+.0%})"
        if base
        else f"{number(gap['mean'])} (90% interval {number(gap['low'])} to {number(gap['high'])})"
    ).replace("-", "−")
    settled = (
        ""
        if gap["low"] > 0 or gap["high"] < 0 or gap["low"] == gap["high"]
        else " These histories do not tell the two apart."
    )
    ours, theirs = ({**_measures(model, each), **_amounts(model, each)} for each in (first, second))
    traces = [*_traces("As modelled", first["curve"], 1, "MGT", 0), *_traces(name, second["curve"], 1, "MGT", 1)]
    return Block(
        title,
        "Both face the same random numbers, so their difference is firmer than their separate bands suggest.",
        [*texts("Measure"), *numbers("As modelled", name)],
        [(measure, _cells(ours[measure])[0], _cells(theirs[measure])[0]) for measure in ours if measure in theirs],
        charts.figure(
            traces, charts.axis("Traffic, MGT"), charts.axis(f"Probability, {model.SYMBOL}", rangemode="tozero")
        ),
        facts={
            "The second set-up": f"{name}: {_plan(second)}, over {_span(second)}",
            f"Change in the mean of {model.SYMBOL}": f"{change}.{settled}",
        },
    )


def net(view: TrackView) -> Block:
    drawn = view.model.setup().net

    def arcs(weights: Arcs) -> str:
        return listing(name if weight == 1 else f"{weight} × {name}" for name, weight in weights.items())

    def leads_to(t: Transition) -> str:
        return "; ".join(filter(None, [arcs(t.outputs), *(f"{arcs(to)} ({percent(p)})" for p, to in t.branches)]))

    return Block(
        "The Petri net",
        "Circles are places, with the tokens that they start with. Bars are transitions, with their delays in MGT; a "
        "black bar fires at once. Each history plays this net from 0 to the horizon.",
        texts("Transition", "Delay, MGT", "Takes from", "Gives to", "Clock"),
        [
            (t.name, str(t.delay), arcs(t.inputs), leads_to(t), "for each token" if t.per_token else "one")
            for t in drawn.transitions
        ],
        svg=draw_net(drawn),
    )
