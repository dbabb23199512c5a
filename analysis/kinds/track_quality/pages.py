"""The track-quality editor."""

from django.http import HttpResponse

from analysis.kinds.inspections.pages import TARGET, edit_line
from analysis.kinds.track_quality.model import Measurement
from analysis.models import Analysis
from analysis.pages.editing import Editor
from analysis.pages.grid import Grid
from elicitation.pages.access import StudyRequest

CARDS = {
    "Measuring and tamping": ("interval", "limit", "start_scatter", "slope_scatter", "sigma_h_limit", "sigma_s_limit"),
    "The decision": (*TARGET, "intervals", "measurement_cost", "tamping_cost"),
}
READING = (
    "Give Q, or the two standard deviations. Count the tonnage from a renewal or a tamping, and mark each later one."
)


class MeasurementGrid(Grid):
    section, schema = "measurements", Measurement


def edit(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    editor = Editor(request, analysis)
    columns = ("mgt", "q", "sigma_h", "sigma_s", "tamped")
    grid = MeasurementGrid(editor.data("grid"), analysis.model, columns, page=request.GET.get("page"))
    return edit_line(editor, grid, "Measurements", READING, CARDS)
