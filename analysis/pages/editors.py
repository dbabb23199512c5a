"""The way to an analysis's model: its kind's editor, and its tables as spreadsheets."""

from importlib import import_module
from types import ModuleType

from django.http import HttpResponse, HttpResponseBase
from django.urls import reverse

from analysis.kinds import package_of
from analysis.models import Analysis
from analysis.services.analyses import require_model_access
from analysis.services.sheets import sheet_of
from elicitation.pages.access import StudyRequest, for_managers, for_members
from elicitation.pages.imports import import_page


def pages_of(analysis: Analysis) -> ModuleType:
    """A kind's pages: `edit`, and if its dashboard has any, `controls`."""
    return import_module(f"{package_of(analysis.kind)}.pages")


@for_members(Analysis)
def editor(request: StudyRequest, analysis: Analysis) -> HttpResponseBase:
    require_model_access(analysis, request.membership)
    return pages_of(analysis).edit(request, analysis)


@for_managers(Analysis)
def import_table(request: StudyRequest, analysis: Analysis, key: str) -> HttpResponse:
    back = reverse("observations" if key == "observations" else "editor", args=[analysis.pk])
    return import_page(request, sheet_of(analysis, key, request.membership), back, analysis=analysis)


@for_members(Analysis)
def export_table(request: StudyRequest, analysis: Analysis, key: str, extension: str) -> HttpResponse:
    return sheet_of(analysis, key, request.membership).download(analysis, extension)
