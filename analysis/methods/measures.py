"""The risk under each measure, and the best set within a budget. Effects overlap, so each set is tried whole."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Annotated, Any, Generic, Self, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from elicitation.errors import InputError
from elicitation.methods.documents import Document, Identifier, Json, Line, Number
from elicitation.methods.panel import Panel, question_key
from elicitation.methods.weights import Floats

Model = TypeVar("Model")
Sets = NDArray[np.bool_]  # [set, measure]
MOST_MEASURES = 50


class Effect(Document):
    subject: Identifier
    aspect: Line = ""
    scale: Annotated[Number, Field(ge=0, le=1e6)] | None = None
    set: Number | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.scale is None) == (self.set is None):
            raise InputError("An effect either scales a value or sets it.")
        return self

    @property
    def key(self) -> str:
        return question_key(self.subject, self.aspect)


class Proposal(Document):
    id: int = 0
    name: Line
    cost: Number = Field(ge=0, le=1e15)
    planned: bool = False
    effects: tuple[Effect, ...] = Field(min_length=1, max_length=100)


@dataclass(frozen=True)
class Lever:
    title: str
    least: float = 0
    most: float = 1
    high_is_good: bool = False


@dataclass(frozen=True)
class Trial:
    """A model, ready to be tried with other values."""

    risk: str  # what the risk is, in words
    values: Mapping[str, float]  # of its levers, as they are
    risks: Callable[[dict[str, Floats], int], Floats]  # for so many cases, given the levers that change
    most: int  # cases that it can try in a few seconds
    is_probability: bool = True
    doubt: Callable[[Effect], str] = field(default=lambda effect: "")  # why an effect may not do what was meant


@dataclass(frozen=True)
class Levers(Generic[Model]):
    of: Callable[[Model], Mapping[str, Lever]]
    trial: Callable[[Model, Panel], Trial]
    help: str


def one_by_one(risk: Callable[[dict[str, float]], float]) -> Callable[[dict[str, Floats], int], Floats]:
    """For a model that cannot try cases side by side. Cases that are alike are tried once."""
    known: dict[tuple, float] = {}

    def risks(changes: dict[str, Floats], cases: int) -> Floats:
        settings = [tuple((key, float(values[n])) for key, values in changes.items()) for n in range(cases)]
        known.update({setting: risk(dict(setting)) for setting in set(settings) - known.keys()})
        return np.array([known[setting] for setting in settings])

    return risks


class Appraisal:
    def __init__(self, proposals: Sequence[Proposal], levers: Mapping[str, Lever], trial: Trial) -> None:
        self.proposals, self.levers, self.trial = proposals, levers, trial
        self.costs = np.array([proposal.cost for proposal in proposals])

    def risks(self, sets: Sets) -> Floats:
        """Of two values that are set, the safer stands. Factors then multiply it, so the order does not matter."""
        changes = {}
        for key in dict.fromkeys(effect.key for proposal in self.proposals for effect in proposal.effects):
            lever, fixed, factor = self.levers[key], np.full(len(sets), np.nan), np.ones(len(sets))
            for chosen, proposal in zip(sets.T, self.proposals, strict=True):
                for effect in (effect for effect in proposal.effects if effect.key == key):
                    if effect.set is None:
                        factor[chosen] *= effect.scale or 0
                    else:
                        fixed[chosen] = (np.fmax if lever.high_is_good else np.fmin)(fixed[chosen], effect.set)
            changes[key] = (np.where(np.isnan(fixed), self.trial.values[key], fixed) * factor).clip(
                lever.least, lever.most
            )
        if np.isnan(risks := self.trial.risks(changes, len(sets))).any():
            raise InputError("A measure makes the evidence impossible.")
        return risks

    def _affordable(self, budget: float) -> Sets | None:
        """Every set within the budget; None if there are more than can be tried."""
        sets = np.zeros((1, len(self.costs)), bool)
        for n, cost in enumerate(self.costs):
            larger = sets[sets @ self.costs + cost <= budget]
            larger[:, n] = True
            if len(sets := np.concatenate([sets, larger])) > self.trial.most:
                return None
        return sets

    def _searched(self, budget: float) -> tuple[Sets, Floats]:
        """Adds whatever removes the most for its cost, then adds, drops or swaps one measure while that helps."""
        n, tried = len(self.costs), dict[bytes, float]()

        def risks(sets: Sets) -> Floats:
            if new := [row for row in dict.fromkeys(map(np.ndarray.tobytes, sets)) if row not in tried]:
                tried.update(zip(new, self.risks(np.frombuffer(b"".join(new), bool).reshape(-1, n)), strict=True))
            return np.array([tried[row.tobytes()] for row in sets])

        single, current = np.eye(n, dtype=bool), np.zeros(n, bool)
        now = risks(current[None])[0]
        while len(tried) < self.trial.most and len(
            fits := np.flatnonzero(~current & (current @ self.costs + self.costs <= budget))
        ):
            after = risks(current | single[fits])
            if after[best := ((now - after) / self.costs[fits].clip(min=1e-9)).argmax()] >= now:
                break
            current, now = current | single[fits[best]], after[best]
        flips = np.array([*single, *(a | b for a, b in combinations(single, 2))])
        while len(tried) < self.trial.most:
            current = np.frombuffer(best_yet := min(tried, key=tried.__getitem__), bool)
            risks((near := current ^ flips)[near @ self.costs <= budget][: self.trial.most - len(tried)])
            if min(tried.values()) >= tried[best_yet]:
                break
        return np.frombuffer(b"".join(tried), bool).reshape(-1, n), np.array(list(tried.values()))

    def _described(self, chosen: Sets, risk: Any) -> Json:
        ids = [proposal.id for proposal, taken in zip(self.proposals, chosen, strict=True) if taken]
        return {"measures": ids, "cost": float(chosen @ self.costs), "risk": float(risk)}

    def result(self, budget: float | None) -> Json:
        n, limit = len(self.proposals), math.inf if budget is None else budget * (1 + 1e-12)
        planned = np.array([proposal.planned for proposal in self.proposals])
        before, with_plan, *alone = self.risks(np.vstack([np.zeros(n, bool), planned, np.eye(n, dtype=bool)])).tolist()
        every = self._affordable(limit)
        sets, risks = self._searched(limit) if every is None else (every, self.risks(every))
        # From the cheapest set on, each that is safer than all the cheaper ones by more than rounding.
        order = np.lexsort((sets.sum(axis=1), risks, sets @ self.costs))
        safer = risks[order] < np.append(np.inf, np.minimum.accumulate(risks[order])[:-1]) * (1 - 1e-12)
        frontier = [self._described(sets[k], risks[k]) for k in order[safer]]
        return {
            "risk": self.trial.risk,
            "is_probability": self.trial.is_probability,
            "before": before,
            "each": [
                {"id": p.id, "name": p.name, "cost": p.cost, "risk": after, "removed": before - after}
                for p, after in zip(self.proposals, alone, strict=True)
            ],
            "plan": self._described(planned, with_plan) if planned.any() else None,
            "budget": budget,
            "best": frontier[-1],
            "frontier": frontier,
            "exhaustive": every is not None,
            "sets_tried": len(sets),
        }


def appraise(levers: Levers[Model], model: Model, panel: Panel, frozen: Json, warnings: list[str]) -> Json | None:
    """`frozen` has the `measures` and the `budget`. What cannot be tried is named in `warnings`."""
    known, proposals = levers.of(model), [Proposal.parse(measure) for measure in frozen["measures"]]
    try:
        trial = levers.trial(model, panel)
        usable = [p for p in proposals if all(e.key in known and e.key in trial.values for e in p.effects)]
        warnings += [
            f"The measure “{p.name}” is left out: what it changes is not in this result."
            for p in proposals
            if p not in usable
        ]
        warnings += [f"The measure “{p.name}”: {doubt}" for p in usable for e in p.effects if (doubt := trial.doubt(e))]
        return Appraisal(usable, known, trial).result(frozen["budget"]) if usable else None
    except InputError as error:
        warnings.append(f"The measures could not be tried. {error}")
        return None
