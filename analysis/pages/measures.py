"""Pages for an analysis's measures and their budget."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from analysis.models import Analysis, Measure
from analysis.services import measures
from elicitation.methods.panel import question_key
from elicitation.pages.access import StudyRequest, for_managers, for_members
from elicitation.pages.forms import NumberField, attempt, model_field, posted

SPARE_EFFECTS = 3


class MeasureForm(forms.ModelForm):
    class Meta:
        model = Measure
        fields = ("name", "cost", "owner", "due", "planned")
        widgets = {"due": forms.DateInput({"type": "date"}, format="%Y-%m-%d")}
        formfield_callback = model_field

    def __init__(self, data: Any, measure: Measure) -> None:
        super().__init__(data, instance=measure)
        self.levers = measures.levers_of(measure.analysis)
        titles = {key: lever.title for key, lever in self.levers.of(measure.analysis.parsed).items()}
        effects: list[Any] = [*(measure.effects or []), *[{}] * SPARE_EFFECTS]
        self.count = len(effects)
        for n, effect in enumerate(effects):
            key, how = (
                effect and question_key(effect["subject"], effect["aspect"]),
                "set" if "set" in effect else "scale",
            )
            gone = {key: f"{key} (no longer in the model)"} if key and key not in titles else {}
            row = {
                "What": forms.ChoiceField(choices=({"": "Nothing"} | gone | titles).items(), initial=key or ""),
                "How": forms.ChoiceField(choices=[("scale", "is multiplied by"), ("set", "is set to")], initial=how),
                "Value": NumberField(initial=effect.get(how)),
            }
            for name, field in row.items():
                field.required, field.widget.attrs["aria-label"] = False, f"{name}, effect {n + 1}"
                self.fields[f"{name}-{n}"] = field

    def main_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.Meta.fields]

    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}-{n}"] for name in ("What", "How", "Value")] for n in range(self.count)]

    def clean(self) -> None:
        self.instance.effects = []
        for n in range(self.count):
            key, how, value = (self.cleaned_data.get(f"{name}-{n}") for name in ("What", "How", "Value"))
            if key and value is not None:
                subject, _, aspect = key.partition("\t")
                self.instance.effects.append({"subject": subject, "aspect": aspect, how or "scale": value})
            elif (key or value is not None) and f"Value-{n}" not in self.errors:
                self.add_error(f"Value-{n}", "An effect needs both what it changes and a value.")
        if not self.instance.effects and not self.errors:
            raise forms.ValidationError("Give the measure at least one effect.")


@for_members(Analysis)
def measure_list(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    if not analysis.method.levers:
        raise Http404
    form = forms.Form(posted(request), initial={"budget": analysis.budget})
    form.fields["budget"] = NumberField(
        required=False, help_text="The best set within it is named. Leave it empty for no limit."
    )
    if attempt(form, lambda: measures.set_budget(analysis, form.cleaned_data["budget"])):
        return redirect(f"{analysis.get_absolute_url()}?tab=measures")
    rows = measures.effects_in_words(analysis)
    return render(request, "analysis/measures.html", {"analysis": analysis, "rows": rows, "form": form})


@for_managers(Analysis)
def new_measure(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    if not analysis.method.levers:
        raise Http404
    return _edit(request, Measure(analysis=analysis))


@for_managers(Measure)
def edit_measure(request: StudyRequest, measure: Measure) -> HttpResponse:
    if "delete" in request.POST:
        measures.delete_measure(measure)
        return redirect("measures", measure.analysis_id)
    return _edit(request, measure)


def _edit(request: StudyRequest, measure: Measure) -> HttpResponse:
    form = MeasureForm(posted(request), measure)
    if attempt(form, lambda: measures.save_measure(measure)):
        messages.success(request, f"“{measure}” is saved, and is being tried on the model.")
        return (
            redirect("edit_measure", measure.pk)
            if "more" in request.POST
            else redirect("measures", measure.analysis_id)
        )
    return render(request, "analysis/measure.html", {"analysis": measure.analysis, "measure": measure, "form": form})
