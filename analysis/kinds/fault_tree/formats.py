"""A fault tree from and to Open-PSA files, or our own JSON."""

import json
from collections.abc import Mapping

from analysis.formats.markup import first_sign
from analysis.formats.open_psa import reader, writer
from analysis.kinds.base import Formats, Opened
from analysis.kinds.fault_tree.inputs import Inputs
from analysis.kinds.fault_tree.model import FaultTree
from analysis.kinds.files import json_object, own_json
from elicitation.errors import InputError, Problem, naming
from elicitation.methods.documents import Json, refuse_duplicates
from elicitation.methods.panel import Panel


def read(files: Mapping[str, bytes], top: str) -> Opened:
    xml = [first_sign(data) == "<" for data in files.values()]
    if all(xml):
        return Opened(*reader.read(files, top))
    if any(xml):
        raise InputError("A model's files must all be Open-PSA XML, or all JSON.")
    merged: Json = {}
    for name, data in files.items():
        document = json_object(name, data)
        with naming(name):
            for key, value in document.items():
                if isinstance(value, dict) and isinstance(merged.get(key), dict):
                    refuse_duplicates([*merged[key], *value], "id")
                    merged[key] |= value
                elif merged.setdefault(key, value) != value:
                    raise InputError(Problem("An earlier file says otherwise.", key))
    return Opened(merged | ({"top": top} if top else {}))


def _open_psa(model: FaultTree, panel: Panel) -> bytes:
    """Ratings go out as the probabilities that they pool to."""
    rated: dict[str, float] = {}
    if panel.answers or model.gaps() or model.asked_links:
        inputs = Inputs(model, panel)
        rated, model = inputs.priors, model.with_links(inputs.links)
    return writer.write(model, rated, {"mission_time": model.mission_time, "yearly": json.dumps(model.yearly)})


FORMATS = Formats(
    "Open-PSA XML, in one file or several, or RailRisk's JSON.",
    read,
    {"xml": ("Open-PSA", _open_psa), "json": ("JSON", own_json)},
    option="Top event, if there are several",
)
