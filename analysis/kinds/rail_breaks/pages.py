"""The rail-break editor."""

from django.http import HttpResponse

from analysis.kinds.inspections.pages import TARGET, edit_line
from analysis.kinds.rail_breaks.model import Defect, Inspection
from analysis.models import Analysis
from analysis.pages.editing import Editor
from analysis.pages.grid import Grid
from elicitation.pages.access import StudyRequest

CARDS = {
    "The rails": ("pf_interval", "track_circuit_detection", "section_length", "rail_length", "repairs_add_welds"),
    "The decision": (*TARGET, "repair_cost"),
    "Ultrasonic inspection": [f"ndt.{name}" for name in Inspection.model_fields],
    "Visual inspection": [f"visual.{name}" for name in Inspection.model_fields],
}
READING = (
    "Leave the locations empty to have them estimated from an imported inspection log, or for the welds, to have them "
    "counted from the section and rail length."
)


class DefectGrid(Grid):
    section, schema, spare_rows = "defects", Defect, 2


def edit(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    editor = Editor(request, analysis)
    grid = DefectGrid(editor.data("grid"), analysis.model, list(Defect.model_fields))
    return edit_line(editor, grid, "Defect types", READING, CARDS)
