"""A network's nodes, and the tables that say how each follows from its parents."""

import math
from collections.abc import Iterator
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import product
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Document, Identifier, Line, Probability, Prose, choice, refuse_duplicates
from elicitation.methods.weights import Floats
from elicitation.wording import count

MAX_NODES = 5_000
MAX_ENTRIES = 2**20  # in all tables
ROUNDING = 0.0101  # three times 0.33 is within it
TYPES = {
    "table": "A table of probabilities",
    "noisy-max": "Noisy-MAX: each parent may cause a state, and the most severe wins",
    "deterministic": "Deterministic: the parents fix its state",
    "rated": "Rated by the panel: how likely its first state is, a year",
}


def _adds_up(row: tuple[float, ...]) -> tuple[float, ...]:
    if abs(sum(row) - 1) > ROUNDING:
        raise InputError(f"A row's probabilities must add up to 1, not to {sum(row):g}.")
    return row


Row = Annotated[tuple[Probability, ...], AfterValidator(_adds_up)]


class Node(Document):
    """A table has a row for each combination of the parents' states, the last parent's changing fastest.

    A noisy-MAX node's states run from the most severe to "absent". It has a row for each state of each parent in turn,
    with what that alone causes, and then one for the leak. A row or an outcome is None until it is filled in.
    """

    label: Line = Field("", title="Name")
    description: Prose = Field("", title="Description")
    type: Literal["table", "noisy-max", "deterministic", "rated"] = choice("Its probabilities", TYPES, "table")
    states: tuple[Identifier, ...] = Field(("yes", "no"), min_length=2, max_length=100)
    parents: tuple[Identifier, ...] = Field((), max_length=1_000)
    table: tuple[Row | None, ...] = ()
    outcomes: tuple[Identifier | None, ...] = ()  # of a deterministic node, in place of the table

    @model_validator(mode="after")
    def _check(self) -> Self:
        refuse_duplicates(self.states, "state")
        refuse_duplicates(self.parents, "parent")
        if self.type == "rated" and (self.parents or len(self.states) != 2):
            raise InputError(Problem("The panel can rate only a node with two states and no parents.", "type"))
        if any(row and len(row) != len(self.states) for row in self.table):
            raise InputError(Problem(f"Each row needs {len(self.states)} probabilities, one for each state.", "table"))
        if strays := [state for state in self.outcomes if state and state not in self.states]:
            raise InputError(Problem(f"“{strays[0]}” is not one of its states.", "outcomes"))
        return self

    @property
    def rows(self) -> Floats:
        """Each adds up to 1 exactly, or is NaN."""
        n = len(self.states)
        if self.type == "deterministic":
            return np.array(
                [[state == o if o else np.nan for state in self.states] for o in self.outcomes], dtype=float
            )
        rows = np.array([row or [np.nan] * n for row in self.table or [None]], dtype=float)
        return rows / rows.sum(axis=1, keepdims=True)


class Network(Document):
    format_version: Literal[1] = 1
    nodes: dict[Identifier, Node] = Field({}, max_length=MAX_NODES)

    @model_validator(mode="after")
    def _check_structure(self) -> Self:
        entries = 0
        for id_, node in self.nodes.items():
            if unknown := [name for name in node.parents if name not in self.nodes]:
                raise InputError(Problem(f"Its parent “{unknown[0]}” is not a node.", f"nodes.{id_}"))
            wanted, have = self.row_count(id_), len(node.outcomes if node.type == "deterministic" else node.table)
            if (entries := entries + wanted * len(node.states)) > MAX_ENTRIES:
                raise too_large(id_)
            if have != wanted:
                raise InputError(Problem(f"It needs {count(wanted, 'row')}, and has {have:,}.", f"nodes.{id_}"))
        try:
            TopologicalSorter({id_: node.parents for id_, node in self.nodes.items()}).prepare()
        except CycleError as error:
            raise InputError(f"These nodes form a cycle: {' affects '.join(error.args[1])}.") from None
        return self

    @cached_property
    def downward(self) -> list[str]:
        """Each node after its parents."""
        return list(TopologicalSorter({id_: node.parents for id_, node in self.nodes.items()}).static_order())

    def sizes(self, id_: str) -> list[int]:
        """How many states each of its parents has."""
        return [len(self.nodes[name].states) for name in self.nodes[id_].parents]

    def row_count(self, id_: str) -> int:
        type_, sizes = self.nodes[id_].type, self.sizes(id_)
        return 0 if type_ == "rated" else sum(sizes) + 1 if type_ == "noisy-max" else math.prod(sizes)

    def row_names(self, id_: str) -> Iterator[str]:
        cases = [
            [f"{self.label(name)}: {state}" for state in self.nodes[name].states] for name in self.nodes[id_].parents
        ]
        if self.nodes[id_].type == "noisy-max":
            return iter([*(case for own in cases for case in own), "Leak: all other causes"])
        return ("; ".join(combination) or "Probability" for combination in product(*cases))

    def blocks(self, id_: str) -> list[Floats]:
        """A noisy-MAX node's rows: those of each parent, then the leak's."""
        return np.split(self.nodes[id_].rows, np.cumsum(self.sizes(id_), dtype=int))

    def full_table(self, id_: str) -> Floats:
        """`[*parents' states, own state]`, for a node of any type."""
        node, sizes = self.nodes[id_], self.sizes(id_)
        if math.prod(sizes) * len(node.states) > MAX_ENTRIES:
            raise too_large(id_)
        if node.type != "noisy-max":
            return node.rows.reshape(*sizes, -1)
        *effects, leak = self.blocks(id_)
        table = leak[0]
        for effect in effects:
            table = np.einsum("...a,sb,abc->...sc", table, effect, most_severe(len(node.states)), optimize=True)
        return table

    def label(self, id_: str) -> str:
        return self.nodes[id_].label or id_

    def gaps(self) -> list[str]:
        lacking = {id_: [*node.table, *node.outcomes].count(None) for id_, node in self.nodes.items()}
        return [f"Node “{self.label(id_)}” has {count(n, 'row')} still to fill in." for id_, n in lacking.items() if n]


def most_severe(states: int) -> Floats:
    """`[a, b, c]` is 1 where c is the more severe of a and b."""
    return np.eye(states)[np.minimum.outer(np.arange(states), np.arange(states))]


def too_large(id_: str) -> InputError:
    message = (
        f"Its table takes the network past the limit of {MAX_ENTRIES:,} entries. A noisy-MAX node needs far fewer."
    )
    return InputError(Problem(message, f"nodes.{id_}"))
