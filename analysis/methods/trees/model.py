"""A tree of events and gates. An event may feed several gates, and so may a gate."""

from collections.abc import Iterator
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Discriminator, Field, Tag, model_validator

from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Document, Identifier, Line, Probability, Prose, Whole, refuse_duplicates
from elicitation.wording import listing

GateType = Literal["or", "and", "atleast", "noisy-or", "xor", "not", "nand", "nor"]
GATE_TYPES = {
    "or": "OR: any input",
    "and": "AND: all inputs",
    "atleast": "k of n: at least k inputs",
    "noisy-or": "Noisy-OR: each input may cause it",
    "xor": "XOR: an odd number of inputs",
    "not": "NOT: its input does not occur",
    "nand": "NAND: not all inputs",
    "nor": "NOR: no input",
}
MAX_NODES = 20_000


def link_probability(with_cause: float, without_cause: float) -> float:
    """Chance that a cause alone produces the effect, from the two conditionals that an expert can judge."""
    if with_cause < without_cause:
        raise InputError("The effect is less likely with the cause than without it. Are the two swapped?")
    if without_cause == 1:
        raise InputError("An effect that is certain without the cause says nothing about the link.")
    return (with_cause - without_cause) / (1 - without_cause)


class Conditionals(Document):
    with_cause: Probability
    without_cause: Probability

    @model_validator(mode="after")
    def _check(self) -> Self:
        link_probability(self.with_cause, self.without_cause)
        return self


Link = Annotated[
    Annotated[Probability, Tag("[direct]")] | Annotated[Conditionals, Tag("[conditionals]")],
    Discriminator(lambda link: "[conditionals]" if isinstance(link, dict | Conditionals) else "[direct]"),
]


class Event(Document):
    label: Line = Field("", title="Name")
    description: Prose = Field("", title="Description", description="Experts read this when they rate the event.")
    probability: Probability | None = Field(
        None, title="Known probability, a year", description="Such as 0.002 or 2e-3. Leave it empty to ask the panel."
    )
    source: Line = Field("", title="Source", description="Where a known value comes from.")


class Gate(Document):
    type: GateType
    label: Line = Field("", title="Name")
    description: Prose = Field("", title="Description")
    inputs: tuple[Identifier, ...] = ()
    k: Annotated[Whole, Field(ge=1)] | None = Field(None, title="k", description="How many inputs must occur.")
    links: dict[Identifier, Link] | None = None
    leak: Probability | None = Field(
        None, title="Leak", description="The chance that it happens when none of its inputs does."
    )

    asked: bool | None = Field(None, title="Ask the panel for the links and the leak that are left empty")

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(data.get("type"), str):
            data = {**data, "type": data["type"].strip().lower()}
            if "inputs" not in data and isinstance(data.get("links"), dict):
                data["inputs"] = list(data["links"])
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        refuse_duplicates(self.inputs, "input")
        if (self.k is None) == (self.type == "atleast"):
            raise InputError(Problem("A k-of-n gate needs k, and no other gate takes it.", "k"))
        if self.type != "noisy-or" and (self.links or self.leak or self.asked):
            raise InputError("Only a noisy-OR gate has links and a leak.")
        if strays := [name for name in self.links or {} if name not in self.inputs]:
            raise InputError(Problem(f"There is a link for {listing(strays)}, which is not an input.", "links"))
        if self.type == "not" and len(self.inputs) > 1:
            raise InputError("A NOT gate takes one input.")
        return self

    @property
    def symbol(self) -> str:
        return {"atleast": f"{self.k} of {len(self.inputs)}", "noisy-or": "noisy-OR"}.get(self.type, self.type.upper())

    def link(self, name: str) -> float:
        link = (self.links or {})[name]
        return link_probability(link.with_cause, link.without_cause) if isinstance(link, Conditionals) else link

    def gaps(self) -> Iterator[str]:
        """What a gate may lack while it is being built, but not when it is solved."""
        if not self.inputs:
            yield "has no inputs"
        elif (self.k or 0) > len(self.inputs):
            yield f"needs {self.k} inputs to occur, but has only {len(self.inputs)}"
        if self.type == "noisy-or" and self.unlinked and not self.asked:
            yield f"has no link for {listing(self.unlinked)}"

    @property
    def unlinked(self) -> list[str]:
        return [name for name in self.inputs if name not in (self.links or {})]


class Tree(Document):
    format_version: Literal[1] = 1
    top: Identifier
    gates: dict[Identifier, Gate] = Field(max_length=MAX_NODES)
    events: dict[Identifier, Event] = Field(max_length=MAX_NODES)

    @model_validator(mode="before")
    @classmethod
    def _imply_events(cls, data: Any) -> Any:
        """Without a list of events, whatever is not a gate is an event."""
        if isinstance(data, dict) and "events" not in data and isinstance(gates := data.get("gates"), dict):
            return {**data, "events": {name: {} for name in mentioned(gates) if name not in gates}}
        return data

    @model_validator(mode="after")
    def _check_structure(self) -> Self:
        problems = [
            Problem(f"Its input “{name}” is neither a gate nor an event.", f"gates.{id_}")
            for id_, gate in self.gates.items()
            for name in gate.inputs
            if name not in self.gates and name not in self.events
        ]
        problems += [
            Problem(f"Duplicate id: “{id_}” is a gate, so it cannot also be a basic event.", f"events.{id_}")
            for id_ in self.events
            if id_ in self.gates
        ]
        if self.top not in self.gates:
            problems.append(Problem(f"The top event “{self.top}” is not one of the gates.", "top"))
        if problems:
            raise InputError(*problems)
        try:
            TopologicalSorter({id_: gate.inputs for id_, gate in self.gates.items()}).prepare()
        except CycleError as error:
            raise InputError(f"These gates form a cycle: {' feeds '.join(error.args[1])}.") from None
        return self

    @classmethod
    def schema_of(cls, section: str) -> type[Document]:
        """The class of this kind of tree's "events" or "gates"."""
        return get_args(cls.model_fields[section].annotation)[1]

    def walk(self) -> Iterator[tuple[str, str | None, int, bool]]:
        """Depth first from the top: each node with its gate, its depth, and whether it was met before."""
        seen: set[str] = set()
        stack: list[tuple[str, str | None, int]] = [(self.top, None, 0)]
        while stack:
            id_, parent, depth = stack.pop()
            yield id_, parent, depth, id_ in seen
            if id_ not in seen and id_ in self.gates:
                stack += [(name, id_, depth + 1) for name in reversed(self.gates[id_].inputs)]
            seen.add(id_)

    @cached_property
    def parents(self) -> dict[str, list[str]]:
        """Each node under the top, in reading order, with the gates that it feeds."""
        parents: dict[str, list[str]] = {}
        for id_, parent, _, _ in self.walk():
            parents.setdefault(id_, []).extend([parent] if parent else [])
        return parents

    @cached_property
    def basic_events(self) -> list[str]:
        return [id_ for id_ in self.parents if id_ not in self.gates]

    @cached_property
    def gates_upward(self) -> list[str]:
        """The gates under the top, each after all of its inputs."""
        graph = {id_: self.gates[id_].inputs for id_ in self.parents if id_ in self.gates}
        return [id_ for id_ in TopologicalSorter(graph).static_order() if id_ in self.gates]

    def label(self, id_: str) -> str:
        return (self.gates.get(id_) or self.events[id_]).label or id_

    def title(self, id_: str) -> str:
        """The id with the name, for messages and charts."""
        return id_ if self.label(id_) == id_ else f"{id_} {self.label(id_)}"

    def gaps(self) -> list[str]:
        """What must be filled in before the tree can be solved."""
        return [f"Gate “{self.title(id_)}” {gap}." for id_ in self.gates_upward for gap in self.gates[id_].gaps()]

    def strays(self) -> list[str]:
        """A warning of nodes that do not lead to the top, if there are any."""
        strays = [id_ for id_ in {**self.gates, **self.events} if id_ not in self.parents]
        return [f"Not under the top event, and so left out: {listing(strays)}."] if strays else []


def mentioned(gates: dict[str, Any]) -> list[str]:
    """The inputs that raw, not yet validated gates name."""
    lists = [gate.get("inputs") or gate.get("links") for gate in gates.values() if isinstance(gate, dict)]
    names = [name for names in lists if isinstance(names, list | tuple | dict) for name in names]
    return [str(name).strip() for name in names if isinstance(name, str | int)]
