"""The calculator, and the editor for fits of one's own."""

from django import forms
from django.http import HttpResponse
from django.template.loader import render_to_string

from analysis.kinds.intrusion.model import FACTORS, DerailedUnits, Intrusion
from analysis.models import Analysis
from analysis.pages.editing import DocumentForm, Editor
from elicitation.methods.documents import Json
from elicitation.pages.access import StudyRequest

TRAIN = ("speed", "weight", "wagons", "locomotives", "position")


def _calculator(editor: Editor) -> DocumentForm:
    model = editor.analysis.parsed
    fitted = [name for name in ("curvature", "gradient") if name in model.factors]
    paths = [*(f"train.{name}" for name in (*TRAIN, *fitted)), "limit", "train.single_track"]
    return DocumentForm(editor.data("train"), Intrusion, editor.analysis.model, paths)


def controls(request: StudyRequest, analysis: Analysis) -> HttpResponse | str:
    editor = Editor(request, analysis)
    if editor.save(train := _calculator(editor), train.write):
        return editor.saved_and_run(request.get_full_path())
    return render_to_string("intrusion/calculator.html", editor.context(train=train), request)


def edit(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    editor = Editor(request, analysis)
    if editor.save(train := _calculator(editor), train.write):
        return editor.saved_and_run(analysis.get_absolute_url())
    fit = DocumentForm(editor.data("fit"), Intrusion, analysis.model, ("model", "group", "factors"))
    fit.fields["factors"] = forms.MultipleChoiceField(choices=FACTORS.items(), widget=forms.CheckboxSelectMultiple)
    units = DocumentForm(
        editor.data("units"), Intrusion, analysis.model, (f"units.{name}" for name in DerailedUnits.model_fields)
    )
    clearing = forms.Form(editor.data("clear"))

    def clear(model: Json) -> None:
        model.update({"records": [], "model": "published"} if "records" in request.POST else {"trains": []})

    if any(editor.save(form, form.write) for form in (fit, units)) or editor.save(clearing, clear):
        return editor.saved()
    return editor.page("intrusion/editor.html", train=train, fit=fit, units=units, clearing=clearing)
