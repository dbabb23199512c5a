"""The forms of the network editor and of its dashboard."""

import json
from itertools import islice
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import QueryDict

from analysis.kinds.network.model import BayesianNetwork
from analysis.methods.networks import edits
from analysis.methods.networks.model import Node
from analysis.pages.editing import DocumentForm
from analysis.pages.schema_fields import TextField
from elicitation.errors import InputError
from elicitation.methods.documents import Json
from elicitation.pages.forms import NumberField

PAGE_ENTRIES = 400


class NodeForm(DocumentForm):
    id = forms.CharField(label="Id", max_length=100)
    states = TextField(
        widget=forms.Textarea(attrs={"rows": 2}),
        help_text="One to a line. For noisy-MAX, from the most severe to absent.",
    )
    parents = forms.MultipleChoiceField(label="Its direct causes", widget=forms.CheckboxSelectMultiple, required=False)

    def __init__(self, data: QueryDict | None, network: BayesianNetwork, id_: str) -> None:
        self.id_, self.node = id_, network.nodes[id_]
        super().__init__(data, Node, self.node.dump(), ("label", "description", "type"))
        others = dict.fromkeys([*self.node.parents, *(name for name in network.nodes if name != id_)])
        self.fields["parents"].choices = [(name, network.label(name)) for name in others]  # type: ignore[attr-defined]
        self.initial = {
            **self.initial,
            "id": id_,
            "states": "\n".join(self.node.states),
            "parents": list(self.node.parents),
        }
        self.order_fields(["id", "label", "description", "states", "type"])

    def apply(self, model: Json) -> dict[str, str]:
        given = self.cleaned_data
        states = [line.strip() for line in given["states"].splitlines() if line.strip()]
        shape = Node.parse({"type": given["type"] or self.node.type, "states": states, "parents": given["parents"]})
        edits.reshape(model, self.id_, shape.type, shape.states, shape.parents)
        model["nodes"][self.id_] |= {"label": given["label"], "description": given["description"]}
        if given["id"] == self.id_:
            return {}
        edits.rename(model, self.id_, given["id"])
        return {self.id_: given["id"]}


class TableForm(forms.Form):
    """One page of a node's rows. One empty cell in a row takes what the others leave."""

    def __init__(self, data: QueryDict | None, network: BayesianNetwork, id_: str, page: str | None) -> None:
        super().__init__(data, prefix="row")
        self.id_, self.node = id_, network.nodes[id_]
        self.fixed = self.node.type == "deterministic"
        self.titles = ["State"] if self.fixed else list(self.node.states)
        self.page = Paginator(range(network.row_count(id_)), PAGE_ENTRIES // len(self.titles)).get_page(page)
        names = islice(network.row_names(id_), self.page.start_index() - 1 if len(self.page) else 0, None)
        self.cases, self.keys = dict(zip(self.page, names, strict=False)), {}
        for n, case in self.cases.items():
            for column, title in enumerate(self.titles):
                field: forms.Field
                if self.fixed:
                    choices = [("", "Not yet chosen"), *((state, state) for state in self.node.states)]
                    field = forms.ChoiceField(choices=choices, required=False, initial=self.node.outcomes[n])
                else:
                    field = NumberField(required=False, initial=(row := self.node.table[n]) and row[column])
                self.fields[f"{n}-{column}"] = field
                field.widget.attrs["aria-label"] = self.keys[f"{n}-{column}"] = f"{case}: {title}"

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(case, [self[f"{n}-{column}"] for column in range(len(self.titles))]) for n, case in self.cases.items()]

    def write(self, model: Json) -> None:
        node = model["nodes"][self.id_]
        for n in self.cases:
            row = [self.cleaned_data[f"{n}-{column}"] for column in range(len(self.titles))]
            if self.fixed:
                node["outcomes"][n] = row[0] or None
                continue
            rest = max(0.0, round(1 - sum(filter(None, row)), 15)) if row.count(None) == 1 else 0.0
            node["table"][n] = None if row.count(None) == len(row) else [rest if p is None else p for p in row]
            try:
                Node.parse({"states": self.node.states, "table": [node["table"][n]]})
            except InputError as error:
                self.add_error(f"{n}-0", error.problems[0].message)
        if self.errors:
            raise InputError("Nothing is saved yet. Mend the marked rows.")


class AddForm(forms.Form):
    label = forms.CharField(label="Name of the new node", max_length=1000)


class StateForm(forms.Form):
    """Chooses one state of one node."""

    def __init__(self, data: QueryDict | None, network: BayesianNetwork, label: str, prefix: str, **field: Any) -> None:
        super().__init__(data, prefix=prefix)
        choices = [
            (
                network.label(id_),
                [(json.dumps([id_, state]), f"{network.label(id_)}: {state}") for state in node.states],
            )
            for id_, node in network.nodes.items()
        ]
        self.fields["state"] = forms.TypedChoiceField(label=label, choices=choices, coerce=json.loads, **field)
