"""The editor for any kind of tree: the diagram, beside the forms for the chosen node."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from analysis.methods.trees import edits
from analysis.methods.trees.model import Tree
from analysis.pages.editing import DocumentForm, Editor
from analysis.pages.tree_forms import AddForm, ChooseNode, EventForm, GateForm, NodeForm
from analysis.report.diagram import Box, draw
from analysis.report.outline import KEYS
from analysis.services.analyses import ids_in_use
from elicitation.methods.documents import Json
from elicitation.models import Answer


@dataclass(frozen=True)
class TreeStyle:
    """What one kind of tree lets a manager set, and what its diagram says of each node."""

    event_fields: Sequence[str]
    gate_fields: Sequence[str]
    gate_types: Sequence[str]
    detail: Callable[[Any, str], str]
    event_form: type[EventForm] = EventForm
    template: str = "analysis/tree_editor.html"


def edit_tree(editor: Editor, style: TreeStyle, settings: DocumentForm, unit: str = "") -> HttpResponse:
    request, tree = editor.request, editor.analysis.parsed
    id_ = request.GET.get("node", tree.top)
    if id_ not in tree.parents:
        typed = ", ".join(filter(None, (request.POST.get(name) for name in ("label", "description", "add-label"))))
        messages.error(request, f"“{id_}” is no longer in the tree." + f" You typed: {typed}" * bool(typed))
        return redirect(request.path)
    view = {key: request.GET.get(key, "") for key in KEYS}

    def address(node: str, under: str | None) -> str:
        kept = {key: value for key, value in view.items() if value and key != "find"}
        return "?" + urlencode({**kept, "node": node, "under": under or ""})

    parents = tree.parents[id_]
    parent = request.GET.get("under") if request.GET.get("under") in parents else next(iter(parents), None)
    node = _Node(editor, style, tree, id_, parent)
    if editor.save(settings, settings.write) or node.save():
        return redirect(request.path + address(*node.next_selected))

    def box(other: str, above: str | None) -> Box:
        unfinished = other in tree.gates and any(tree.gates[other].gaps())
        tone = "selected" * (other == id_) + " unfinished" * unfinished
        return Box("unfinished" if unfinished else style.detail(tree, other), tone, address(other, above) + "#node")

    answers = Answer.objects.filter(
        question__questionnaire=editor.analysis.questionnaire_id, question__subject=id_, question__set_aside=False
    )
    return editor.page(
        style.template,
        svg=draw(tree, box, view | {"node": id_}, id_ if "node" in request.GET else ""),
        node=node,
        gaps=tree.gaps()[:5] + tree.strays(),
        raters=answers.values("expert").distinct().count(),
        settings=settings,
        unit=unit,
    )


class _Node:
    """The chosen node, and everything that can be done to it."""

    def __init__(self, editor: Editor, style: TreeStyle, tree: Tree, id_: str, parent: str | None) -> None:
        self.editor, self.id, self.parent = editor, id_, parent
        self.title, self.parent_title = tree.title(id_), parent and tree.title(parent)
        self.next_selected = id_, parent
        self.is_gate, self.is_repeated = id_ in tree.gates, len(tree.parents[id_]) > 1
        self.form: NodeForm
        if self.is_gate:
            self.form = GateForm(editor.data("node"), tree, id_, style.gate_fields, style.gate_types)
        else:
            self.form = style.event_form(editor.data("node"), tree, id_, style.event_fields)
        inputs = tree.gates[id_].inputs if self.is_gate else ()
        others = [other for other in tree.parents if other not in (id_, tree.top, *inputs)]
        gates = [other for other in tree.parents if other in tree.gates and other not in (id_, *tree.parents[id_])]
        self.adding = AddForm(editor.data("add"), style.gate_types)
        self.reusing = ChooseNode(editor.data("reuse"), "Or use one that is in the tree already", tree, others, "reuse")
        self.moving = ChooseNode(editor.data("move"), "Move to another gate", tree, gates, "move")
        self.shifting, self.deleting = forms.Form(editor.data("shift")), forms.Form(editor.data("delete"))

    def save(self) -> bool:
        changes: list[tuple[forms.Form, Callable[[Json], Any]]] = [(self.form, self._edit)]
        if self.is_gate:
            changes += [(self.adding, self._add), (self.reusing, self._reuse)]
        if self.parent:
            changes += [(self.moving, self._move), (self.shifting, self._shift), (self.deleting, self._delete)]
        within = f"{self.form.section}.{self.form.data.get('id', '').strip()}"
        return any(self.editor.save(form, change, within) for form, change in changes)

    def _edit(self, tree: Json) -> dict[str, str]:
        self.next_selected = self.form.cleaned_data["id"], self.parent
        return self.form.apply(tree, self.id)

    def _add(self, tree: Json) -> None:
        if (new := self.adding.apply(tree, self.id, ids_in_use(self.editor.analysis))) in tree["gates"]:
            self.next_selected = new, self.id

    def _reuse(self, tree: Json) -> None:
        edits.attach(tree, self.id, self.reusing.cleaned_data["node"])

    def _move(self, tree: Json) -> None:
        edits.move(tree, self.id, self.parent or "", target := self.moving.cleaned_data["node"])
        self.next_selected = self.id, target

    def _shift(self, tree: Json) -> None:
        edits.shift(tree, self.id, self.parent or "", -1 if "up" in self.shifting.data else 1)

    def _delete(self, tree: Json) -> None:
        edits.remove(tree, self.id, self.parent or "")
        self.next_selected = self.parent or "", None
