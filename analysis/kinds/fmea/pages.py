"""The FMEA editor: failure modes, criteria, and the criteria's weights."""

from django.http import HttpResponse

from analysis.kinds.fmea.forms import CriteriaGrid, FailureGrid, PairwiseForm
from analysis.kinds.fmea.model import Fmea
from analysis.models import Analysis
from analysis.pages.editing import DocumentForm, Editor
from elicitation.pages.access import StudyRequest
from elicitation.services.scales import available_scales

SETTINGS = ("weighting", "priority", "weigh_experts", "weight_spread", "draws", "seed")


def edit(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    editor = Editor(request, analysis)
    pairwise = PairwiseForm(editor.data("pairwise"), analysis.parsed)
    if "HX-Request" in request.headers:  # the comparisons as they now stand on the page, not yet saved
        return HttpResponse(pairwise.verdict(), content_type="text/plain; charset=utf-8")
    failures = FailureGrid(editor.data("failures"), analysis, available_scales(analysis.study), request.GET.get("page"))
    criteria = CriteriaGrid(editor.data("criteria"), analysis)
    settings = DocumentForm(editor.data("settings"), Fmea, analysis.model, SETTINGS)
    if any(editor.save(form, form.write) for form in (failures, criteria, settings, pairwise)):
        return editor.saved()
    return editor.page("fmea/editor.html", failures=failures, criteria=criteria, settings=settings, pairwise=pairwise)
