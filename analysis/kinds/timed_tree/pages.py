"""The timed tree's editor."""

from django.http import HttpResponse

from analysis.kinds.timed_tree.blocks import span
from analysis.kinds.timed_tree.model import TimedTree
from analysis.methods.trees.timed import GATE_TYPES, INSTANT
from analysis.models import Analysis
from analysis.pages.editing import DocumentForm, Editor
from analysis.pages.tree_editor import TreeStyle, edit_tree
from elicitation.pages.access import StudyRequest

SETTINGS = ("time_unit", "tick", "rule", "pooling", "draws", "seed")


def _detail(tree: TimedTree, id_: str) -> str:
    if id_ in tree.gates:
        return f"delay {span(tree.gates[id_].delay or INSTANT, tree.time_unit)}"
    event = tree.events[id_]
    lasts = f"lasts {span(event.duration, tree.time_unit)}" if event.duration else "asked of the panel"
    return lasts + (f" · repair {span(event.repair, tree.time_unit)}" if event.repair else "")


STYLE = TreeStyle(
    event_fields=("label", "description", "duration", "start", "repair", "source"),
    gate_fields=("label", "k", "delay", "duration"),
    gate_types=GATE_TYPES,
    detail=_detail,
)


def edit(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    editor = Editor(request, analysis)
    settings = DocumentForm(editor.data("settings"), TimedTree, analysis.model, SETTINGS)
    return edit_tree(editor, STYLE, settings, unit=analysis.parsed.time_unit)
