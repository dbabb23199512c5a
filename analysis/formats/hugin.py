"""Hugin's NET files."""

from analysis.formats.braces import blocks, family, unquoted
from analysis.formats.tables import rows_of
from elicitation.errors import InputError, naming
from elicitation.methods.documents import Json
from elicitation.wording import shorten


def read(data: bytes) -> tuple[Json, list[str]]:
    nodes: Json = {}
    for block in sorted(blocks(data, r"%[^\n]*", "()|="), key=lambda block: block.head[:1] == ["potential"]):
        said = {words[0]: [unquoted(w) for w in words[2:] if w not in ("(", ")")] for words in block.statements}
        with naming(f"line {block.line}"):
            match block.head:
                case ["node", id_] | ["discrete", "node", id_]:
                    if id_ in nodes:
                        raise InputError(f"Duplicate id: “{id_}” is defined twice.")
                    label, description = ("".join(said.get(key, [])) for key in ("label", "HR_Desc"))
                    states = said.get("state_values") or said.get("states", [])
                    states = said["states"] if all(said.get("states", [""])) else states
                    nodes[id_] = {
                        "states": states,
                        "label": shorten(label, 1_000),
                        "description": shorten(description, 5_000),
                    }
                case ["potential", *_]:
                    id_, parents = family(block.head)
                    if id_ not in nodes or "data" not in said:
                        raise InputError(
                            f"“{id_}” is not a node, or its potential has no data. Formulas are not supported."
                        )
                    nodes[id_] |= {"parents": parents, "table": rows_of(said["data"], nodes[id_]["states"])}
                case ["net"]:
                    pass
                case _:
                    raise InputError(
                        f"Only discrete chance nodes are supported, and “{' '.join(block.head[:3])}” is not one."
                    )
    return nodes, []
