"""A network from files, from a fault tree, and as the example."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path

from analysis.formats import bif, genie, hugin
from analysis.formats.markup import first_sign, text_of
from analysis.kinds import files
from analysis.kinds.base import Formats, Opened
from analysis.kinds.fault_tree.files import load_example as load_yard
from analysis.kinds.fault_tree.inputs import Inputs
from analysis.kinds.fault_tree.model import FaultTree
from analysis.kinds.network.model import BayesianNetwork
from analysis.methods.networks.from_tree import YES_NO, nodes_of
from analysis.report.network_diagram import spots
from elicitation.errors import InputError, naming
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel
from elicitation.sheets.numbers import read_number

# Made up: how many times more often than in mild weather each event comes in frost and in heat.
WEATHER = {"mild": 0.8, "frost": 0.12, "heat": 0.08}
WEATHER_EFFECTS = {"X16": (1, 8, 1), "X17": (1, 0.2, 20), "X24": (1, 3, 2), "X28": (1, 4, 1)}


def read(given: Mapping[str, bytes], option: str) -> Opened:
    if len(given) != 1:
        raise InputError("A network comes in one file.")
    ((name, data),) = given.items()
    if first_sign(data) == "{":
        return Opened(files.json_object(name, data))
    with naming(name):
        is_hugin = first_sign(data) != "<" and re.search(
            r"^\s*(net|class \w+)\s*\{|\bpotential\s*\(", text_of(data), re.MULTILINE
        )
        nodes, notes = (genie if first_sign(data) == "<" else hugin if is_hugin else bif).read(data)
        if not nodes:
            raise InputError("The file holds no nodes.")
    return Opened({"nodes": nodes}, notes)


FORMATS: Formats[BayesianNetwork] = Formats(
    "GeNIe's XDSL, BIF, Hugin's NET, or RailRisk's JSON.",
    read,
    {
        "xdsl": ("GeNIe", lambda model, panel: genie.write(model.completed(panel), spots(model))),
        "bif": ("BIF", lambda model, panel: bif.write(model.completed(panel))),
        "json": ("JSON", files.own_json),
    },
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=FORMATS.help)
    parser.add_argument("--evidence", action="append", default=[], metavar="NODE=STATE")
    parser.add_argument(
        "--likelihood", action="append", default=[], metavar="NODE=L1:L2…", help="soft evidence, one for each state"
    )
    parser.add_argument("--target", metavar="NODE=STATE", help="for RoV and the tornado")


def load(arguments: Namespace) -> tuple[BayesianNetwork, Panel]:
    document = files.open_files(FORMATS, [arguments.file]).model
    with naming(arguments.file):
        network = BayesianNetwork.parse(document)
    changes: Json = {
        "evidence": network.evidence | files.pairs(arguments.evidence),
        "likelihoods": dict(network.likelihoods),
    }
    for id_, text in files.pairs(arguments.likelihood).items():
        states = network.nodes[id_].states if id_ in network.nodes else ()
        if len(values := [read_number(part, assume_point=True) for part in text.split(":")]) != len(states):
            raise InputError(
                f"--likelihood needs a node, and a number for each of its states. “{id_}” has {len(states)}."
            )
        changes["likelihoods"][id_] = dict(zip(states, values, strict=True))
    for node, state in files.pairs([arguments.target] if arguments.target else []).items():
        changes["target"] = {"node": node, "state": state}
    return BayesianNetwork.parse(dict(network) | changes), Panel()


def from_tree(tree: FaultTree, panel: Panel) -> Json:
    inputs = Inputs(tree, panel)
    return {
        "nodes": nodes_of(inputs.tree, inputs.priors),
        "yearly": tree.is_yearly,
        "target": {"node": tree.top, "state": "yes"},
        "evidence": {id_: YES_NO[not occurred] for id_, occurred in tree.evidence.items()},
    }


def load_example() -> tuple[BayesianNetwork, Panel]:
    """The yard, in which four events depend on the weather but keep their overall probabilities."""
    model = from_tree(*load_yard())
    model["nodes"]["W"] = {"label": "The year's weather", "states": list(WEATHER), "table": [list(WEATHER.values())]}
    for id_, factors in WEATHER_EFFECTS.items():
        node = model["nodes"][id_]
        mild = node["table"][0][0] / sum(share * f for share, f in zip(WEATHER.values(), factors, strict=True))
        node |= {"parents": ["W"], "table": [[mild * f, 1 - mild * f] for f in factors]}
    return BayesianNetwork.parse(model), Panel()
