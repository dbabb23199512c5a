"""A run's result as a member may see it."""

from collections.abc import Mapping

from django.http import Http404

from analysis.kinds.base import PRIVATE
from analysis.models import Run
from analysis.report.blocks import Block, View
from elicitation.methods.documents import Json


def visible_result(run: Run, manages: bool) -> Json | None:
    if manages or run.result is None:
        return run.result
    return {key: value for key, value in run.result.items() if key != PRIVATE}


def view_of(run: Run, manages: bool, pick: str = "", query: Mapping[str, str] | None = None) -> View:
    if not (result := visible_result(run, manages)):
        raise Http404("This run has no result.")
    return View(run.analysis.method.schema.parse(run.model), result, pick, query)


def block_of(run: Run, key: str, manages: bool, pick: str = "", query: Mapping[str, str] | None = None) -> Block:
    build = run.analysis.method.builders.get(key)
    if not (block := build and build(view_of(run, manages, pick, query))):
        raise Http404("This result has no such table.")
    return block
