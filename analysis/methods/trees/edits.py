"""Edits to a tree's JSON, in place. Parsing the outcome refuses a cycle or a repeated input."""

from collections.abc import Collection
from itertools import count

from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Json


def free_id(tree: Json, prefix: str, avoid: Collection[str] = ()) -> str:
    candidates = (f"{prefix}{n}" for n in count(1))
    return next(id_ for id_ in candidates if not (_holds(tree, id_) or id_ in avoid))


def add(tree: Json, parent: str, section: str, id_: str, node: Json) -> None:
    """`section` is "events" or "gates"."""
    _require_free(tree, id_)
    tree[section][id_] = node
    attach(tree, parent, id_)


def attach(tree: Json, parent: str, id_: str) -> None:
    tree["gates"][parent]["inputs"].append(id_)


def rename(tree: Json, old: str, new: str) -> None:
    _require_free(tree, new)

    def swap(id_: str) -> str:
        return new if id_ == old else id_

    def rekey(holder: Json, key: str) -> None:
        if key in holder:
            holder[key] = {swap(id_): value for id_, value in holder[key].items()}

    tree["top"] = swap(tree["top"])
    for key in ("gates", "events", "evidence"):
        rekey(tree, key)
    for gate in tree["gates"].values():
        gate["inputs"] = [swap(id_) for id_ in gate["inputs"]]
        rekey(gate, "links")
    for group in tree.get("common_causes", {}).values():
        group["members"] = [swap(id_) for id_ in group["members"]]


def move(tree: Json, id_: str, source: str, target: str) -> None:
    """A link describes one cause at one gate, so it does not move along."""
    _detach(tree, source, id_)
    attach(tree, target, id_)


def shift(tree: Json, id_: str, parent: str, step: int) -> None:
    inputs = tree["gates"][parent]["inputs"]
    place = inputs.index(id_)
    inputs.insert(max(0, place + step), inputs.pop(place))


def remove(tree: Json, id_: str, parent: str) -> None:
    """Takes a node from one gate, and deletes whatever then feeds no gate."""
    _detach(tree, parent, id_)
    loose = [id_]
    while loose:
        used = {name for gate in tree["gates"].values() for name in gate["inputs"]}
        orphans, loose = [name for name in loose if name not in used], []
        for name in orphans:
            loose += tree["gates"].pop(name, {}).get("inputs", [])
            tree["events"].pop(name, None)
            tree.get("evidence", {}).pop(name, None)


def _detach(tree: Json, parent: str, id_: str) -> None:
    gate = tree["gates"][parent]
    gate["inputs"].remove(id_)
    gate.get("links", {}).pop(id_, None)


def _holds(tree: Json, id_: str) -> bool:
    return id_ in tree["gates"] or id_ in tree["events"]


def _require_free(tree: Json, id_: str) -> None:
    if _holds(tree, id_):
        raise InputError(Problem(f"Duplicate id: “{id_}” is already in this tree.", "id"))
