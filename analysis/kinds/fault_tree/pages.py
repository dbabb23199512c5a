"""The fault tree's editor, and the evidence that a manager sets on its dashboard."""

from django import forms
from django.http import HttpResponse
from django.template.loader import render_to_string

from analysis.kinds.fault_tree.model import FaultTree
from analysis.methods.trees.model import GATE_TYPES
from analysis.models import Analysis
from analysis.pages.editing import DocumentForm, Editor, scale_field
from analysis.pages.tree_editor import TreeStyle, edit_tree
from analysis.pages.tree_forms import ChooseNode
from elicitation.methods.documents import Json
from elicitation.pages.access import StudyRequest
from elicitation.wording import probability


def _detail(tree: FaultTree, id_: str) -> str:
    if id_ in tree.gates:
        return ""
    known = tree.events[id_].probability
    return "rated by the panel" if known is None else f"known: {probability(known)}"


STYLE = TreeStyle(
    event_fields=("label", "description", "probability", "source"),
    gate_fields=("label", "k", "leak"),
    gate_types=list(GATE_TYPES),
    detail=_detail,
)


def edit(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    editor = Editor(request, analysis)
    settings = DocumentForm(editor.data("settings"), FaultTree, analysis.model, ["scale"])
    settings.fields["scale"] = scale_field(analysis, ["likelihood"], "Scale on which the panel rates")
    return edit_tree(editor, STYLE, settings)


def controls(request: StudyRequest, analysis: Analysis) -> HttpResponse | str:
    editor, tree = Editor(request, analysis), analysis.parsed
    observing = ChooseNode(editor.data("observe"), "Event or gate", tree, list(tree.parents), "evidence")
    observing.fields["state"] = forms.ChoiceField(
        label="Observed", choices=[("yes", "It has occurred"), ("no", "It is absent")]
    )
    clearing = forms.Form(editor.data("clear"))

    def observe(model: Json) -> None:
        # Last in line, so that a contradiction is laid at the new observation's door.
        model["evidence"].pop(id_ := observing.cleaned_data["node"], None)
        model["evidence"][id_] = observing.cleaned_data["state"] == "yes"

    def clear(model: Json) -> None:
        model["evidence"].pop(request.POST.get("node"), None)

    if editor.save(observing, observe) or editor.save(clearing, clear):
        return editor.saved_and_run(request.get_full_path())
    observed = [(id_, tree.title(id_), occurred) for id_, occurred in tree.evidence.items()]
    context = editor.context(observing=observing, clearing=clearing, observed=observed)
    return render_to_string("fault_tree/evidence.html", context, request)
