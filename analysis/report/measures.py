"""What each measure buys, and which set to choose."""

from typing import Any

from analysis.report import charts
from analysis.report.blocks import Block, Heading, Tab, View, numbers, percents, texts
from analysis.report.charts import hover
from elicitation.methods.documents import Json
from elicitation.wording import count, listing, number, probability


def _show(found: Json) -> Any:
    return probability if found["is_probability"] else number


def _share(found: Json, risk: float) -> float | None:
    return (found["before"] - risk) / found["before"] if found["before"] else None


def _names(found: Json, chosen: Json) -> str:
    return (
        listing((f"“{each['name']}”" for each in found["each"] if each["id"] in chosen["measures"]), most=50)
        or "No measure"
    )


def measures_ranked(view: View[Any]) -> Block:
    title = "What each measure buys"
    if not (found := view.result.get("measures")):
        return Block(
            title,
            "This run has no measures. Add some under “Measures” above, each with its cost and its effect "
            "on the model.",
            [],
            [],
        )

    def per_cost(each: Json) -> float | str:
        return each["removed"] / each["cost"] if each["cost"] else "inf" if each["removed"] > 0 else 0

    ranked = sorted(found["each"], key=lambda each: -float(per_cost(each)))
    return Block(
        title,
        "Each measure on its own, with the one that removes the most risk for its cost first. "
        "Effects overlap, so these "
        "gains do not add up.",
        [
            *texts("Measure"),
            *numbers("Cost"),
            Heading("Risk after", _show(found)),
            *percents("Removed"),
            *numbers("Removed per unit of cost"),
        ],
        [(each["name"], each["cost"], each["risk"], _share(found, each["risk"]), per_cost(each)) for each in ranked],
        facts={"The risk": found["risk"], "Before": _show(found)(found["before"])},
    )


def best_set(view: View[Any]) -> Block | None:
    if not (found := view.result.get("measures")):
        return None
    show, frontier = _show(found), found["frontier"]

    def told(chosen: Json) -> str:
        return (
            f"{_names(found, chosen)}, at a cost of {number(chosen['cost'])}: from {show(found['before'])} to "
            f"{show(chosen['risk'])}."
        )

    within = "The best, with no budget" if found["budget"] is None else f"The best within {number(found['budget'])}"
    tried = count(found["sets_tried"], "set")
    facts = {
        within: told(found["best"]),
        **({"The plan": told(found["plan"])} if found["plan"] else {}),
        "The search": f"Exhaustive: all {tried}."
        if found["exhaustive"]
        else f"Not exhaustive: {tried}, so a better one may exist.",
    }
    costs, risks = ([each[key] for each in frontier] for key in ("cost", "risk"))
    steps = charts.line(
        "The best set", costs, risks, (hover(_names(found, each), show(each["risk"])) for each in frontier)
    )
    traces = [steps | {"mode": "lines+markers", "line": steps["line"] | {"shape": "hv"}}]
    if plan := found["plan"]:
        traces.append(charts.dots("The plan", [plan["cost"]], [hover(_names(found, plan))], 1, y=[plan["risk"]]))
    return Block(
        "The best set for each budget",
        "Each mark is a set that nothing cheaper beats. Every set is tried on the model as a whole.",
        [*texts("Measures"), *numbers("Cost"), Heading("Risk after", show), *percents("Removed")],
        [(_names(found, each), each["cost"], each["risk"], _share(found, each["risk"])) for each in frontier],
        charts.figure(traces, charts.axis("Cost", exponentformat="none"), charts.axis("Risk")),
        facts=facts,
    )


MEASURES = Tab("measures", "What to do", (measures_ranked, best_set))
