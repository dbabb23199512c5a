"""Pages for what has been observed of a tree's events."""

import uuid

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from analysis.models import Analysis, Observation
from analysis.services import observations, runs
from analysis.services.history import risk_history
from elicitation.pages.access import StudyRequest, for_managers, for_members
from elicitation.pages.forms import MomentField, attempt, model_field, posted


class ObservationForm(forms.ModelForm):
    at = MomentField(label="When", required=False, help_text="Now, if empty.")

    class Meta:
        model = Observation
        fields = ("event", "type", "occurrences", "opportunities", "at", "source", "key")
        widgets = {"key": forms.HiddenInput}
        formfield_callback = model_field


@for_members(Analysis)
def observation_list(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    if not analysis.method.observe:
        raise Http404
    tree, seen = analysis.parsed.expanded, Observation(analysis=analysis)
    # The key is the page's own, so that sending the form twice counts once.
    form = ObservationForm(
        posted(request), instance=seen, initial={"key": uuid.uuid4().hex, "at": None, "type": "present"}
    )
    form.fields["event"] = forms.ChoiceField(
        choices=[(id_, tree.title(id_)) for id_ in dict.fromkeys([*tree.basic_events, *tree.parents])]
    )
    form.fields["opportunities"].help_text = f"One opportunity is one {tree.unit}."

    def save() -> None:
        seen.at = form.cleaned_data["at"]
        if seen.type == Observation.Type.COUNT:
            seen.unit = tree.unit
        else:
            seen.occurrences = seen.opportunities = None
        observations.observe(analysis, [seen])

    if attempt(form, save):
        messages.success(request, "The observation is saved, and the risk is being computed again.")
        return redirect("observations", analysis.pk)
    context = {
        "analysis": analysis,
        "form": form,
        "present": [tree.title(id_) for id_ in runs.observed(analysis).present if id_ in tree.parents],
        "page": Paginator(analysis.observations.all(), 100).get_page(request.GET.get("page")),
        "history": risk_history(analysis),
    }
    return render(request, "analysis/observations.html", context)


@require_POST
@for_managers(Observation)
def withdraw_observation(request: StudyRequest, observation: Observation) -> HttpResponse:
    observations.withdraw(observation)
    return redirect("observations", observation.analysis_id)
