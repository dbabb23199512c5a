"""What to repair first, how the times add up, and whether the remedies come in time."""

from typing import Any

from analysis.kinds.base import PRIVATE
from analysis.kinds.timed_tree.model import POOLINGS, TimedTree
from analysis.kinds.trees import cut_set_count
from analysis.report import charts
from analysis.report.blocks import Block, Headline, Marked, View, numbers, probabilities, texts
from analysis.report.charts import MOST_ROWS, hover
from analysis.report.diagram import Box, draw
from elicitation.methods.documents import Json
from elicitation.methods.panel import question_key
from elicitation.wording import count, listing, number, shorten

TimedView = View[TimedTree]
VERDICTS = {True: Marked("in time", "good"), False: Marked("may be too late", "bad"), None: Marked("no remedy")}


def span(times: tuple[float, float] | list[float], unit: str) -> str:
    return f"{' to '.join(dict.fromkeys(number(float(time), 6) for time in times))} {unit}"


def _in(unit: str, *titles: str) -> list[str]:
    return [f"{title}, {unit}" for title in titles]


def headline(tree: TimedTree, result: Json) -> Headline:
    events, unit = result["events"], tree.time_unit
    window = events[result["most_urgent"]]["safe_window"]
    first = listing(
        (f"“{tree.title(id_)}”" for id_ in result["urgency"] if events[id_]["safe_window"] == window), most=3
    )
    sentences = [
        f"Repair {first} first" + ("." if window > 0 else ", though the hazard can come before any repair."),
        f"The hazard comes {span(events[tree.top]['actual_time'], unit)} after the start.",
    ]
    badge, tone = ("no time to repair", "bad") if window <= 0 else ("", "")
    if result["all_interrupted"]:
        sentences.append("The remedies interrupt every cut set in time.")
        badge, tone = "remedied in time", "good"
    elif any(tree.events[id_].repair for id_ in tree.basic_events):
        open_ = sum(not details["interrupted"] for details in result["cut_set_details"])
        which = (
            count(open_, "cut set") if len(result["cut_set_details"]) == result["cut_set_count"] else "some cut sets"
        )
        sentences.append(f"The remedies are not sure to interrupt {which}.")
        badge, tone = badge or "not fully remedied", tone or "warning"
    return Headline(f"{number(window, 6)} {unit}", "The shortest safe repair window", " ".join(sentences), badge, tone)


def priorities(view: TimedView) -> Block:
    tree, events, rows, rank = view.model, view.result["events"], [], 0
    windows = [events[id_]["safe_window"] for id_ in view.result["urgency"]]
    for n, id_ in enumerate(view.result["urgency"]):
        rank = rank if n and windows[n] == windows[n - 1] else n + 1
        repair, event = tree.events[id_].repair, events[id_]
        verdict = VERDICTS[event["repaired_in_time"]] if windows[n] > 0 else Marked("no time to repair", "bad")
        rows.append(
            (rank, id_, tree.events[id_].label, event["actual_time"][1], windows[n], repair and repair[1], verdict)
        )
    return Block(
        "Repair priority",
        "A fault's safe window runs from the latest time at which it takes effect to the earliest time of the hazard. "
        "Its remedy is in time if even the slowest detection and repair fits within that.",
        [
            *numbers("Priority"),
            *texts("Fault", "Name"),
            *numbers(*_in(tree.time_unit, "In effect by", "Safe window", "Slowest repair")),
            *texts("Remedy"),
        ],
        rows,
    )


def timeline(view: TimedView) -> Block | None:
    tree, events, unit = view.model, view.result["events"], view.model.time_unit
    if not (cut_sets := view.result["cut_sets"]):
        return None
    earliest, latest = events[tree.top]["actual_time"]
    rows = []
    for faults, details in zip(cut_sets, view.result["cut_set_details"], strict=True):
        begins, ends = zip(*(events[id_]["actual_time"] for id_ in faults), strict=True)
        rows.append(
            (" + ".join(faults), min(begins), max(ends), details["safe_window"], details["mean_time_to_hazard"])
        )
    names, begins, ends, _, means = zip(*rows[:MOST_ROWS], strict=True)
    stretches = {
        "The faults take effect": (begins, ends, charts.BLUE),
        "Safe to repair": (ends, [max(end, earliest) for end in ends], charts.PALE),
        "The hazard's window": ([earliest] * len(names), [latest] * len(names), "rgba(213, 94, 0, 0.35)"),
    }
    traces = [
        charts.bars(
            title,
            (stop - start for start, stop in zip(starts, stops, strict=True)),
            (hover(name, f"{title}: {span(times, unit)}") for name, *times in zip(names, starts, stops, strict=True)),
            colour,
            base=list(starts),
        )
        for title, (starts, stops, colour) in stretches.items()
    ]
    hovers = (
        hover(name, f"Mean time to the hazard: {number(mean)} {unit}") for name, mean in zip(names, means, strict=True)
    )
    traces.append(charts.dots("Mean time to the hazard", means, hovers, series=1))
    return Block(
        "The cut sets against the hazard's window",
        "Each row is a set of faults that together cause the hazard. The pale stretch between its faults and the "
        "hazard is the time there is for a repair." + charts.top_rows(len(rows)),
        [
            *texts("Cut set"),
            *numbers(*_in(unit, "First effect", "Last effect", "Safe window", "Mean time to the hazard")),
        ],
        rows,
        charts.by_row(names, traces, charts.axis(f"Time, {unit}", rangemode="tozero"), barmode="overlay"),
    )


def diagram(view: TimedView) -> Block:
    tree, events, unit = view.model, view.result["events"], view.model.time_unit

    def box(id_: str, parent: str | None) -> Box:
        window = events[id_].get("safe_window")
        urgent = window == events[view.result["most_urgent"]]["safe_window"]
        left = "" if window is None else f" · window {number(window, 6)} {unit}" + " · most urgent" * urgent
        return Box(span(events[id_]["actual_time"], unit) + left, "level-5" * urgent)

    return Block(
        "The tree with its times",
        f"Each box gives the earliest and the latest time at which its event takes effect, by the {tree.rule} rule.",
        [*texts("Event", "Name"), *numbers(*_in(unit, "Least duration", "Greatest duration", "Earliest", "Latest"))],
        [
            (id_, (tree.gates.get(id_) or tree.events[id_]).label, *e["duration"], *e["actual_time"])
            for id_, e in events.items()
        ],
        svg=draw(tree, box, view.query),
    )


def remedies(view: TimedView) -> Block | None:
    if not view.result["cut_sets"]:
        return None
    events, rows = view.result["events"], []
    for faults, details in zip(view.result["cut_sets"], view.result["cut_set_details"], strict=True):
        by = listing(id_ for id_ in faults if events[id_]["repaired_in_time"])
        remedied = any(events[id_]["repaired_in_time"] is not None for id_ in faults)
        chance = details["hazard_first"]
        mean = chance["mean"] if chance["mean"] or not chance["high"] else "none in the draws"
        verdict = VERDICTS[details["interrupted"] if remedied else None]
        rows.append((" + ".join(faults), verdict, by, mean, chance["low"], chance["high"]))
    return Block(
        "Do the remedies come in time?",
        "Repairing any one fault interrupts a cut set. Where no repair is sure to be in time, "
        f"{view.result['draws']:,} draws give the chance that the hazard comes first, once all the set's faults have "
        "occurred, with its 90% interval. Times to detect and repair are set on each fault in the model.",
        [*texts("Cut set", "Remedy", "Surely interrupted by"), *probabilities("Hazard first", "At least", "At most")],
        rows,
    )


def cut_set_rates(view: TimedView) -> Block | None:
    if not view.result["cut_sets"]:
        return None
    pairs = zip(view.result["cut_sets"], view.result["cut_set_details"], strict=True)
    return Block(
        "Minimal cut sets",
        "A cut set's arrival rate is that of its slowest fault. It is an index for ranking, not a frequency, so read "
        "it beside the simulated mean time to the hazard.",
        [*texts("Cut set"), *numbers("Arrival rate", *_in(view.model.time_unit, "Mean time to the hazard"))],
        [(" + ".join(faults), _arrival(details), details["mean_time_to_hazard"]) for faults, details in pairs],
        facts={"Cut sets in all": cut_set_count(view.result["cut_set_count"])},
    )


def _arrival(entry: Json) -> float | str | None:
    if "log10_arrival_rate" not in entry:
        return None
    return entry["arrival_rate"] or f"10^{entry['log10_arrival_rate']:.1f}"


def rates(view: TimedView) -> Block:
    tree = view.model
    return Block(
        "Transition and arrival rates",
        f"A transition rate is 1 over the mean duration in ticks of {number(tree.tick)} {tree.time_unit}. A fault's "
        "arrival rate is the product of the rates on its fastest path, up to the top gate.",
        [*texts("Event"), *numbers("Rate of the event", "Rate of its gate", "Arrival rate")],
        [
            (shorten(tree.title(id_), 80), e["transition_rate"], e.get("gate_rate"), _arrival(e))
            for id_, e in view.result["events"].items()
        ],
    )


def panel_intervals(view: TimedView) -> Block | None:
    tree, ratings = view.model, view.result.get(PRIVATE, {"answers": {}, "reasons": {}})
    rows: list[tuple[Any, ...]] = []
    for id_ in tree.asked:
        key = question_key(id_, tree.aspect)
        rows.append((tree.title(id_), Marked("pooled"), *view.result["events"][id_]["duration"], ""))
        for expert, ends in ratings["answers"].get(key, {}).items():
            rows.append(
                (tree.title(id_), expert, *(ends or (None, None)), ratings["reasons"].get(key, {}).get(expert, ""))
            )
    headings = [*texts("Fault", "From"), *numbers(*_in(tree.time_unit, "At least", "At most")), *texts("Reason")]
    reading = f"The durations that the panel gave. They pool to {POOLINGS[tree.pooling].lower()}."
    return Block("Durations from the panel", reading, headings, rows) if rows else None
