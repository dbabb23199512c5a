"""A study's register, one hazard, and the matrix's settings."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

from decisions.methods.matrix import SEVERITIES
from decisions.models import Hazard
from decisions.pages.forms import HazardForm, MatrixForm
from decisions.services import hazards
from decisions.services.grid import grid
from decisions.services.report import working
from elicitation.models import Study
from elicitation.pages.access import StudyRequest, for_managers, for_members
from elicitation.pages.forms import attempt, posted


@for_members(Study)
def register(request: StudyRequest, study: Study) -> HttpResponse:
    found = hazards.assess(study.hazards.all())
    context = {
        "page": Paginator(found, 100).get_page(request.GET.get("page")),
        "grid": grid(found, hazards.matrix_of(study)),
        "uncalibrated": hazards.is_uncalibrated(study),
    }
    return render(request, "decisions/register.html", context)


@for_members(Hazard)
def hazard(request: StudyRequest, hazard: Hazard) -> HttpResponse:
    found = hazards.assess_one(hazard)
    context = {"hazard": hazard, "found": found, "part": working(found), "changes": hazard.changes.all()[:20]}
    return render(request, "decisions/hazard.html", context)


@for_managers(Study)
def new_hazard(request: StudyRequest, study: Study) -> HttpResponse:
    return _edit(request, Hazard(study=study))


@for_managers(Hazard)
def edit_hazard(request: StudyRequest, hazard: Hazard) -> HttpResponse:
    if "delete" in request.POST:
        hazards.delete_hazard(hazard)
        messages.success(request, f"“{hazard}” is deleted.")
        return redirect("hazards", hazard.study_id)
    return _edit(request, hazard)


def _edit(request: StudyRequest, hazard: Hazard) -> HttpResponse:
    form = HazardForm(posted(request), hazard)
    if attempt(form, form.store):
        return redirect("edit_hazard", hazard.pk) if "more" in request.POST else redirect(hazard)
    return render(request, "decisions/edit_hazard.html", {"form": form, "hazard": hazard})


@for_managers(Study)
def matrix(request: StudyRequest, study: Study) -> HttpResponse:
    form = MatrixForm(posted(request), hazards.matrix_of(study))
    if attempt(form, lambda: hazards.save_matrix(study, form.definition())):
        messages.success(request, "The matrix is saved.")
        return redirect("hazards", study.pk)
    return render(request, "decisions/matrix.html", {"form": form, "severities": SEVERITIES})
