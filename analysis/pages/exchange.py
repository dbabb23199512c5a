"""Pages for a model's files, and for making one kind of analysis from another."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from analysis.models import Analysis
from analysis.services import exchange
from elicitation.pages.access import StudyRequest, for_managers, for_members
from elicitation.pages.forms import FilesField, attempt, form_page, posted, reported


@for_managers(Analysis)
def import_model(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    formats, form = exchange.formats_of(analysis), forms.Form(posted(request), request.FILES or None)
    form.fields["files"] = FilesField(label="The files, up to 20 MB in all")
    if formats.option:
        form.fields["option"] = forms.CharField(label=formats.option, required=False)
    if analysis.questionnaire.questions.filter(set_aside=False, answers__isnull=False).exists():
        form.fields["set_aside"] = forms.BooleanField(
            label="Take answers out of use if their questions go", required=False
        )

    def take() -> None:
        given: dict[str, Any] = {"option": "", "set_aside": False} | form.cleaned_data
        for note in exchange.import_model(analysis, given["files"], given["option"], given["set_aside"], request.user):
            messages.warning(request, note)

    if attempt(form, take):
        return redirect(analysis)
    lead = f"{formats.help} It replaces the whole model of “{analysis}”; earlier runs keep theirs."
    return form_page(request, form, "Open a model's files", "Open and run", lead=lead, analysis=analysis)


@for_members(Analysis)
def export_model(request: StudyRequest, analysis: Analysis, extension: str) -> HttpResponse:
    with reported(request):
        return exchange.export_model(analysis, extension, request.membership)
    return redirect("editor", analysis.pk)


@require_POST
@for_managers(Analysis)
def convert(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    with reported(request):
        analysis = exchange.convert(analysis, request.POST.get("kind", ""), request.user)
    return redirect("editor", analysis.pk)
