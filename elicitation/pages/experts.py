"""The panel: its experts, their weights, and the rules by which their ratings are pooled."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from elicitation.methods.profiles import CRITERIA
from elicitation.models import Expert, Study
from elicitation.pages.access import StudyRequest, for_managers
from elicitation.pages.forms import attempt, form_page, model_field, posted, reported
from elicitation.pages.studies import DeleteForm
from elicitation.services import erasure, experts, panels, studies
from elicitation.wording import listing


class ExpertForm(forms.ModelForm):
    class Meta:
        model = Expert
        fields = (
            "name",
            "email",
            "position",
            "service_years",
            "education",
            "age",
            "code",
            "weight_override",
            "on_panel",
        )
        formfield_callback = model_field


class PoolingForm(forms.ModelForm):
    criteria = forms.MultipleChoiceField(
        label="Criteria that weight the experts",
        choices=CRITERIA.items(),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="With none, all experts weigh the same.",
    )

    class Meta:
        model = Study
        fields = studies.POOLING
        formfield_callback = model_field
        help_texts = {
            "weights": "Earned weights need an analysis of the kind Calibration in this study.",
            "rule": "The two differ in the pooled rating's spread, and so only slightly in its probability.",
        }


@for_managers(Study)
def panel(request: StudyRequest, study: Study) -> HttpResponse:
    weighting = panels.weigh_panel(study)
    form = PoolingForm(posted(request), instance=study)
    if attempt(form, lambda: studies.save_study(study)):
        messages.success(request, "The rules are saved.")
        return redirect("panel", study.pk)
    rows = [
        {
            "expert": expert,
            "criteria": [(getattr(expert, c), expert.profile.scores.get(c)) for c in CRITERIA],
            "from_profile": weighting.from_profiles.get(expert.code),
            "weight": weighting.weights.get(expert.code),
        }
        for expert in study.experts.all()
    ]
    criteria = [(title, weighting.criteria.get(criterion)) for criterion, title in CRITERIA.items()]
    context = {"form": form, "rows": rows, "criteria": criteria, "warnings": weighting.warnings}
    return render(request, "elicitation/panel.html", context)


@for_managers(Study)
def new_expert(request: StudyRequest, study: Study) -> HttpResponse:
    return _edit(request, Expert(study=study))


@for_managers(Expert)
def edit_expert(request: StudyRequest, expert: Expert) -> HttpResponse:
    return _edit(request, expert)


def _edit(request: StudyRequest, expert: Expert) -> HttpResponse:
    form = ExpertForm(posted(request), instance=expert)
    if not expert.pk:
        del form.fields["on_panel"]
    if attempt(form, lambda: experts.save_expert(expert)):
        messages.success(request, f"{expert} is saved.")
        return redirect("new_expert" if "another" in request.POST else "panel", expert.study_id)
    return render(request, "elicitation/expert.html", {"form": form, "expert": expert})


@require_POST
@for_managers(Expert)
def delete_expert(request: StudyRequest, expert: Expert) -> HttpResponse:
    with reported(request, f"{expert} is removed."):
        experts.delete_expert(expert)
    return redirect("panel", expert.study_id)


@for_managers(Expert)
def erase_expert(request: StudyRequest, expert: Expert) -> HttpResponse:
    form = DeleteForm(posted(request))
    form.fields["name"].label = f"Type the code, {expert.code}, to confirm"
    if form.confirms(expert.code):
        if kept := erasure.erase_expert(expert):
            messages.warning(request, f"The code {listing(kept)} stays, since it also names a term or a question.")
        messages.success(request, f"The personal details are erased. The answers stay, under the code {expert.code}.")
        return redirect("panel", expert.study_id)
    lead = (
        f"This erases the name, address and profile of {expert} from the panel, the reasons, the log and every run, "
        "and withdraws their link. Their answers and their 1 to 5 scores stay, so no result changes. It cannot be "
        "undone, and does not reach backups, exports or reports that were made before."
    )
    return form_page(request, form, "Erase personal details", "Erase them", lead=lead, danger=True)
