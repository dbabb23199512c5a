"""The target, every node's states, and what the target owes to each."""

from functools import cache
from urllib.parse import urlencode

from analysis.kinds.base import PRIVATE, Figure
from analysis.kinds.network.model import BayesianNetwork
from analysis.report import charts
from analysis.report.blocks import Block, Headline, Marked, Picker, View, numbers, odds_sentence, probabilities, texts
from analysis.report.charts import MOST_ROWS, hover
from analysis.report.diagram import Box
from analysis.report.network_diagram import MOST_STATES, draw_network
from analysis.report.tornado import tornado_block
from elicitation.methods.documents import Json
from elicitation.methods.scales import CANNOT_JUDGE
from elicitation.wording import listing, number, probability

NetworkView = View[BayesianNetwork]


def _target(network: BayesianNetwork) -> str:
    return f"{network.label(network.aim.node)}: {network.aim.state}"


def headline(network: BayesianNetwork, result: Json) -> Headline:
    p, aim = result["probability"], network.aim
    sentences = [odds_sentence(p, network.yearly)]
    observed = [f"{network.label(id_)} ({state})" for id_, state in network.evidence.items()]
    if observed := observed + [f"{network.label(id_)} (soft)" for id_ in network.likelihoods]:
        usual = probability(result["priors"][aim.node][aim.state])
        sentences.append(f"It assumes the evidence: {listing(observed)}. Without that it is {usual}.")
    if moving := [e["node"] for e in result["tornado"] if abs((e["raised"] or p) - (e["lowered"] or p)) > 1e-9 * p]:
        names = listing(f"“{network.label(id_)}”" for id_ in list(dict.fromkeys(moving))[:3])
        sentences.append(f"It depends most on the probabilities of {names}.")
    return Headline(probability(p), _target(network) + ", given the evidence" * bool(observed), " ".join(sentences))


def marginals(view: NetworkView) -> Block:
    network, result = view.model, view.result

    def box(id_: str) -> Box:
        tone = (
            "observed"
            if id_ in network.evidence or id_ in network.likelihoods
            else "selected" * (id_ == network.aim.node)
        )
        return Box(tone=tone, link="?" + urlencode({"tab": "tables", "pick": id_}))

    chance = result["evidence_probability"]
    return Block(
        "Every node's states",
        f"Causes lie to the left of their effects. Each box gives the probabilities of up to {MOST_STATES} "
        "states, given the evidence. Observed nodes are dark, and the target has a heavy border."
        + " Choose a box for its table."
        * (view.query is not None),
        [*texts("Node", "Name", "State"), *probabilities("Without evidence", "Given the evidence")],
        [
            (id_, network.label(id_), s, result["priors"][id_][s], p)
            for id_, row in result["marginals"].items()
            for s, p in row.items()
        ],
        svg=draw_network(network, box, result["marginals"]),
        facts={"Probability of the evidence": probability(chance)} if network.evidence and chance else {},
    )


def variation(view: NetworkView) -> Block | None:
    network, result = view.model, view.result
    if not result["rov"]:
        return None
    rows = [
        (network.label(id_), state, result["priors"][id_][state], result["posteriors"][id_][state], rov)
        for id_, own in result["rov"].items()
        for state, rov in own.items()
        if rov is not None and id_ != network.aim.node and id_ not in network.evidence
    ]
    rows.sort(key=lambda row: -row[-1])
    names, shown = [f"{row[0]}: {row[1]}" for row in rows[:MOST_ROWS]], rows[:MOST_ROWS]
    hovers = (hover(name, f"RoV: {number(row[4])}") for name, row in zip(names, shown, strict=True))
    labels = {"text": [probability(row[3], 2) for row in shown], "textposition": "outside", "cliponaxis": False}
    return Block(
        "Ratio of variation",
        f"RoV is (posterior − prior) / prior, where the posterior assumes the evidence and “{_target(network)}”. It "
        "favours rare states, so each bar is labelled with its posterior." + charts.top_rows(len(rows)),
        [*texts("Node", "State"), *probabilities("Prior", "Posterior"), *numbers("RoV")],
        rows,
        charts.by_row(
            names,
            [charts.bars("RoV", (row[4] for row in shown), hovers, **labels)],
            charts.axis("RoV"),
            margin={"r": 70},
        ),
    )


def tornado(view: NetworkView) -> Block:
    network = view.model
    cases = cache(lambda id_: list(network.row_names(id_)))

    def name(entry: Json) -> str:
        case = f" | {cases(entry['node'])[entry['row']]}" * bool(network.nodes[entry["node"]].parents)
        return f"{network.label(entry['node'])}: {entry['state']}{case}"

    entries = ((name(entry), entry) for entry in view.result["tornado"])
    return tornado_block(entries, view.result["probability"], view.pick, "the target", "one entry of a table")


def explanation(view: NetworkView) -> Block | None:
    if not (found := view.result["explanation"]):
        return None
    network, result = view.model, view.result

    def remark(id_: str, state: str) -> Marked | str:
        usual = max(result["priors"][id_], key=result["priors"][id_].get)
        return Marked("observed") if id_ in network.evidence else Marked("unusual", "warning") if state != usual else ""

    rows = [(network.label(id_), s, result["marginals"][id_][s], remark(id_, s)) for id_, s in found["states"].items()]
    return Block(
        "The most probable explanation",
        "The single likeliest state of all nodes together, given the evidence. A state is unusual if it is not the "
        "node's likeliest without evidence. To explain an accident, set it as evidence.",
        [*texts("Node", "State"), *probabilities("That state alone"), *texts("Remark")],
        sorted(rows, key=lambda row: not row[-1]),
        facts={"Its probability, given the evidence": probability(found["probability"])},
    )


def table(view: NetworkView) -> Block:
    network = view.model
    picker = Picker("Node", {id_: network.label(id_) for id_ in network.nodes}, view.pick, network.aim.node)
    id_, ratings = picker.chosen, view.result.get(PRIVATE, {}).get("answers", {}).get(picker.chosen, {})
    node = network.nodes[id_]
    rows = [list(view.result["priors"][id_].values())] if node.type == "rated" else node.rows.tolist()
    facts = {
        "Description": node.description,
        "Ratings": "; ".join(f"{e}: {t or CANNOT_JUDGE}" for e, t in ratings.items()),
    }
    return Block(
        "Probability table",
        READINGS[node.type],
        [*texts("Case"), *probabilities(*node.states)],
        [(case, *row) for case, row in zip(network.row_names(id_), rows, strict=True)],
        facts={name: fact for name, fact in facts.items() if fact},
        picker=picker,
    )


READINGS = {
    "table": "The probability of each state, in each case.",
    "noisy-max": "What each cause brings about on its own. The states run from the most severe to absent, and the "
    "most severe that any cause brings about wins.",
    "deterministic": "The state that each case brings about.",
    "rated": "The first state's probability a year is pooled from the panel's ratings.",
}


def figures(network: BayesianNetwork, result: Json) -> dict[str, Figure]:
    caveat = "given evidence" * bool(network.evidence or network.likelihoods)
    return {
        "probability": Figure(title=_target(network), value=result["probability"], yearly=network.yearly, caveat=caveat)
    }
