"""The editor that both kinds of track safety use: a grid, and a card for each group of settings."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from django.http import HttpResponse

from analysis.pages.editing import DocumentForm, Editor
from analysis.pages.grid import Grid
from analysis.report.net_diagram import draw_net
from elicitation.errors import InputError

SIMULATION = ("horizon", "window", "report_at", "mgt_per_year", "histories", "precision", "seed")
TARGET = ("k", "target", "measure")


def edit_line(
    editor: Editor, grid: Grid, heading: str, reading: str, cards: Mapping[str, Sequence[str]]
) -> HttpResponse:
    """`cards` maps each card's heading to its fields. All are one form, as a change to one may need another."""
    model = editor.analysis.parsed
    others = [f"alternative.{name}" for name in type(model.alternative).model_fields]
    cards = {**cards, "A second set-up": others, "The simulation": SIMULATION}
    paths = [path for fields in cards.values() for path in fields]
    settings = DocumentForm(editor.data("settings"), type(model), editor.analysis.model, paths)
    if editor.save(grid, grid.write) or editor.save(settings, settings.write):
        return (
            editor.saved_and_run(editor.analysis.get_absolute_url()) if "run" in editor.request.POST else editor.saved()
        )
    svg = ""
    with suppress(InputError):  # a model that is not yet complete has no net
        svg = draw_net(model.setup().net)
    groups = [(title, [settings[path] for path in fields]) for title, fields in cards.items()]
    return editor.page(
        "inspections/editor.html",
        grid=grid,
        heading=heading,
        reading=reading,
        settings=settings,
        groups=groups,
        svg=svg,
    )
