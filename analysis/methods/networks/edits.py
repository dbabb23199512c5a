"""Edits to a network's JSON, in place. Tables keep what still holds, and the rest is left to be filled in."""

import math
from collections.abc import Sequence

import numpy as np

from analysis.methods.networks.model import MAX_ENTRIES, Network, too_large
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Json
from elicitation.methods.weights import Floats


def rename(model: Json, old: str, new: str) -> None:
    if new in model["nodes"]:
        raise InputError(Problem(f"Duplicate id: “{new}” is already in this network.", "id"))
    for part in ("nodes", "evidence", "likelihoods"):
        model[part] = {new if id_ == old else id_: value for id_, value in model[part].items()}
    for node in model["nodes"].values():
        node["parents"] = [new if name == old else name for name in node["parents"]]
    if model.get("target", {}).get("node") == old:
        model["target"]["node"] = new


def remove(model: Json, id_: str) -> None:
    before = Network.parse({"nodes": model["nodes"]})
    del model["nodes"][id_]
    _forget(model, id_)
    for name, node in model["nodes"].items():
        if id_ in node["parents"]:
            node["parents"].remove(id_)
            _refit(before, model["nodes"], name)


def reshape(model: Json, id_: str, type_: str, states: Sequence[str], parents: Sequence[str]) -> None:
    before, node = Network.parse({"nodes": model["nodes"]}), model["nodes"][id_]
    other_states = list(states) != node["states"]
    if not other_states and (type_, list(parents)) == (node["type"], node["parents"]):
        return
    node |= {"type": type_, "states": list(states), "parents": list(parents)}
    for name, each in model["nodes"].items():
        if name == id_ or (other_states and id_ in each["parents"]):
            _refit(before, model["nodes"], name)
    if other_states:
        _forget(model, id_)


def _forget(model: Json, id_: str) -> None:
    model["evidence"].pop(id_, None)
    model["likelihoods"].pop(id_, None)
    if model.get("target", {}).get("node") == id_:
        del model["target"]


def _carried(values: Floats, axis: int, old: Sequence[str], new: Sequence[str], fill: float) -> Floats:
    """Values follow their state's name. A new name in the place of one that has gone is that state, renamed."""
    renamed = len(old) == len(new)
    places = [old.index(s) if s in old else n if renamed and old[n] not in new else -1 for n, s in enumerate(new)]
    return np.concatenate([values, np.full_like(values.take([0], axis), fill)], axis).take(places, axis)


def _refit(before: Network, nodes: Json, id_: str) -> None:
    old, node = before.nodes[id_], nodes[id_]
    states, sizes = node["states"], [len(nodes[name]["states"]) for name in node["parents"]]

    def along(values: Floats, axis: int, name: str, fill: float = np.nan) -> Floats:
        return _carried(values, axis, before.nodes[name].states, nodes[name]["states"], fill)

    if node["type"] == "noisy-max":
        kept = dict(zip([*old.parents, ""], before.blocks(id_), strict=True)) if old.type == "noisy-max" else {}
        blocks = []
        for name, size in zip([*node["parents"], ""], [*sizes, 1], strict=True):
            empty = np.vstack([np.full((size - 1, len(states)), np.nan), np.eye(len(states))[-1]])
            blocks.append(
                along(along(kept[name], 0, name) if name else kept[name], 1, id_, 0) if name in kept else empty
            )
        rows = np.concatenate(blocks)
    else:
        if math.prod(sizes) * len(states) > MAX_ENTRIES:
            raise too_large(id_)
        table, shared = (
            along(before.full_table(id_), -1, id_, 0),
            [name for name in old.parents if name in node["parents"]],
        )
        for axis, name in reversed(list(enumerate(old.parents))):
            if name in shared:
                table = along(table, axis, name)
            else:  # a row outlives a parent only if that parent made no difference to it
                table = np.where(np.ptp(table, axis) == 0, table.take(0, axis), np.nan)
        table = table.transpose([*(shared.index(name) for name in node["parents"] if name in shared), len(shared)])
        table = np.expand_dims(table, [n for n, name in enumerate(node["parents"]) if name not in shared])
        rows = np.broadcast_to(table, (*sizes, len(states))).reshape(-1, len(states))
    whole = [row if math.isclose(sum(row), 1) else None for row in ([float(f"{p:.15g}") for p in row] for row in rows)]
    node["table"] = whole if node["type"] in ("table", "noisy-max") else []
    node["outcomes"] = [states[row.index(1)] if row and 1 in row else None for row in whole] * (
        node["type"] == "deterministic"
    )
