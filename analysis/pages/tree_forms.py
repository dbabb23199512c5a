"""The forms of the tree editor."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from analysis.methods.trees import edits
from analysis.methods.trees.model import GATE_TYPES, Conditionals, Tree
from analysis.pages.editing import DocumentForm
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Json
from elicitation.pages.forms import NumberField

LINK_PARTS = {"link": "link", "with_cause": "P(effect | cause)", "without_cause": "P(effect | no cause)"}


class NodeForm(DocumentForm):
    id = forms.CharField(label="Id", max_length=100)
    section = ""

    def apply(self, tree: Json, id_: str) -> dict[str, str]:
        self.write(tree[self.section][id_])
        if (new := self.cleaned_data["id"]) == id_:
            return {}
        edits.rename(tree, id_, new)
        return {id_: new}


class EventForm(NodeForm):
    section = "events"

    def __init__(self, data: QueryDict | None, tree: Tree, id_: str, paths: Sequence[str]) -> None:
        super().__init__(data, tree.schema_of("events"), tree.events[id_].dump(), paths)
        self.initial = {**self.initial, "id": id_}


class GateForm(NodeForm):
    section = "gates"

    def __init__(
        self, data: QueryDict | None, tree: Tree, id_: str, paths: Sequence[str], types: Sequence[str]
    ) -> None:
        self.tree, self.gate = tree, tree.gates[id_]
        super().__init__(data, tree.schema_of("gates"), self.gate.dump(), paths)
        self.fields["type"] = forms.ChoiceField(label="Gate", choices=[(name, GATE_TYPES[name]) for name in types])
        self.order_fields(["id", "label", "description", "type"])
        initial: dict[str, Any] = {"id": id_, "type": self.gate.type}
        self.linked = self.gate.inputs if "noisy-or" in types else ()
        for name in self.linked:
            link = (self.gate.links or {}).get(name)
            values = link.dump() if isinstance(link, Conditionals) else {"link": link}
            for part, title in LINK_PARTS.items():
                widget = forms.TextInput(attrs={"class": "number", "aria-label": f"{name}: {title}"})
                self.fields[self._name(name, part)] = NumberField(required=False, widget=widget)
                initial[self._name(name, part)] = values.get(part)
        self.initial = {**self.initial, **initial}

    @staticmethod
    def _name(input_: str, part: str) -> str:
        """The link itself is named by its path in the gate, so that the schema's complaints land on it."""
        return f"links.{input_}" if part == "link" else f"{part}.{input_}"

    def main_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if "." not in name]

    def link_rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(self.tree.title(name), [self[self._name(name, part)] for part in LINK_PARTS]) for name in self.linked]

    def write(self, document: Json) -> None:
        super().write(document)
        document["type"] = self.cleaned_data["type"]
        document["links"] = {}
        for name in self.linked if document["type"] == "noisy-or" else ():
            link, with_, without = (self.cleaned_data[self._name(name, part)] for part in LINK_PARTS)
            if (with_ is None) != (without is None) or None not in (link, with_):
                raise InputError(Problem("Give the link, or both conditionals, but not a mixture.", f"links.{name}"))
            if link is not None or with_ is not None:
                document["links"][name] = {"with_cause": with_, "without_cause": without} if link is None else link
        for key, type_ in (("k", "atleast"), ("links", "noisy-or"), ("leak", "noisy-or"), ("asked", "noisy-or")):
            if document["type"] != type_ or document.get(key) is False:
                document.pop(key, None)


class AddForm(forms.Form):
    label = forms.CharField(label="Name of the new input", max_length=1000)
    type = forms.ChoiceField(label="It is")

    def __init__(self, data: QueryDict | None, types: Sequence[str]) -> None:
        super().__init__(data, prefix="add")
        gates = [(name, f"A gate, {GATE_TYPES[name]}") for name in types]
        self.fields["type"].choices = [("event", "A basic event"), *gates]  # type: ignore[attr-defined]

    def apply(self, tree: Json, parent: str, used: set[str]) -> str:
        """Returns the new node's id, which is none that has been `used` before."""
        type_, node = self.cleaned_data["type"], {"label": self.cleaned_data["label"]}
        if type_ == "event":
            edits.add(tree, parent, "events", id_ := edits.free_id(tree, "X", used), node)
        else:
            node |= {"type": type_, "inputs": []} | ({"k": 2} if type_ == "atleast" else {})
            edits.add(tree, parent, "gates", id_ := edits.free_id(tree, "G", used), node)
        return id_


class ChooseNode(forms.Form):
    def __init__(self, data: QueryDict | None, label: str, tree: Tree, ids: Sequence[str], prefix: str) -> None:
        super().__init__(data, prefix=prefix)
        self.has_options = bool(ids)
        self.fields["node"] = forms.ChoiceField(label=label, choices=[(id_, tree.title(id_)) for id_ in ids])
