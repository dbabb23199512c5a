"""A study's record: its report, its file and its activity log."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render

from decisions.services import archive, documents
from decisions.services.report import Report
from elicitation.errors import InputError
from elicitation.models import Study
from elicitation.pages.access import SignedIn, StudyRequest, for_managers, for_members
from elicitation.pages.forms import form_page, posted


@for_members(Study)
def record(request: StudyRequest, study: Study) -> HttpResponse:
    log = study.activities.all() if request.membership.manages else study.activities.none()
    return render(request, "decisions/record.html", {"page": Paginator(log, 100).get_page(request.GET.get("page"))})


@for_members(Study)
def report(request: StudyRequest, study: Study, extension: str) -> HttpResponse:
    return documents.download_report(Report(study, request.membership.manages, "names" in request.GET), extension)


@for_managers(Study)
def export_study(request: StudyRequest, study: Study) -> FileResponse:
    return documents.download_study(study)


class ImportForm(forms.Form):
    file = forms.FileField(help_text="A .railrisk file, as a study's Record page exports it.")


def import_study(request: SignedIn) -> HttpResponse:
    form = ImportForm(posted(request), request.FILES or None)
    if form.is_valid():
        try:
            study = archive.import_study(form.cleaned_data["file"], request.user)
        except InputError as error:
            form.add_error("file", str(error))
        else:
            messages.success(request, "The study is imported. Add its members, and send experts their new links.")
            return redirect(study)
    lead = "It becomes a new study that you manage, with its answers, models, runs and hazards."
    return form_page(request, form, "Import a study", "Import it", lead=lead)
