"""A timed tree with its settings, and what it asks of the panel."""

from typing import Literal

from pydantic import Field

from analysis.methods.trees.timed import Rule, Timed
from elicitation.methods.documents import Number, Whole, choice
from elicitation.methods.forms import INTERVAL
from elicitation.methods.panel import Ask

UNITS = {"ms": "milliseconds", "s": "seconds", "min": "minutes", "h": "hours", "d": "days"}
RULES = {"envelope": "Envelope, as published: errs on the safe side", "tight": "Tight: an AND waits for its last input"}
POOLINGS = {"envelope": "The least minimum and the greatest maximum", "mean": "The weighted mean of each end"}


class TimedTree(Timed):
    time_unit: Literal["ms", "s", "min", "h", "d"] = choice(
        "Unit of time", UNITS, "s", "Changing it converts no number."
    )
    tick: Number = Field(
        0.1, ge=1e-9, le=1e9, title="Tick", description="The smallest step of time; rates are per tick."
    )
    rule: Rule = choice("Rule for a gate's time", RULES, "envelope")
    pooling: Literal["envelope", "mean"] = choice("The panel's intervals pool to", POOLINGS, "envelope")
    draws: Whole = Field(10_000, ge=100, le=1_000_000, title="Draws in the simulation")
    seed: Whole = Field(1, ge=0, title="Seed")

    @property
    def asked(self) -> list[str]:
        return [id_ for id_ in self.basic_events if self.events[id_].duration is None]

    @property
    def aspect(self) -> str:
        """It holds the unit, so that answers in seconds are never read as hours."""
        return f"duration in {self.time_unit}"


def asks(tree: TimedTree) -> list[Ask]:
    return [
        Ask(
            subject=id_,
            aspect=tree.aspect,
            form=INTERVAL,
            text=tree.label(id_),
            prompt=f"How many {UNITS[tree.time_unit]} pass from its onset to its effect?",
            group=tree.label(tree.parents[id_][0]),
            description=tree.events[id_].description,
        )
        for id_ in tree.asked
    ]
