"""A study's analyses: their list, adding one, and its settings."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from analysis.kinds import SLUGS, all_kinds
from analysis.models import Analysis
from analysis.services import analyses
from analysis.services.method_texts import method_html
from elicitation.models import Study
from elicitation.pages.access import StudyRequest, for_managers, for_members
from elicitation.pages.forms import attempt, form_page, posted
from elicitation.pages.studies import DeleteForm
from elicitation.services.questions import asked
from elicitation.services.rounds import with_turnout


@for_members(Study)
def study(request: StudyRequest, study: Study) -> HttpResponse:
    context = {
        "analyses": analyses.with_state().filter(study=study),
        "round": with_turnout().filter(study=study).first(),
        "experts": study.experts.filter(on_panel=True).count(),
        "questions": asked(study).count(),
    }
    return render(request, "analysis/study.html", context)


class NewAnalysisForm(forms.ModelForm):
    kind = forms.ChoiceField(widget=forms.RadioSelect, initial="fault-tree")
    from_example = forms.BooleanField(
        label="Start from a copy of this kind's example", required=False, help_text="The model only, not its ratings."
    )

    class Meta:
        model = Analysis
        fields = ("name", "kind")
        help_texts = {"name": "What is being assessed, such as “Derailment at the north throat”."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(slug, f"{kind.title}. {kind.purpose}") for slug, kind in all_kinds().items()]
        self.fields["kind"].choices = choices  # type: ignore[attr-defined]


class DescriptionForm(forms.ModelForm):
    class Meta:
        model = Analysis
        fields = ("name", "note")
        widgets = {"note": forms.Textarea(attrs={"rows": 4})}


@for_managers(Study)
def new_analysis(request: StudyRequest, study: Study) -> HttpResponse:
    analysis = Analysis(study=study)
    form = NewAnalysisForm(posted(request), instance=analysis)
    if attempt(form, lambda: analyses.create_analysis(analysis, form.cleaned_data["from_example"])):
        return redirect("editor", analysis.pk)
    return form_page(request, form, "New analysis", "Create the analysis")


@for_managers(Analysis)
def analysis_settings(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    action = request.POST.get("action")
    form = DescriptionForm(request.POST if action == "describe" else None, instance=analysis)
    deleting = DeleteForm(request.POST if action == "delete" else None, auto_id="delete_%s")
    if attempt(form, lambda: analyses.save_description(analysis)):
        return redirect(analysis)
    if deleting.confirms(analysis.name):
        analyses.delete_analysis(analysis, set_aside=True)
        messages.success(request, f"“{analysis}” is deleted. The experts' answers stay on record.")
        return redirect(analysis.study)
    return render(request, "analysis/settings.html", {"analysis": analysis, "form": form, "deleting": deleting})


def method(request: HttpRequest, slug: str) -> HttpResponse:
    if slug not in SLUGS:
        raise Http404
    return render(request, "analysis/method.html", {"html": method_html(slug)})
