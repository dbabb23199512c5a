"""What every kind of tree shares: a blank model, the count of its cut sets, and its basic events as a sheet."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from analysis.kinds.base import Context, Imported, ModelTable
from analysis.methods.trees import edits
from analysis.methods.trees.model import Tree
from elicitation.methods.documents import Json
from elicitation.sheets.headers import Column
from elicitation.sheets.numbers import show_numbers
from elicitation.sheets.table import Names, Table
from elicitation.sheets.writer import Cell
from elicitation.wording import count, number

_ID = Column("id", "Event", ("event id", "basic event", "code", "symbol"), required=True)
_WORDS = (
    Column("label", "Name", ("event name", "title")),
    Column("description", "Description", ("details",)),
    Column("source", "Source", ("reference",)),
)
_GATE = Column("gate", "Gate", ("parent", "group", "under"))


def blank(name: str) -> Json:
    return {"top": "T", "gates": {"T": {"type": "or", "label": name}}, "events": {}}


def cut_set_count(total: int | None) -> str:
    return "over 10³⁰⁰" if total is None else number(total if total < 1e15 else float(total))


def events_table(help_: str, own: Mapping[Column, Callable[..., Any]]) -> ModelTable[Any]:
    """`own` has the reader of each further column. Importing it updates the events that the tree has."""
    columns = (_ID, *_WORDS, *own, _GATE)

    def read(table: Table, tree: Tree, context: Context) -> Imported:
        table.note_unread()
        for heading in (table.heading(table.columns[column.key]) for column in own if table.has(column.key)):
            if re.search(r"rate.*\b(years?|yr|days?|months?|fit)\b", heading, re.IGNORECASE):
                raise table.refuse(f"The column “{heading}” must be per hour. Convert it, and head it so.")
        fields: dict[str, list[Any]] = {c.key: table.texts(c.key) for c in _WORDS if table.has(c.key)}
        if "label" not in fields and "description" in fields:
            fields["label"] = fields.pop("description")
        for column in (column for column in own if table.has(column.key)):
            fields[column.key] = table.values(column.key, partial(own[column], table=table))
        return _place(table, tree, fields)

    def write(tree: Tree) -> list[list[Cell]]:
        rows: list[list[Cell]] = [[column.title for column in columns]]
        for id_ in tree.basic_events:
            values = (getattr(tree.events[id_], column.key) for column in columns[1:-1])
            rows.append([id_, *(show_numbers(v) if isinstance(v, tuple) else v for v in values), tree.parents[id_][0]])
        return rows

    help_ = f"A row for each basic event; a new one goes under its gate. {help_}"
    return ModelTable("events", "Events", help_, lambda tree: columns, read, write)


def _place(table: Table, tree: Tree, fields: dict[str, list[Any]]) -> Imported:
    model, ids, seen = tree.dump(), Names([*tree.events, *tree.gates]), set()
    gates = Names(tree.gates, aliases=[(tree.label(id_), id_) for id_ in tree.gates])
    for n, (text, under) in enumerate(zip(table.texts("id"), table.texts("gate", fill_down=True), strict=True)):
        id_ = text and ids.find_or_add(text)
        parent = gates.find(under) if under else tree.top
        changed = model["events"].get(id_, {}) | {key: cells[n] for key, cells in fields.items()}
        if not id_:
            table.complain(n, "id", "The id is missing.")
        elif id_ in seen or id_ in tree.gates:
            table.complain(n, "id", f"Duplicate id: “{id_}” is a gate, or is in an earlier row.")
        elif not parent:
            table.complain(n, "gate", f"“{under}” is not a gate of this tree. Add the gate first.")
        elif event := table.build(n, partial(tree.schema_of("events").parse, changed)):
            if id_ not in tree.events:
                edits.attach(model, parent, id_)
            model["events"][id_] = event.dump()
        seen.add(id_)
    table.check()
    new = len(seen - set(tree.events))
    return Imported(model, f"{count(new, 'new event')}, and {len(seen) - new:,} that the tree has already")
