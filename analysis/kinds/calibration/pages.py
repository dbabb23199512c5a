"""The editor of calibration questions."""

from django.http import HttpResponse

from analysis.kinds.calibration.model import Item, Quantities
from analysis.models import Analysis
from analysis.pages.editing import DocumentForm, Editor
from analysis.pages.grid import Grid
from elicitation.pages.access import StudyRequest


class ItemGrid(Grid):
    section, schema, identity = "items", Item, "id"


def edit(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    editor = Editor(request, analysis)
    columns = ("id", "question", "unit", "log", "truth")
    grid = ItemGrid(editor.data("grid"), analysis.model, columns, page=request.GET.get("page"))
    settings = DocumentForm(editor.data("settings"), Quantities, analysis.model, ["levels"])
    if editor.save(grid, grid.write) or editor.save(settings, settings.write):
        return editor.saved()
    return editor.page("calibration/editor.html", grid=grid, settings=settings)
