"""The fault tree's editor, and the evidence that a manager sets on its dashboard."""

from django import forms
from django.http import HttpResponse
from django.template.loader import render_to_string

from analysis.kinds.fault_tree.forms import FailureForm, GroupGrid, ParameterGrid
from analysis.kinds.fault_tree.model import FaultTree
from analysis.methods.trees.failures import ALL_FIELDS
from analysis.methods.trees.model import GATE_TYPES
from analysis.models import Analysis
from analysis.pages.editing import DocumentForm, Editor, scale_field
from analysis.pages.tree_editor import TreeStyle, edit_tree
from analysis.pages.tree_forms import ChooseNode
from elicitation.methods.documents import Json
from elicitation.methods.scales import LIKELIHOODS
from elicitation.pages.access import StudyRequest
from elicitation.wording import probability


def _detail(tree: FaultTree, id_: str) -> str:
    if id_ in tree.gates:
        return ""
    event = tree.events[id_]
    if id_ in tree.grouped or event.model is None:
        return "in a common-cause group" if id_ in tree.grouped else "rated by the panel"
    if event.model == "probability":
        return f"known: {probability(event.probability) if isinstance(event.probability, float) else event.probability}"
    return f"house: {'holds' if event.house else 'does not hold'}" if event.model == "house" else event.model


STYLE = TreeStyle(
    event_fields=("label", "description", *ALL_FIELDS, "asked_as", "source"),
    gate_fields=("label", "k", "leak", "asked"),
    gate_types=list(GATE_TYPES),
    detail=_detail,
    event_form=FailureForm,
    template="fault_tree/editor.html",
)
SETTINGS = (
    "mission_time",
    "yearly",
    "scale",
    "quantiles",
    "log_scale",
    "solver",
    "samples",
    "seed",
    "cut_sets",
    "most_order",
    "cut_off",
    "opportunity",
    "opportunities_a_year",
    "prior_strength",
)
GRIDS = {"parameters": ParameterGrid, "groups": GroupGrid}


def edit(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    editor = Editor(request, analysis)
    if part := GRIDS.get(request.GET.get("part", "")):
        grid = part(editor.data("grid"), analysis.model, request.GET.get("page"))
        return editor.saved() if editor.save(grid, grid.write) else editor.page("fault_tree/grids.html", grid=grid)
    settings = DocumentForm(editor.data("settings"), FaultTree, analysis.model, SETTINGS)
    settings.fields["scale"] = scale_field(analysis, LIKELIHOODS, "Scale on which the panel rates")
    return edit_tree(editor, STYLE, settings)


def controls(request: StudyRequest, analysis: Analysis) -> HttpResponse | str:
    editor, tree = Editor(request, analysis), analysis.parsed.expanded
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
    observed = [
        (id_, tree.title(id_), "has occurred" if occurred else "is absent") for id_, occurred in tree.evidence.items()
    ]
    context = editor.context(observing=observing, clearing=clearing, observed=observed)
    return render_to_string("analysis/evidence.html", context, request)
