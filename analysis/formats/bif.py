"""The Bayesian Interchange Format."""

import math
from itertools import product

import numpy as np

from analysis.formats.braces import Block, blocks, family, unquoted
from analysis.formats.tables import OWN, Exported, restored, rows_of, sizes_of, spelt
from analysis.methods.networks.model import MAX_ENTRIES, Network, too_large
from elicitation.errors import InputError, naming
from elicitation.methods.documents import Json

_KEYWORDS = ("network", "variable", "probability", "property", "table", "default", "type", "discrete")


def read(data: bytes) -> tuple[Json, list[str]]:
    nodes: Json = {}
    properties = {}
    for block in sorted(blocks(data, r"//[^\n]*|/\*.*?(?:\*/|\Z)", "()[]|"), key=lambda b: b.head[:1] != ["variable"]):
        with naming(f"line {block.line}"):
            match block.head:
                case ["variable", name]:
                    if (id_ := unquoted(name)) in nodes:
                        raise InputError(f"Duplicate id: “{id_}” is defined twice.")
                    nodes[id_] = {"states": _states(block)}
                    properties[id_] = next((w[-1] for w in block.statements if w[:2] == ["property", OWN]), "{}")
                case ["probability", *_]:
                    id_, parents = family(block.head)
                    if id_ not in nodes or "table" in nodes[id_]:
                        raise InputError(f"“{id_}” is not a variable, or has a table already.")
                    nodes[id_] |= {"parents": parents, "table": _table(block, nodes, id_, parents)}
                case ["network", *_]:
                    pass
                case _:
                    raise InputError(f"“{' '.join(block.head[:3])}” is not a part of a BIF file.")
    return restored(nodes, properties), []


def _states(block: Block) -> list[str]:
    for words in block.statements:
        if words[:2] == ["type", "discrete"] and "]" in words:
            return [unquoted(word) for word in words[words.index("]") + 1 :]]
    raise InputError(f"The variable {block.head[1]} is not discrete, or lists no states.")


def _table(block: Block, nodes: Json, id_: str, parents: list[str]) -> list[list[float]]:
    states = nodes[id_]["states"]
    if math.prod(sizes_of(nodes, parents)) * len(states) > MAX_ENTRIES:
        raise too_large(id_)
    cases, default = list(product(*(nodes[name]["states"] for name in parents))), None
    rows: dict[tuple[str, ...], list[float]] = {}
    for first, *words in block.statements:
        if first == "table":  # here the node's own state changes slowest
            if len(flat := np.ravel(rows_of(words, states))) != len(cases) * len(states):
                raise InputError(f"The table of “{id_}” needs {len(cases) * len(states):,} probabilities.")
            rows |= zip(cases, flat.reshape(len(states), -1).T.tolist(), strict=True)
        elif first == "default":
            default = np.ravel(rows_of(words, states)).tolist()
        elif first == "(" and ")" in words:
            end = words.index(")")
            rows[tuple(map(unquoted, words[:end]))] = np.ravel(rows_of(words[end + 1 :], states)).tolist()
        elif first != "property":
            raise InputError(f"“{first}” is not a part of a table.")
    if strays := rows.keys() - set(cases):
        raise InputError(f"({', '.join(min(strays))}) are not states of the parents of “{id_}”.")
    if not default and (lacking := [case for case in cases if case not in rows]):
        raise InputError(f"The table of “{id_}” has no row for ({', '.join(lacking[0])}).")
    return [rows.get(case) or default or [] for case in cases]


def write(network: Network) -> bytes:
    names, lines = Exported(network, _KEYWORDS), ["network Network {", "}"]
    for id_ in network.downward:
        states, own = names.states(id_), names.own(id_, "label", "description")
        lines += [f"variable {names.ids[id_]} {{", f"  type discrete [ {len(states)} ] {{ {', '.join(states)} }};"]
        lines += [*[f"  property {OWN} = {own};"] * bool(own), "}"]
    for id_ in network.downward:
        node, given = network.nodes[id_], ", ".join(names.parents(id_))
        lines.append(f"probability ( {names.ids[id_]}{' | ' * bool(given)}{given} ) {{")
        cases = product(*map(names.states, node.parents))
        for case, row in zip(cases, network.full_table(id_).reshape(-1, len(node.states)), strict=True):
            lines.append(f"  ({', '.join(case)}) {spelt(row, ', ')};" if case else f"  table {spelt(row, ', ')};")
        lines.append("}")
    return "\n".join([*lines, ""]).encode()
