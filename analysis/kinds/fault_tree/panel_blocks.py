"""Who said what, and how that became a probability."""

from dataclasses import replace

from analysis.kinds import influence
from analysis.kinds.base import DISAGREEMENT, PRIVATE
from analysis.kinds.fault_tree.risk_blocks import TreeView, ranked
from analysis.methods.trees.failures import FIELDS, Failure
from analysis.report import charts
from analysis.report.blocks import Block, Heading, Marked, Picker, numbers, percents, texts
from analysis.report.charts import hover
from analysis.report.quantiles import quantiles_block
from elicitation.methods.aggregation import RULES
from elicitation.methods.conversion import risk_level
from elicitation.methods.documents import Json
from elicitation.methods.panel import WEIGHTS
from elicitation.methods.profiles import CRITERIA
from elicitation.methods.scales import CANNOT_JUDGE
from elicitation.sheets.ratings import as_cell
from elicitation.wording import count, listing, number, one_in, percent, probability

MOST_HEAT_ROWS = 60


def _trails(view: TreeView) -> Json:
    return view.result.get(PRIVATE, {}).get("trails", {})


def expert_weights(view: TreeView) -> Block | None:
    if not (weights := view.result.get("experts")):
        return None
    criteria = listing(f"{CRITERIA[c].lower()} ({percent(w)})" for c, w in view.result["pooling"]["criteria"].items())
    basis = f"They follow from {criteria}" if criteria else "No profile counts, so they are equal"
    basis += ", unless a manager has overridden one"
    if (source := view.result["pooling"]["weights"]) != "profile":
        basis = WEIGHTS[source]
    return Block(
        "The experts' weights",
        f"Among those whose answers count in this run. {basis}.",
        [*texts("Expert"), *percents("Weight")],
        list(weights.items()),
    )


def agreement(view: TreeView) -> Block | None:
    """For a manager, with each expert's rating; for a viewer, the agreement alone."""
    tree, ratings = view.model, _trails(view)
    rated = sorted(ranked(view.result, "possibility"), key=lambda item: item[1]["agreement"] or 0)
    if not rated:
        return None
    raters = (expert for row in ratings.values() for expert in row)
    experts = list(dict.fromkeys([*view.result["experts"], *raters])) if ratings else []

    def said(id_: str, expert: str) -> str:
        return ratings[id_][expert]["term"] or CANNOT_JUDGE if expert in ratings[id_] else ""

    grid = {id_: [said(id_, expert) for expert in experts] for id_, _ in rated}
    return Block(
        "Who rated what" if ratings else "Agreement",
        "Agreement is the mean similarity between two experts' ratings; 100% is unanimous. The least agreed come first."
        + " Darker cells are higher ratings, and the figure after each row is its agreement." * bool(ratings)
        + f" The chart shows {MOST_HEAT_ROWS}; the table has all." * (bool(ratings) and len(rated) > MOST_HEAT_ROWS),
        [*texts("Event", "Name"), *numbers("Raters"), *percents("Agreement"), *texts(*experts)],
        [(Marked(id_, tab="trail"), tree.label(id_), e["raters"], e["agreement"], *grid[id_]) for id_, e in rated],
        _heat_map(view, rated[:MOST_HEAT_ROWS], experts, grid) if ratings else None,
    )


def _heat_map(view: TreeView, rated: list[tuple[str, Json]], experts: list[str], grid: dict[str, list[str]]) -> Json:
    steps = {term["code"]: n for n, term in enumerate(view.result["terms"])}
    words = {term["code"]: term["label"] for term in view.result["terms"]}
    names = [view.model.title(id_) for id_, _ in rated]
    rows = [grid[id_] for id_, _ in rated]
    cells = {
        "type": "heatmap",
        "z": [[steps.get(code) for code in row] for row in rows],
        "text": [[charts.text(code if code in steps else "?" * bool(code)) for code in row] for row in rows],
        "hovertext": [
            [hover(name, f"{e}: {words.get(code, code or 'no answer')}") for e, code in zip(experts, row, strict=True)]
            for name, row in zip(names, rows, strict=True)
        ],
        "hoverinfo": "text",
        "texttemplate": "%{text}",
        "zmin": 0,
        "zmax": len(steps) - 1,
        "colorscale": [[0, "#eef5fa"], [1, charts.BLUE]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    agreements = {
        "type": "scatter",
        "mode": "text",
        "x": [len(experts)] * len(rated),
        "text": ["–" if event["agreement"] is None else f"{event['agreement']:.0%}" for _, event in rated],
        "hoverinfo": "skip",
        "showlegend": False,
    }
    x = {
        "tickvals": list(range(len(experts) + 1)),
        "ticktext": [*(charts.text(expert, 14) for expert in experts), "Agree"],
        "range": [-0.5, len(experts) + 0.5],
        "side": "top",
        "showgrid": False,
        "zeroline": False,
    }
    figure = charts.by_row(names, [cells, agreements], x)
    figure["layout"]["yaxis"]["showgrid"] = False
    return figure


def trail(view: TreeView) -> Block:
    tree = view.model.expanded
    picker = Picker(
        "Event", {key: tree.question_title(key) for key in (*tree.basic_events, *tree.asked_links)}, view.pick
    )
    if (id_ := picker.chosen) in tree.asked_links:
        return _link_trail(view, picker)
    event, prior = view.result["events"][id_], view.result["events"][id_]["prior"]
    outcome = f"{probability(prior)}, or {one_in(prior)}" + f" a year ({risk_level(prior)})" * tree.is_yearly
    if counted := view.result["counts"].get(id_):
        outcome = f"{probability(counted['before'])}, which the observed counts update to {outcome}"
    if "quantiles" in event and (form := tree.form(id_)):
        rows = {"Pooled": event["quantiles"]} | {
            e: step["term"] for e, step in _trails(view).get(id_, {}).items() if step["term"]
        }
        reading = (
            "The experts' distributions are mixed by their weights. The event takes the mixture's mean, and its "
            "spread enters the uncertainty."
        )
        block = quantiles_block(
            "From quantiles to probability", reading, form, rows, f"{form.bound.capitalize()} a year"
        )
        return replace(block, facts={"Probability": outcome}, picker=picker)
    if "possibility" not in event:
        source = tree.events[id_].source or "None was given."
        own = tree.events[id_]
        given = {
            str(Failure.model_fields[name].title): str(getattr(own, name) or 0) for name in FIELDS[own.model or ""]
        }
        facts = given | {"Probability": outcome, "Source": source}
        return Block(
            "From source to probability", "The panel does not rate this event.", [], [], facts=facts, picker=picker
        )
    points, pooling = [f"{point:.4f}" for point in event["aggregate"]], view.result["pooling"]
    pooled = f"({', '.join(points)}). The weighted mean, converted by Onisawa's formula."
    if len(points) == 5:
        pooled = "({0}, {1}, {2}; {3}, {1}, {4}). ".format(*points) + f"{RULES[pooling['rule']]}."
    words = {term["code"]: term["label"] for term in view.result["terms"]}
    steps = ("weight", "agreement", "relative_agreement", "coefficient")
    return Block(
        "From ratings to probability",
        "Each rating counts by its coefficient: β × the expert's weight + (1 − β) × their relative agreement with the "
        "others. The pooled rating's spread is not the panel's uncertainty, as it shrinks when the panel grows.",
        [
            *texts("Expert", "Rating"),
            *numbers("Weight", "Agreement", "Relative agreement", "Coefficient"),
            *texts("Reason"),
        ],
        [
            (expert, words.get(step["term"], CANNOT_JUDGE), *map(step.get, steps), step["reason"])
            for expert, step in _trails(view).get(id_, {}).items()
        ],
        facts={
            "1. Ratings": f"{count(event['raters'], 'expert')}; β = {number(pooling['beta'])}",
            "2. Pooled rating": pooled,
            "3. Possibility score": f"{event['possibility']:.4f}",
            "4. Probability": outcome,
        },
        picker=picker,
    )


def _link_trail(view: TreeView, picker: Picker) -> Block:
    steps = _trails(view).get(picker.chosen, {}).items()
    return Block(
        "From counts to probability",
        "Each expert's link is (with − without) / (100 − without), and their leak the count over 100. These pool to "
        "their weighted mean.",
        [*texts("Expert", "Of 100 cases"), *numbers("Probability", "Weight"), *texts("Reason")],
        [(e, as_cell(step["term"]), step.get("probability"), step.get("weight"), step["reason"]) for e, step in steps],
        facts={"Pooled": probability(view.result["links"][picker.chosen])},
        picker=picker,
    )


def priorities(view: TreeView) -> Block | None:
    names = {key: view.model.question_title(key) for key in view.result[DISAGREEMENT] or ()}
    return influence.priorities_block(view, names, "the top event's variance")


def other_weights(view: TreeView) -> Block | None:
    return influence.weights_block(view, Heading("Top event", probability))


def left_out(view: TreeView) -> Block | None:
    return influence.experts_block(view, Heading("Top event", probability))
