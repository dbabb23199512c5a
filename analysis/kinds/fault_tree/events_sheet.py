"""A fault tree's basic events, as a sheet."""

from functools import partial

from analysis.kinds.base import Context, Imported, ModelTable
from analysis.kinds.fault_tree.model import FaultTree
from analysis.methods.trees import edits
from analysis.methods.trees.model import Event
from elicitation.sheets.headers import Column
from elicitation.sheets.table import Names, Table
from elicitation.sheets.writer import Cell
from elicitation.wording import count

COLUMNS = (
    Column("id", "Event", ("event id", "basic event", "code", "symbol"), required=True),
    Column("label", "Name", ("event name", "title")),
    Column("description", "Description", ("details",)),
    Column("probability", "Probability", ("p", "known probability", "prior")),
    Column("source", "Source", ("reference",)),
    Column("gate", "Gate", ("parent", "group", "under")),
)


def read(table: Table, tree: FaultTree, context: Context) -> Imported:
    """Updates the events that the tree has. A new one goes under the gate that its row names, or under the top."""
    table.note_unread()
    fields: dict[str, list] = {key: table.texts(key) for key in ("label", "description", "source") if table.has(key)}
    if "label" not in fields and "description" in fields:
        fields["label"] = fields.pop("description")
    if table.has("probability"):
        fields["probability"] = table.numbers("probability")
    model, ids, seen = tree.dump(), Names([*tree.events, *tree.gates]), set()
    gates, gate_ids = Names([*tree.gates, *map(tree.label, tree.gates)]), {tree.label(g): g for g in tree.gates}
    for n, (text, under) in enumerate(zip(table.texts("id"), table.texts("gate", fill_down=True), strict=True)):
        id_ = text and ids.find_or_add(text)
        parent = gates.find(under) if under else tree.top
        if not id_ or id_ in seen or id_ in tree.gates:
            table.complain(
                n, "id", f"Duplicate id: “{id_}” is a gate or an earlier row." if id_ else "The id is missing."
            )
        elif not parent:
            table.complain(n, "gate", f"“{under}” is not a gate of this tree. Add the gate first.")
        elif event := table.build(
            n, partial(Event.parse, model["events"].get(id_, {}) | {k: v[n] for k, v in fields.items()})
        ):
            if id_ not in tree.events:
                edits.attach(model, parent if parent in tree.gates else gate_ids[parent], id_)
            model["events"][id_] = event.dump()
        seen.add(id_)
    table.check()
    new = len(seen - set(tree.events))
    return Imported(model, f"{count(new, 'new event')}, and {len(seen) - new:,} that the tree has already")


def write(tree: FaultTree) -> list[list[Cell]]:
    events = {id_: tree.events[id_] for id_ in tree.basic_events}
    rows: list[list[Cell]] = [
        [id_, e.label, e.description, e.probability, e.source, tree.parents[id_][0]] for id_, e in events.items()
    ]
    return [[column.title for column in COLUMNS], *rows]


EVENTS = ModelTable(
    key="events",
    title="Events",
    help="A row for each basic event. An empty probability asks the panel. A new event goes under its gate.",
    columns=lambda tree: COLUMNS,
    read=read,
    write=write,
)
