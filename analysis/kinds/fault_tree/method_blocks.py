"""The gates' tables, and how much the result owes to the method."""

from itertools import compress, product

from analysis.kinds.base import DEFERRED
from analysis.kinds.fault_tree.risk_blocks import TreeView, ranked
from analysis.kinds.trees import cut_set_count
from analysis.methods.trees.tables import gate_probability
from analysis.report import charts
from analysis.report.blocks import Block, Picker, numbers, percents, probabilities, texts
from analysis.report.charts import MOST_ROWS, hover
from elicitation.methods.documents import Json
from elicitation.wording import probability

WIDEST_FULL_TABLE = 10


def gate_table(view: TreeView) -> Block:
    tree = view.model.with_links(view.result["links"]).expanded
    picker = Picker("Gate", {id_: tree.title(id_) for id_ in tree.parents if id_ in tree.gates}, view.pick)
    gate = tree.gates[picker.chosen]
    reading = f"The chance of this {gate.symbol} gate's event, for each combination of its inputs."
    facts = {name: tree.label(name) for name in gate.inputs}
    if gate.type == "noisy-or":
        facts = {name: f"{label}; link {probability(gate.link(name))}" for name, label in facts.items()}
        facts[" Leak"] = probability(gate.leak or 0)
    if len(gate.inputs) <= WIDEST_FULL_TABLE:
        headings = texts(*gate.inputs)
        rows: list[tuple[str | float, ...]] = [
            (
                *("yes" if occurs else "no" for occurs in states),
                gate_probability(gate, [*compress(gate.inputs, states)]),
            )
            for states in product((True, False), repeat=len(gate.inputs))
        ]
    else:
        reading += " There are too many to list, so these rows stand for the rest."
        headings = texts("Inputs that occur")
        if gate.type == "noisy-or":
            cases = {"none": (), **{f"only {name}": (name,) for name in gate.inputs}, "all": gate.inputs}
        else:
            cases = {f"any {n} of them": gate.inputs[:n] for n in range(len(gate.inputs) + 1)}
        rows = [(case, gate_probability(gate, occurring)) for case, occurring in cases.items()]
    headings += probabilities(f"P({picker.chosen})")
    return Block("Probability table", reading, headings, rows, facts=facts, picker=picker)


def _compared(title: str, reading: str, names: tuple[str, str], rows: list[tuple[str, str, float, float]]) -> Block:
    shown = rows[:MOST_ROWS]
    titles = [id_ if id_ == label else f"{id_} {label}" for id_, label, _, _ in shown]
    traces: list[Json] = []
    for series, (name, values) in enumerate(zip(names, ([r[2] for r in shown], [r[3] for r in shown]), strict=True)):
        hovers = (hover(title, f"{name}: {probability(p)}") for title, p in zip(titles, values, strict=True))
        traces.append(charts.dots(name, values, hovers, series))
    figure = charts.by_row(titles, traces, charts.axis("Probability", log=True))
    return Block(
        title, reading + charts.top_rows(len(rows)), [*texts("Node", "Name"), *probabilities(*names)], rows, figure
    )


def conversions(view: TreeView) -> Block | None:
    if (traditional := view.result["validation"]["onisawa"]) is None:
        return None
    tree, ours = view.model, view.result["probability_without_evidence"]
    rows = [(id_, tree.label(id_), e["prior"], e["onisawa"]) for id_, e in ranked(view.result, "possibility")]
    return _compared(
        "The improved conversion against Onisawa's",
        f"The same ratings, turned into probabilities in two ways. Without evidence, the top event is "
        f"{probability(ours)} by the conversion used here, and {probability(traditional)} by Onisawa's.",
        ("Improved (used here)", "Onisawa"),
        [(tree.top, tree.label(tree.top), ours, traditional), *rows],
    )


def noisy_against_plain(view: TreeView) -> Block | None:
    if (plain := view.result["validation"]["plain_or"]) is None:
        return None
    return _compared(
        "Noisy gates against plain OR",
        "A plain OR takes every cause to produce its effect for certain, and knows no other cause. The gap between "
        "the two marks is what the links and leaks decide. Evidence is left out.",
        ("Noisy (used here)", "Plain OR"),
        [
            (id_, view.model.expanded.label(id_), gate["prior"], plain[id_])
            for id_, gate in view.result["gates"].items()
        ],
    )


def cut_sets(view: TreeView) -> Block | None:
    tree, top, title = view.model.expanded, view.result.get("probability_without_evidence"), "Minimal cut sets"
    if (listed := view.result["cut_sets"]) is None:
        why = (
            "A later run counts them." if view.result[DEFERRED] else "They were not counted. See the model's settings."
        )
        return Block(title, why, [], [])
    rows = []
    for each in listed:
        names = [*map(tree.title, each["events"]), *(f"the leak of {tree.title(id_)}" for id_ in each["leaks"])]
        share = each["probability"] / top if top else None
        rows.append((" + ".join(names) or "No event is needed", len(names), each["probability"], share))
    return Block(
        title,
        "Each row is a least set of events that together cause the top event, the most probable first. Its probability "
        "includes the links on its way. Evidence plays no part, and the sets overlap, so their shares can pass 100%.",
        [*texts("Cut set"), *numbers("Order"), *probabilities("Probability"), *percents("Against the top event")],
        rows,
        facts={"In all": cut_set_count(view.result["cut_set_count"]), "Listed": f"{len(rows):,}"},
    )
