"""GeNIe's XDSL files."""

from xml.etree.ElementTree import Element

import numpy as np

from analysis.formats.markup import child, parse_xml, required, xml_bytes
from analysis.formats.tables import OWN, Exported, restored, rows_of, sizes_of, spelt
from analysis.methods.networks.model import Network
from elicitation.errors import InputError, naming
from elicitation.methods.documents import Json, refuse_duplicates
from elicitation.wording import listing, shorten

_TYPES = {"cpt": "table", "noisymax": "noisy-max", "deterministic": "deterministic"}


def read(data: bytes) -> tuple[Json, list[str]]:
    root = parse_xml(data, "smile")
    elements = root.findall("nodes/*")
    if any(element.get("dynamic") for element in elements) or root.find("dynamic") is not None:
        raise InputError("This is a dynamic network, with nodes that change over time. Those are not supported.")
    if others := [f"“{e.get('id')}” ({e.tag})" for e in elements if e.tag not in _TYPES]:
        raise InputError(f"Only chance and deterministic nodes are supported, and these are not: {listing(others)}.")
    refuse_duplicates((required(element, "id") for element in elements), "id")
    nodes: Json = {required(e, "id"): {"states": [required(s, "id") for s in e.iterfind("state")]} for e in elements}
    for element, (id_, node) in zip(elements, nodes.items(), strict=True):
        with naming(f"node “{id_}”"):
            node |= _definition(element, nodes, node["states"])
    for element in root.iterfind("extensions/genie//node"):
        if node := nodes.get(element.get("id", "")):
            comment = element.findtext("comment", "").replace("\\n", "\n")
            node |= {"label": shorten(element.findtext("name", ""), 1_000), "description": shorten(comment, 5_000)}
    properties = {required(e, "id"): text for e in elements if (text := e.findtext(f"property[@id='{OWN}']"))}
    cases = [f"“{case.get('name')}”" for case in root.iterfind("cases/case")]
    return restored(nodes, properties), [f"Stored cases of evidence are left out: {listing(cases)}."] if cases else []


def _definition(element: Element, nodes: Json, states: list[str]) -> Json:
    def words(tag: str) -> list[str]:
        return element.findtext(tag, "").split()

    node: Json = {"type": _TYPES[element.tag], "parents": words("parents")}
    if element.tag == "deterministic":
        return node | {"outcomes": words("resultingstates")}
    if element.tag == "cpt":
        return node | {"table": rows_of(words("probabilities"), states)}
    # A parent's rows come in the order of its "strengths", which lists its states from the strongest to "off".
    rows, strengths, sizes = rows_of(words("parameters"), states), words("strengths"), sizes_of(nodes, node["parents"])
    if len(rows) != sum(sizes) + 1:
        raise InputError(f"It needs {sum(sizes) + 1} rows of parameters, and has {len(rows)}.")
    table: list[list[float]] = []
    for size in sizes:
        start, natural = len(table), [str(n) for n in range(size)]
        if sorted(order := strengths[start : start + size] if strengths else natural) != sorted(natural):
            raise InputError("Its strengths must list each parent's states once.")
        table += [rows[start + order.index(state)] for state in natural]
    return node | {"table": [*table, rows[-1]]}


def write(network: Network, spots: dict[str, tuple[int, int]]) -> bytes:
    """`spots` has each node's column and row in the drawing."""
    root, names = Element("smile", version="1.0", id="Network", numsamples="10000"), Exported(network)
    nodes = child(root, "nodes")
    genie = child(child(root, "extensions"), "genie", version="1.0", app="RailRisk", name="Network")
    for id_ in network.downward:
        node, (tag, parts) = network.nodes[id_], _parts(network, id_, names)
        element = child(nodes, tag, id=names.ids[id_])
        for state in names.states(id_):
            child(element, "state", id=state)
        for part, text in {"parents": " ".join(names.parents(id_)), **parts}.items():
            if text:
                child(element, part, text)
        if own := names.own(id_):
            child(element, "property", own, id=OWN)
        drawn, (column, row) = child(genie, "node", id=names.ids[id_]), spots[id_]
        child(drawn, "name", network.label(id_))
        child(drawn, "interior", color="e5f6f7")
        child(drawn, "outline", color="000080")
        child(drawn, "font", color="000000", name="Arial", size="8")
        child(drawn, "position", f"{20 + 200 * column} {20 + 70 * row} {160 + 200 * column} {70 + 70 * row}")
        if node.description:
            child(drawn, "comment", node.description.replace("\n", "\\n"))
    return xml_bytes(root)


def _parts(network: Network, id_: str, names: Exported) -> tuple[str, dict[str, str]]:
    node = network.nodes[id_]
    if node.type == "deterministic":
        return "deterministic", {"resultingstates": " ".join(names.states(id_)[n] for n in node.rows.argmax(axis=1))}
    if node.type == "noisy-max":
        *blocks, leak = network.blocks(id_)
        orders = [block[:, -1].argsort(kind="stable") for block in blocks]
        if all(block[:, -1].max() == 1 for block in blocks):  # GeNIe needs an "off" state for each parent
            rows = np.concatenate([*(block[order] for block, order in zip(blocks, orders, strict=True)), leak])
            return "noisymax", {
                "strengths": " ".join(str(n) for order in orders for n in order),
                "parameters": spelt(rows.flat),
            }
    return "cpt", {"probabilities": spelt(network.full_table(id_).flat)}
