"""An analysis's tables as spreadsheets: its kind's own, and its ratings."""

from collections.abc import Mapping
from typing import Any

from django.http import Http404

from analysis.kinds.base import Context, ModelTable
from analysis.models import Analysis
from analysis.services.analyses import require_model_access, save_model
from analysis.services.observations import observations_sheet
from elicitation.models import Membership
from elicitation.services.answers import record_ratings
from elicitation.services.scales import available_scales
from elicitation.services.sheets import Plan, Sheet, describe_ratings, expert_names, ratings_sheet
from elicitation.sheets.table import Table


def sheets_of(analysis: Analysis, member: Membership) -> list[Sheet]:
    require_model_access(analysis, member)
    sheets = [_model_sheet(analysis, table, member) for table in analysis.method.tables]
    if member.manages and analysis.questionnaire.questions.filter(set_aside=False).exists():
        sheets.append(ratings_sheet(analysis.questionnaire, member.user))
    return sheets + [observations_sheet(analysis)] * bool(analysis.method.observe)


def sheet_of(analysis: Analysis, key: str, member: Membership) -> Sheet:
    if not (found := [sheet for sheet in sheets_of(analysis, member) if sheet.key == key]):
        raise Http404("This analysis has no such table.")
    return found[0]


def _model_sheet(analysis: Analysis, spec: ModelTable[Any], member: Membership) -> Sheet:
    model, study = analysis.parsed, analysis.study

    def plan(table: Table, options: Mapping[str, str]) -> Plan:
        scales = available_scales(study)
        imported = spec.read(table, model, Context(scales, expert_names(study), options))
        analysis.method.check(analysis.method.schema.parse(imported.model), scales)  # so that the preview shows it

        def apply(set_aside: bool) -> None:
            save_model(analysis, imported.model, analysis.version, set_aside=set_aside)
            if imported.ratings.answers:
                record_ratings(analysis.questionnaire, imported.ratings, member.user)

        ratings = [describe_ratings(study, imported.ratings)] if imported.ratings.answers else []
        return Plan("; ".join([imported.summary, *ratings]), apply)

    return Sheet(
        spec.key, spec.title, spec.help, spec.columns(model), plan, lambda: spec.write(model), spec.options(model)
    )
