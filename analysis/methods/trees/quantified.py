"""A fault tree with its numbers: parameters, a mission time, and groups with a common cause."""

import math
import re
from collections.abc import Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, Self, cast

import numpy as np
from pydantic import Field, model_validator

from analysis.methods.expressions import NAME, TIME, Term, Value, evaluate, is_random, names_in, term_of
from analysis.methods.trees.failures import CommonCause, Failure
from analysis.methods.trees.model import MAX_NODES, Gate, Tree
from analysis.methods.trees.solution import Parameter
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Identifier, Number, refuse_duplicates
from elicitation.wording import listing

YEAR = 8760.0  # hours


class Quantified(Tree):
    events: dict[Identifier, Failure] = Field(max_length=MAX_NODES)  # type: ignore[assignment]
    parameters: dict[Identifier, Value] = Field({}, max_length=MAX_NODES)
    common_causes: dict[Identifier, CommonCause] = Field({}, max_length=1_000)
    mission_time: Number = Field(YEAR, gt=0, le=1e9, title="Mission time, hours", description="8,760 is a year.")

    @model_validator(mode="after")
    def _check_numbers(self) -> Self:
        if odd := [name for name in self.parameters if name == TIME or not re.fullmatch(NAME, name)]:
            rule = "A name starts with a letter and has no spaces or signs, and “t” is the time."
            raise InputError(Problem(f"“{odd[0]}” cannot be a parameter's name. {rule}", "parameters"))
        refuse_duplicates((id_ for group in self.common_causes.values() for id_ in group.members), "member of a group")
        known = self.known(self.mission_time)
        for id_, term in self.terms.items():
            _probability(term, known, f"events.{id_}")
        for name, group in self.common_causes.items():
            place = f"common_causes.{name}"
            if strays := [id_ for id_ in group.members if id_ not in self.events or self.events[id_].house is not None]:
                raise InputError(Problem(f"“{strays[0]}” is not a basic event, so it cannot be in the group.", place))
            _, *factors = (_probability(term_of(v), known, place) for v in (group.probability, *group.factors))
            if group.model in ("alpha", "phi") and not math.isclose(sum(factors), 1, abs_tol=0.01):
                raise InputError(Problem(f"Its factors must add up to 1, not to {sum(factors):g}.", place))
        if len(self.expanded.events) > MAX_NODES:
            raise InputError(f"With its common causes, the tree passes the limit of {MAX_NODES:,} events.")
        return self

    @cached_property
    def terms(self) -> dict[str, Term]:
        """Of the events that have a value of their own."""
        return {id_: term for id_, event in self.events.items() if (term := event.term) is not None}

    @cached_property
    def _ordered(self) -> dict[str, Term]:
        """The parameters, each after those that it uses."""
        terms = {name: term_of(value) for name, value in self.parameters.items()}
        try:
            order = TopologicalSorter({name: sorted(names_in(term)) for name, term in terms.items()}).static_order()
            return {name: terms[name] for name in order if name in terms}
        except CycleError as error:
            raise InputError(Problem(f"These form a cycle: {listing(error.args[1][1:])}.", "parameters")) from None

    def known(self, time: Any, rng: np.random.Generator | None = None, draws: int = 0) -> dict[str, Any]:
        """Every parameter's value. Each is drawn once, however many events use it."""
        known = {TIME: time}
        for name, term in self._ordered.items():
            known[name] = _value(term, known, f"parameters.{name}", rng, draws)
        return known

    def depending(self, on: set[str]) -> set[str]:
        """These names, and the parameters that follow from them."""
        found = set(on)
        for name, term in self._ordered.items():
            found.update([name] if names_in(term) & found else [])
        return found

    @property
    def timed(self) -> bool:
        """Whether any probability changes with time."""
        timed = self.expanded.depending({TIME})
        return any(names_in(term) & timed for term in self.expanded.terms.values())

    @property
    def random_parameters(self) -> list[str]:
        return [name for name, term in self._ordered.items() if is_random(term)]

    @property
    def houses(self) -> dict[Parameter, bool]:
        return {Parameter("prior", id_): e.house for id_, e in self.events.items() if e.house is not None}

    @cached_property
    def grouped(self) -> set[str]:
        return {id_ for group in self.common_causes.values() for id_ in group.members}

    @cached_property
    def expanded(self) -> Self:
        """The tree that is solved: each member of a group becomes an OR over the ways in which it can fail."""
        if not self.common_causes:
            return self
        gates, parameters = dict(self.gates), dict(self.parameters)
        events = {id_: event for id_, event in self.events.items() if id_ not in self.grouped}
        for name, group in self.common_causes.items():
            stem = _free("ccf." + re.sub(r"\W", "_", name), parameters)
            total, *factors = (stem, *(f"{stem}.factor{n}" for n in range(1, len(group.factors) + 1)))
            parameters |= zip((total, *factors), (group.probability, *group.factors), strict=True)
            ways: dict[str, list[str]] = {id_: [] for id_ in group.members}
            for members, probability in group.failures(total, factors):
                id_ = _free(f"[{' '.join(members)}]", events, gates)
                label = listing(map(self.label, members)) + (" together" if members[1:] else " alone")
                events[id_] = Failure(label=label[:1000], probability=probability, source=f"Common-cause group {name}")
                for member in members:
                    ways[member].append(id_)
            gates |= {
                m: Gate.model_construct(type="or", label=self.events[m].label, inputs=tuple(ways[m])) for m in ways
            }
        return self.changed(gates=gates, events=events, parameters=parameters, common_causes={})

    def changed(self, **changes: Any) -> Self:
        """Unchecked. A plain copy would bring along what is cached."""
        fields: Any = {name: getattr(self, name) for name in type(self).model_fields} | changes
        return cast(Self, type(self).model_construct(**fields))


def _free(name: str, *taken: Mapping[str, Any]) -> str:
    while any(name in names for names in taken):
        name += "_"
    return name


def _value(term: Term, known: Mapping[str, Any], place: str, rng: Any = None, draws: int = 0) -> Any:
    try:
        return evaluate(term, known, rng, draws)
    except KeyError as error:
        raise InputError(Problem(f"There is no parameter “{error.args[0]}”.", place)) from None
    except InputError as error:
        raise InputError(Problem(str(error), place)) from None


def _probability(term: Term, known: Mapping[str, Any], place: str) -> float:
    if not 0 <= (value := float(_value(term, known, place))) <= 1:
        raise InputError(Problem(f"A probability lies between 0 and 1, and this comes to {value:g}.", place))
    return value
