"""Who has earned what weight, and what the panel then says. True values are shown only beside private results."""

from dataclasses import replace
from itertools import pairwise

from analysis.kinds.base import PRIVATE
from analysis.kinds.calibration.model import Quantities
from analysis.report import charts
from analysis.report.blocks import Block, Headline, Picker, View, numbers, percents, probabilities, texts
from analysis.report.quantiles import quantiles_block
from elicitation.methods.calibration import POOLS
from elicitation.methods.documents import Json
from elicitation.wording import count, number, percent, probability, shorten

CalibrationView = View[Quantities]
ACCEPTABLE = 0.05


def headline(model: Quantities, result: Json) -> Headline:
    experts, pools = result["experts"], result["decision_makers"]
    passing = sum(expert["calibration"] >= ACCEPTABLE for expert in experts.values())
    best = max(POOLS, key=lambda pool: round(pools[pool]["calibration"] * pools[pool]["information"], 12))
    sentence = (
        f"That is a calibration score of {ACCEPTABLE} or more, on {count(result['effective_seeds'], 'question')}. "
        f"The best pool is by {POOLS[best].lower()}, with a calibration of "
        f"{probability(pools[best]['calibration'], 2)} "
        f"and an information of {number(pools[best]['information'], 2)}. "
        "It is chosen on the same questions, which flatters it."
    )
    return Headline(f"{passing} of {len(experts)}", "Experts whose ranges hold up", sentence)


def scores(view: CalibrationView) -> Block:
    experts = sorted(view.result["experts"].items(), key=lambda item: -item[1]["weight"])
    keys = ("answered", "calibration", "information", "weight", "optimised_weight")
    hovers = (charts.hover(code, f"Weight {percent(each['weight'])}") for code, each in experts)
    marks: Json = {"y": [e["calibration"] for _, e in experts], "text": [charts.text(code, 14) for code, _ in experts]}
    informations = [each["information"] for _, each in experts]
    traces = [
        charts.dots(
            "Experts", informations, hovers, mode="markers+text", textposition="top center", cliponaxis=False, **marks
        ),
        charts.level(f"Calibration {ACCEPTABLE}", [0, max(informations)], ACCEPTABLE),
    ]
    return Block(
        "The experts' scores",
        "Calibration is high if the true values fall in an expert's ranges as often as the expert says. Information is "
        "high if those ranges are narrow. The weight is in proportion to their product, so the top right is best.",
        [
            *texts("Expert"),
            *numbers("Answered"),
            *probabilities("Calibration"),
            *numbers("Information"),
            *percents("Weight", "Optimised weight"),
        ],
        [(code, *map(each.get, keys)) for code, each in experts],
        charts.figure(traces, charts.axis("Information"), charts.axis("Calibration", log=True) | {"dtick": None}),
    )


def pools(view: CalibrationView) -> Block:
    return Block(
        "The pools' scores",
        "Each way of pooling, scored like one more expert. Item weights take an expert's information on each question "
        "by itself. Optimised ones leave out those whose calibration lies under the threshold. "
        "To use earned weights in "
        "this study's other analyses, choose them under Panel.",
        [*texts("Pool"), *probabilities("Calibration"), *numbers("Information"), *probabilities("Threshold")],
        [(POOLS[pool], *each.values()) for pool, each in view.result["decision_makers"].items()],
    )


def hits(view: CalibrationView) -> Block | None:
    if PRIVATE not in view.result:
        return None
    bins = [f"{low:g}–{high:g}%" for low, high in pairwise((0, *view.model.levels, 100))]
    reading = (
        "How many true values fell between each pair of an expert's quantiles. "
        "Many in the outer columns mean overconfidence."
    )
    return Block(
        "Where the true values fell",
        reading,
        [*texts("Expert"), *numbers(*bins)],
        [(e, *row) for e, row in view.result[PRIVATE]["hits"].items()],
    )


def question(view: CalibrationView) -> Block | None:
    private = view.result.get(PRIVATE, {})
    pooled = private.get("pooled", view.result["targets"])
    if not (items := {item.id: item for item in view.model.items if item.id in pooled}):
        return None
    picker = Picker("Question", {id_: shorten(item.title, 200) for id_, item in items.items()}, view.pick)
    item = items[picker.chosen]
    rows = {POOLS[pool]: values for pool, values in pooled[item.id].items()}
    rows |= {expert: values for expert, values in private.get("answers", {}).get(item.id, {}).items() if values}
    reading = "Each line runs between the outer quantiles, and its mark is the middle one."
    block = quantiles_block("One question", reading, view.model.form(item), rows, item.unit or "Value", item.truth)
    return replace(block, picker=picker, facts={"Question": item.title})


def targets(view: CalibrationView) -> Block | None:
    picker, items = Picker("Pool", POOLS, view.pick, "global"), {item.id: item for item in view.model.items}
    rows = [
        (id_, items[id_].question, *own[picker.chosen], items[id_].unit) for id_, own in view.result["targets"].items()
    ]
    headings = [*texts("Id", "Question"), *numbers(*(f"{level:g}%" for level in view.model.levels)), *texts("Unit")]
    return (
        Block(
            "What is not known",
            "The pooled quantiles of each question without a true value.",
            headings,
            rows,
            picker=picker,
        )
        if rows
        else None
    )
