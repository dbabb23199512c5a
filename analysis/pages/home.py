"""The list of studies, and one study's analyses."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, OuterRef, Prefetch, Q, QuerySet, Subquery
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from analysis.kinds import all_kinds
from analysis.models import Analysis, Run
from analysis.services import analyses
from analysis.services.examples import add_examples
from elicitation.models import Round, Study
from elicitation.pages.access import SignedIn, StudyRequest, for_managers, for_members
from elicitation.pages.forms import attempt, form_page, posted
from elicitation.pages.studies import DeleteForm
from elicitation.services.questions import asked
from elicitation.wording import count


def _with_state() -> QuerySet[Analysis]:
    return analyses.outlines().annotate(
        last_status=Subquery(Run.objects.filter(analysis=OuterRef("pk")).values("status")[:1])
    )


def _rounds() -> QuerySet[Round]:
    on_panel = Q(invitations__expert__on_panel=True)
    submitted = Count("invitations", filter=on_panel & Q(invitations__submitted_at__isnull=False))
    return Round.objects.annotate(invited=Count("invitations", filter=on_panel), submitted=submitted).order_by(
        "-number"
    )


def home(request: SignedIn) -> HttpResponse:
    memberships = request.user.memberships.select_related("study").prefetch_related(
        Prefetch("study__analyses", _with_state()), Prefetch("study__rounds", _rounds())
    )
    return render(request, "analysis/home.html", {"memberships": memberships.order_by("study__is_example", "id")})


@require_POST
def examples(request: SignedIn) -> HttpResponse:
    added = add_examples(request.user)
    messages.success(request, f"Added {count(len(added), 'example study', 'example studies')}.")
    return redirect("home")


@for_members(Study)
def study(request: StudyRequest, study: Study) -> HttpResponse:
    context = {
        "analyses": _with_state().filter(study=study),
        "round": _rounds().filter(study=study).first(),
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
