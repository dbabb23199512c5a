"""How much a result owes to the panel's disagreement, to any one expert, and to their weights."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from analysis.kinds.base import DISAGREEMENT, PRIVATE
from analysis.report import charts
from analysis.report.blocks import Block, Heading, View, percents, texts
from elicitation.errors import InputError
from elicitation.methods.documents import Json
from elicitation.methods.panel import WEIGHTS, Panel


def by_weights(panel: Panel, outcome: Callable[[Panel], Any]) -> Json:
    return {name: outcome(other) for name, other in panel.alternatives().items()}


def by_expert(panel: Panel, outcome: Callable[[Panel], Any]) -> Json:
    """None for an expert without whom some question has no answer."""
    found = dict.fromkeys(panel.weighting.weights)
    for expert in found:
        with suppress(InputError):
            found[expert] = outcome(panel.without(expert))
    return found


def priorities_block(view: View[Any], names: Mapping[str, str], of_what: str) -> Block | None:
    if not (rows := [(names[key], share) for key, share in (view.result.get(DISAGREEMENT) or {}).items()]):
        return None
    return Block(
        "Which disagreements matter",
        f"The share of {of_what} that comes from the experts' differing answers to each question. A further round is "
        "best spent on the first. The chart shows up to ten; the table has all.",
        [*texts("Question"), *percents("Share")],
        rows,
        charts.shares(rows[:10], f"Share of {of_what}"),
    )


def weights_block(view: View[Any], heading: Heading) -> Block | None:
    if not (found := view.result.get("by_weights")):
        return None
    reading = (
        "The same answers under each kind of weights. If the rows lie close, the choice of weights matters little."
    )
    return Block(
        "The result under other weights",
        reading,
        [*texts("Weights"), heading],
        [(WEIGHTS[n], v) for n, v in found.items()],
    )


def experts_block(view: View[Any], heading: Heading) -> Block | None:
    if not (found := view.result.get(PRIVATE, {}).get("by_expert")):
        return None
    reading = "A dash means that some question would then have no answer. Only managers see this."
    return Block("The result with each expert left out", reading, [*texts("Without"), heading], list(found.items()))
