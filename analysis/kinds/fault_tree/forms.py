"""The forms that a fault tree's editor adds to those of any tree."""

from collections.abc import Sequence
from typing import ClassVar

from django import forms
from django.http import QueryDict
from pydantic import Field

from analysis.methods.expressions import Value
from analysis.methods.trees.failures import ALL_FIELDS, FIELDS, MODELS, CommonCause
from analysis.methods.trees.model import Tree
from analysis.pages.grid import Grid
from analysis.pages.tree_forms import EventForm
from elicitation.methods.documents import Document, Identifier, Json, refuse_duplicates

_MODELS = {
    "probability": "A probability, known or rated by the panel",
    "exponential": "A constant failure rate",
    "repairable": "A failure rate, with repair",
    "tested": "A failure rate, with periodic tests",
    "weibull": "A Weibull life",
    "house": "A house event: a condition that holds or not",
}


class FailureForm(EventForm):
    """Only the fields of the chosen model are shown, and saved."""

    def __init__(self, data: QueryDict | None, tree: Tree, id_: str, paths: Sequence[str]) -> None:
        super().__init__(data, tree, id_, paths)
        model = getattr(tree.events[id_], "model", None) or "probability"
        self.fields["model"] = forms.ChoiceField(label="It has", choices=_MODELS.items(), initial=model, required=False)
        self.order_fields(["id", "label", "description", "model"])
        self.fields["asked_as"].widget.attrs["data-models"] = "probability"
        for name in ALL_FIELDS:
            self.fields[name].widget.attrs["data-models"] = " ".join(m for m in FIELDS if name in FIELDS[m])

    def clean(self) -> None:
        given, model = self.cleaned_data, self.cleaned_data.get("model") or "probability"
        for name in ALL_FIELDS:
            if name not in FIELDS[model]:
                self.errors.pop(name, None)
                given[name] = None
            elif model != "probability" and name in MODELS[model].split() and given.get(name, 0) is None:
                self.add_error(name, "This model needs it.")
        changed = any(given.get(name) not in (None, self.initial.get(name)) for name in ALL_FIELDS if name != "house")
        if changed and not given.get("source"):
            self.add_error("source", "Say where the known value comes from, so that it can be checked.")


class NamedParameter(Document):
    name: Identifier = Field(title="Name")
    value: Value = Field(title="Value")


class NamedGroup(CommonCause):
    name: Identifier = Field(title="Id")


class _ByName(Grid):
    """A grid over entries that the model keeps by their names."""

    identity, spare_rows = "name", 2
    names: ClassVar[tuple[str, ...]]

    def __init__(self, data: QueryDict | None, model: Json, page: str | None) -> None:
        rows = [
            {"name": name, **(v if isinstance(v, dict) else {"value": v})} for name, v in model[self.section].items()
        ]
        super().__init__(data, {self.section: rows}, self.names, page=page)

    def write(self, model: Json) -> dict[str, str]:
        super().write(model)
        refuse_duplicates((row["name"] for row in model[self.section]), "name")
        model[self.section] = {row["name"]: row.get("value", _without_name(row)) for row in model[self.section]}
        return {}


def _without_name(row: Json) -> Json:
    return {key: value for key, value in row.items() if key != "name"}


class ParameterGrid(_ByName):
    section, schema, names = "parameters", NamedParameter, ("name", "value")


class GroupGrid(_ByName):
    section, schema, names = "common_causes", NamedGroup, ("name", "model", "members", "probability", "factors")
