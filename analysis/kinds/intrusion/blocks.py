"""The calculator's answer and curves, the sheet of trains, and the fits."""

from analysis.kinds.base import Figure
from analysis.kinds.intrusion.model import FACTORS, GROUPS, MODELS, Intrusion
from analysis.report import charts
from analysis.report.blocks import Block, Heading, Headline, Marked, Picker, View, numbers, probabilities, texts
from analysis.report.charts import hover
from elicitation.methods.documents import Json
from elicitation.wording import count, number, probability

IntrusionView = View[Intrusion]
LINKS = {"logit": "Logit", "probit": "Probit", "cauchit": "Cauchy"}


def _basis(model: Intrusion, result: Json) -> str:
    if model.model == "published":
        return "The published model rests on 23 track-fault derailments of Russian freight trains, away from switches."
    return f"It comes from the {LINKS[model.model]} fit to {count(result['records']['used'], 'record')} of your own."


def _fits(result: Json) -> dict[str, Json]:
    return {link: fit for link, fit in result.get("models", {}).items() if fit}


def _speed_advice(model: Intrusion, result: Json) -> str:
    highest, (slowest, fastest), limit = result["highest_speed"], result["speeds_tried"], number(model.limit)
    if highest is None:
        return f"No speed keeps it within the limit of {limit}: it is higher even at {slowest} km/h."
    if highest == fastest:
        advice = f"It stays within the limit of {limit} at every speed up to {fastest} km/h"
    else:
        advice = f"The highest speed that keeps it within the limit of {limit} is {number(highest)} km/h"
    if "high" not in result or (cautious := result["highest_speed_by_band"]) == highest:
        return f"{advice}."
    return f"{advice}; by the band's upper edge, {'no speed does' if cautious is None else f'{number(cautious)} km/h'}."


def headline(model: Intrusion, result: Json) -> Headline:
    if model.train:
        p, caption = result["probability"], "Chance that a derailment fouls the adjacent track"
        if model.train.single_track:
            return Headline("0", caption, "A single-track line has no adjacent track.")
        band = (
            f"Its 95% confidence band is {probability(result['low'])} to {probability(result['high'])}. "
            if "low" in result
            else ""
        )
        badge = ("over the limit", "bad") if p > model.limit else ("within the limit", "good")
        return Headline(
            probability(p), caption, f"{band}{_speed_advice(model, result)} {_basis(model, result)}", *badge
        )
    if model.trains:
        over = sum(train["probability"] > model.limit for train in result["trains"].values())
        return Headline(
            f"{over:,} of {len(model.trains):,}",
            f"Trains over the limit of {number(model.limit)}",
            _basis(model, result),
        )
    best, records = min(_fits(result).items(), key=lambda item: item[1]["aic"])[0], result["records"]
    sentence = f"Fitted to {count(records['used'], 'record')}, of which {records['intruded']:,} had an intrusion."
    return Headline(LINKS[best], "The fit with the lowest AIC", sentence)


def _curve(view: IntrusionView, key: str, title: str, axis: str, own: float, reading: str) -> Block:
    points, banded = view.result["curves"][key], "low" in view.result
    xs, ys = [point[key] for point in points], [point["probability"] for point in points]
    traces = (
        [charts.band("95% confidence band", xs, [p["low"] for p in points], [p["high"] for p in points])]
        if banded
        else []
    )
    traces += [
        charts.line(
            "Probability", xs, ys, (hover(f"{axis}: {number(x)}", probability(y)) for x, y in zip(xs, ys, strict=True))
        ),
        charts.level("The limit", xs, view.model.limit),
        charts.dots(
            "This train",
            [own],
            [hover("This train", probability(view.result["probability"]))],
            1,
            y=[view.result["probability"]],
        ),
    ]
    return Block(
        title,
        reading,
        [*numbers(axis), *probabilities("Probability", *("At least", "At most") * banded)],
        [tuple(point.values()) for point in points],
        charts.figure(traces, charts.axis(axis), charts.axis("Probability of intrusion", range=[0, 1.03])),
    )


def over_speed(view: IntrusionView) -> Block | None:
    reading = "The same train at other speeds. Where the curve crosses the limit is the highest speed allowed."
    return (
        _curve(view, "speed", "Against speed", "Speed, km/h", train.speed, reading)
        if (train := view.model.train)
        else None
    )


def over_load(view: IntrusionView) -> Block | None:
    train, reading = view.model.train, "The same train at the same speed, from empty (0) to fully loaded (1)."
    return _curve(view, "load_factor", "Against load", "Load factor", train.load_factor, reading) if train else None


def trains(view: IntrusionView) -> Block | None:
    if not view.model.trains:
        return None
    scores = view.result["trains"]
    keys = ("probability", "low", "high") if "low" in next(iter(scores.values())) else ("probability",)
    rows = [
        (
            t.id,
            t.speed,
            t.weight,
            t.wagons,
            scores[t.id]["load_factor"],
            *map(scores[t.id].get, keys),
            _flag(view.model, scores[t.id]),
        )
        for t in sorted(view.model.trains, key=lambda train: -scores[train.id]["probability"])
    ]
    return Block(
        "The trains",
        "The chance that a derailment of each train fouls the adjacent track, the highest first. "
        + _basis(view.model, view.result),
        [
            *texts("Train"),
            *numbers("Speed, km/h", "Weight, t", "Wagons", "Load factor"),
            *probabilities(*("Probability", "At least", "At most")[: len(keys)]),
            *texts("Flag"),
        ],
        rows,
    )


def _flag(model: Intrusion, score: Json) -> Marked | str:
    return Marked("over the limit", "bad") if score["probability"] > model.limit else ""


def _p_value(title: str) -> Heading:
    return Heading(title, lambda p: "< 0.0001" if p < 1e-4 else f"{p:.4f}")


def fits(view: IntrusionView) -> Block | None:
    if not (found := _fits(view.result)):
        return None
    records = view.result["records"]
    return Block(
        "The fits compared",
        "A lower AIC is better, though a difference under 2 means little. The likelihood-ratio test asks whether the "
        "factors explain more than one constant probability would; a small p says that they do.",
        [*texts("Link"), *numbers("Log-likelihood", "AIC", "Likelihood ratio"), _p_value("p")],
        [
            (LINKS[link], *map(fit.get, ("log_likelihood", "aic", "likelihood_ratio", "p_value")))
            for link, fit in found.items()
        ],
        facts={
            "Group": GROUPS[view.model.group],
            "Records used": f"{records['used']:,}, of which {records['intruded']:,} had an intrusion",
            "The calculator uses": MODELS[view.model.model],
        },
    )


def coefficients(view: IntrusionView) -> Block | None:
    rows = [
        (LINKS[link], FACTORS.get(term, "Intercept"), value, fit["standard_errors"][term])
        for link, fit in _fits(view.result).items()
        for term, value in fit["coefficients"].items()
    ]
    reading = (
        "A positive coefficient raises the chance of an intrusion. One within two standard errors of 0 may be chance."
    )
    return (
        Block("Coefficients", reading, [*texts("Link", "Term"), *numbers("Coefficient", "Standard error")], rows)
        if rows
        else None
    )


def fitted_and_observed(view: IntrusionView) -> Block | None:
    if not (found := _fits(view.result)):
        return None
    picker = Picker("Link", {link: LINKS[link] for link in found}, view.pick, view.model.model)
    groups = found[picker.chosen]["groups"]
    fitted, observed, low, high = ([group[key] for group in groups] for key in ("fitted", "observed", "low", "high"))
    hovers = (
        hover(count(g["records"], "record"), f"Fitted {g['fitted']:.2f}, observed {g['observed']:.2f}") for g in groups
    )
    traces = [
        charts.level("A perfect fit", [0, 1], 0) | {"y": [0, 1]},
        charts.dots("Groups of records", fitted, hovers, y=observed, error_y=charts.whiskers(observed, low, high)),
    ]
    return Block(
        "Fitted against observed",
        "Records are grouped by their fitted probability. In a good fit, each group's observed share, with its 90% "
        "interval, lies on the diagonal.",
        [*numbers("Records"), *probabilities("Fitted", "Observed", "At least", "At most")],
        [tuple(group.values()) for group in groups],
        charts.figure(traces, charts.axis("Fitted probability"), charts.axis("Observed share")),
        picker=picker,
    )


def correlations(view: IntrusionView) -> Block | None:
    rows = [
        (FACTORS[name], c["records"], c["r"], c["p_value"]) for name, c in view.result.get("correlations", {}).items()
    ]
    reading = (
        "Each factor that the used records hold, against the outcome. The further from 0, the more it tells on its own."
    )
    return (
        Block("Correlations", reading, [*texts("Factor"), *numbers("Records", "Correlation"), _p_value("p")], rows)
        if rows
        else None
    )


def left_out(view: IntrusionView) -> Block | None:
    rows = [(record["id"], record["reason"]) for record in view.result.get("records", {}).get("left_out", [])]
    return (
        Block("Records left out", "These take no part in the fits.", texts("Record", "Reason"), rows) if rows else None
    )


def figures(model: Intrusion, result: Json) -> dict[str, Figure]:
    figure = Figure(title="A derailment fouls the adjacent track", value=result["probability"], yearly=False, caveat="")
    return {"probability": figure} if model.train else {}
