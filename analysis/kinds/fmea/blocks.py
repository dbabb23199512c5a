"""The ranking, how it arose, and how firm it is."""

from collections import defaultdict

from analysis.kinds import influence
from analysis.kinds.base import DISAGREEMENT, PRIVATE
from analysis.kinds.fmea.model import WEIGHTINGS, Failure, Fmea
from analysis.report import charts
from analysis.report.blocks import Block, Heading, Headline, Marked, Picker, View, numbers, percents, texts
from analysis.report.charts import MOST_ROWS, hover
from elicitation.methods.documents import Json
from elicitation.methods.panel import question_key
from elicitation.methods.scales import CANNOT_JUDGE
from elicitation.wording import count, listing, number, percent, shorten

FmeaView = View[Fmea]
METHODS = {
    "rank": "TOPSIS",
    "rank_equal": "TOPSIS, equal weights",
    "rank_chen": "Chen's fuzzy TOPSIS",
    "rank_rpn": "RPN",
}


def _in_order(fmea: Fmea, result: Json) -> list[tuple[Failure, Json]]:
    """The most critical first, and those without a rank last."""
    rows = [(failure, result["failures"][failure.id]) for failure in fmea.failures]
    return sorted(rows, key=lambda row: row[1]["rank"] or len(rows) + 1)


def _ranked(view: FmeaView) -> list[tuple[Failure, Json]]:
    return [(failure, row) for failure, row in _in_order(view.model, view.result) if row["rank"]]


def _named(failure: Failure) -> tuple[Marked, str, str]:
    return Marked(failure.id, tab="steps"), failure.element, failure.failure


def _quoted(failure: Failure) -> str:
    return f"“{shorten(failure.title.rstrip('.'), 90)}”" + f" ({shorten(failure.element, 40)})" * bool(failure.element)


def headline(fmea: Fmea, result: Json) -> Headline:
    ranked = _ranked(View(fmea, result))
    leaders = [failure for failure, row in ranked if row["rank"] == 1]
    first, row = ranked[0]
    caption = f"Most critical of {count(len(ranked), 'ranked failure')}"
    if len(leaders) > 1:
        figure = f"{len(leaders):,} tie"
        sentences = [f"These share the first rank: {listing(map(_quoted, leaders), most=3)}."]
    else:
        figure, sentences = f"Failure {shorten(first.id, 16)}", [f"{_quoted(first)} comes first."]
        if len(ranked) > 5:
            sentences.append(
                f"With the ratings and weights varied, it stays in the top five in {percent(row['top_five'])} of draws."
            )
        if others := [_quoted(failure) for failure, _ in ranked[1:3]]:
            sentences.append(f"Next are {listing(others)}." if len(others) > 1 else f"Next is {others[0]}.")
    if hidden := [f.id for f, row in _in_order(fmea, result) if row["severe"] and not 1 <= (row["rank"] or 0) <= 5]:
        sentences.append(f"Among the most severe, though not in the top five: {listing(hidden, most=6)}.")
    return Headline(figure, caption, " ".join(sentences), brief=", ".join(failure.id for failure, _ in ranked[:5]))


def ranking(view: FmeaView) -> Block:
    elements = {f"={failure.element}": failure.element for failure in view.model.failures if failure.element}
    picker = Picker("Element", {"": "All elements", **elements}, view.pick)
    chosen, rows = picker.chosen, _in_order(view.model, view.result)
    measures = ["closeness", "rpn"] if "rpn" in rows[0][1] else ["closeness"]
    return Block(
        "The ranking",
        "Rank 1 is the most critical: it lies furthest from a harmless failure, so its closeness is the lowest. The "
        "most severe failures are flagged whatever their rank. Choose an id for its numbers, or a heading to sort.",
        [
            *numbers("Rank"),
            *texts("Id", "Element", "Failure mode"),
            *numbers(*["Closeness", "RPN"][: len(measures)]),
            *texts("Flag"),
        ],
        [
            (row["rank"], *_named(failure), *map(row.get, measures), Marked("severe", "bad") if row["severe"] else "")
            for failure, row in rows
            if chosen in ("", f"={failure.element}")
        ],
        picker=picker if elements else None,
    )


def severity_and_occurrence(view: FmeaView) -> Block | None:
    names = [name.casefold() for name in view.result["weights"]]
    if not {"severity", "occurrence"} <= set(names):
        return None
    x, y, ranked = names.index("occurrence"), names.index("severity"), _ranked(view)
    spots: dict[tuple[bool, float, float], list[tuple[Failure, Json]]] = defaultdict(list)
    for failure, row in ranked:
        spots[row["severe"], round(row["crisp"][x], 6), round(row["crisp"][y], 6)].append((failure, row))
    traces = []
    for severe, name in ((False, "Other failures"), (True, "The most severe")):
        own = {spot[1:]: sharing for spot, sharing in spots.items() if spot[0] == severe}
        hovers = (
            hover(count(len(s), "failure"), *(f"Rank {r['rank']}: {shorten(f.title, 60)}" for f, r in s[:8]))
            for s in own.values()
        )
        labels = [
            charts.text(listing((f.id for f, _ in s), most=2, joint="+"), 24) * (s[0][1]["rank"] <= 5)
            for s in own.values()
        ]
        trace = charts.dots(name, (spot[0] for spot in own), hovers, int(severe), y=[spot[1] for spot in own])
        trace["marker"]["size"] = [min(26, 9 * len(sharing) ** 0.5) for sharing in own.values()]
        traces.append(
            trace | {"mode": "markers+text", "text": labels, "textposition": "top center", "cliponaxis": False}
        )
    return Block(
        "Severity against occurrence",
        "Each mark is the pooled rating of one or more failures; the first five are labelled. The top left holds what "
        "is rare but grave, which a single ranking can hide.",
        [*texts("Id", "Element", "Failure mode"), *numbers("Severity", "Occurrence", "Rank")],
        [(*_named(failure), row["crisp"][y], row["crisp"][x], row["rank"]) for failure, row in ranked],
        charts.figure(traces, charts.axis("Occurrence", rangemode="tozero"), charts.axis("Severity"), height=440),
    )


def _rank_axis() -> Json:
    return charts.axis("Rank (1 is the most critical)", zeroline=False, tickformat="d", rangemode="tozero")


def rank_intervals(view: FmeaView) -> Block:
    ranked = _ranked(view)
    shown = ranked[:MOST_ROWS]
    hovers = [
        hover(
            f.title,
            f"Rank {r['rank']}; 90% of draws: {r['rank_low']} to {r['rank_high']}",
            f"Top five: {percent(r['top_five'])}",
        )
        for f, r in shown
    ]
    widths, starts = [r["rank_high"] - r["rank_low"] + 0.6 for _, r in shown], [r["rank_low"] - 0.3 for _, r in shown]
    traces = [
        charts.bars("90% of draws", widths, hovers, charts.PALE, base=starts),
        charts.dots("Rank", (row["rank"] for _, row in shown), hovers),
    ]
    keys = ("rank", "rank_low", "rank_median", "rank_high", "top_five")
    return Block(
        "How firm each rank is",
        f"In each of {view.result['draws']:,} draws, every rating is taken from one expert and blurred within its "
        f"term, and each weight moves by up to {view.model.weight_spread:.0%}. Where bars overlap, the order "
        "between those failures is not settled." + charts.top_rows(len(ranked)),
        [
            *texts("Id", "Element", "Failure mode"),
            *numbers("Rank", "5%", "Median", "95%"),
            *percents("In the top five"),
        ],
        [(*_named(failure), *map(row.get, keys)) for failure, row in ranked],
        charts.by_row([failure.title for failure, _ in shown], traces, _rank_axis()),
    )


def methods(view: FmeaView) -> Block:
    ranked = _ranked(view)
    used, shown = {key: name for key, name in METHODS.items() if key in ranked[0][1]}, ranked[:MOST_ROWS]
    traces = [
        charts.dots(
            name, (r[key] for _, r in shown), (hover(f.title, f"{name}: rank {r[key]}") for f, r in shown), series
        )
        for series, (key, name) in enumerate(used.items())
    ]
    return Block(
        "The ranks by each method",
        "Where a failure's marks lie together, its rank does not depend on the method."
        + " There is no RPN, as that needs numeric scores on every criterion." * ("rank_rpn" not in used)
        + charts.top_rows(len(ranked)),
        [*texts("Id", "Element", "Failure mode"), *numbers(*used.values())],
        [(*_named(failure), *map(row.get, used)) for failure, row in ranked],
        charts.by_row([failure.title for failure, _ in shown], traces, _rank_axis()),
    )


def weights(view: FmeaView) -> Block:
    fmea, result = view.model, view.result
    facts = {
        "Source": WEIGHTINGS[fmea.weighting],
        "Experts count": "by their weights" if fmea.weigh_experts else "equally",
    }
    if result["consistency_ratio"] is not None:
        facts["Consistency ratio"] = f"{result['consistency_ratio']:.3f} (up to 0.1 is usually accepted)"
    matrix = result["comparisons"] or [[]] * len(fmea.criteria)
    return Block(
        "The criteria's weights",
        "The share that each criterion has in the ranking."
        + " The later columns say how many times more it matters than each of the others." * bool(matrix[0]),
        [
            *texts("Criterion", "Kind"),
            *percents("Weight"),
            *numbers(*(f"Against {name}" for name in fmea.names if matrix[0])),
        ],
        [
            (c.name, c.direction, result["weights"].get(c.name), *row)
            for c, row in zip(fmea.criteria, matrix, strict=True)
        ],
        facts=facts,
    )


def _picked(view: FmeaView) -> tuple[Picker, Failure, Json]:
    rows = {failure.id: (failure, row) for failure, row in _in_order(view.model, view.result)}
    listed = [*list(rows)[:500], *[view.pick] * (view.pick in rows)]  # the others are reached from the ranking
    picker = Picker("Failure", {id_: rows[id_][0].title for id_ in listed}, view.pick)
    return picker, *rows[picker.chosen]


def steps(view: FmeaView) -> Block:
    picker, failure, row = _picked(view)
    about = {name.capitalize(): getattr(failure, name) for name in ("element", "failure", "cause", "effect", "control")}
    facts = {name: text for name, text in about.items() if text}
    if not row["rank"]:
        reading = "This failure has no rank, as it lacks a rating on some criterion."
        return Block("From ratings to rank", reading, [], [], facts=facts, picker=picker)
    closeness = "undefined, as all failures are alike" if row["closeness"] is None else f"{row['closeness']:.4f}"
    facts |= {
        "Distance from the ideal, S*": f"{row['to_ideal']:.4f}",
        "Distance from the worst, S⁻": f"{row['to_worst']:.4f}",
        "Closeness, S⁻ / (S* + S⁻)": f"{closeness}; rank {row['rank']}",
        "Chen's coefficient": f"{row['chen']:.4f}; rank {row['rank_chen']}",
    }
    if "rpn" in row:
        facts["RPN"] = f"{number(row['rpn'])}; rank {row['rank_rpn']}"
    answers, reasons = (view.result.get(PRIVATE, {}).get(part) for part in ("answers", "reasons"))

    def said(name: str) -> list[str]:
        if answers is None:
            return []
        key = question_key(failure.id, name)
        given, why = answers.get(key, {}), reasons.get(key, {})
        ratings = [f"{e}: {code or CANNOT_JUDGE}" + (f" (“{why[e]}”)" if e in why else "") for e, code in given.items()]
        return ["; ".join(ratings + ["the worksheet's score stands"] * (not any(given.values())))]

    return Block(
        "From ratings to rank",
        "Ratings pool to a triangle (least a, mean b, greatest c), whose mean is the crisp value. That is divided by "
        "its criterion's norm over all failures, and weighted. The distances are taken over the weighted values.",
        [
            *texts("Criterion", *["Ratings"] * (answers is not None)),
            *numbers("a", "b", "c", "Crisp", "Weight", "Weighted"),
        ],
        [
            (name, *said(name), *row["pooled"][n], row["crisp"][n], weight, row["weighted"][n])
            for n, (name, weight) in enumerate(view.result["weights"].items())
        ],
        facts=facts,
        picker=picker,
    )


def matrix(view: FmeaView) -> Block:
    names = list(view.result["weights"])
    titles = [f"{name}, {step}" for step in ("crisp", "weighted") for name in names]
    return Block(
        "The decision matrix",
        "The same steps for every ranked failure.",
        [*texts("Id"), *numbers(*titles, "S*", "S⁻", "Closeness")],
        [
            (Marked(f.id, tab="steps"), *r["crisp"], *r["weighted"], r["to_ideal"], r["to_worst"], r["closeness"])
            for f, r in _ranked(view)
        ],
    )


def priorities(view: FmeaView) -> Block | None:
    titles = {failure.id: shorten(failure.title, 60) for failure in view.model.failures}
    parts = {key: key.split("\t") for key in view.result[DISAGREEMENT]}
    names = {key: f"{criterion.capitalize()} of {titles[id_]}" for key, (id_, criterion) in parts.items()}
    return influence.priorities_block(view, names, "the doubt about the first five")


def other_weights(view: FmeaView) -> Block | None:
    return influence.weights_block(view, Heading("The first five"))


def left_out(view: FmeaView) -> Block | None:
    return influence.experts_block(view, Heading("The first five"))
