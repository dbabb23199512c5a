"""Creating and changing analyses."""

from collections.abc import Mapping

from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery

from analysis.kinds import SLUGS
from analysis.models import Analysis, Run
from elicitation.errors import ConflictError, InputError, Problem
from elicitation.methods.differences import summary
from elicitation.methods.documents import Json
from elicitation.models import Membership
from elicitation.services import activity
from elicitation.services.access import require_manager
from elicitation.services.consistency import locked
from elicitation.services.questions import sync_questions
from elicitation.services.scales import available_scales
from elicitation.wording import listing


def outlines() -> QuerySet[Analysis]:
    """Analyses with their state, and without the bulky documents."""
    related = Analysis.objects.select_related("questionnaire", "current_run")
    return related.defer("model", *(f"current_run__{name}" for name in Run.BULK))


def with_state() -> QuerySet[Analysis]:
    return outlines().annotate(last_status=Subquery(Run.objects.filter(analysis=OuterRef("pk")).values("status")[:1]))


@transaction.atomic
def create_analysis(analysis: Analysis, from_example: bool = False) -> Analysis:
    """Its model is the one that it holds, or else a blank one or a copy of its kind's example."""
    if analysis.kind not in SLUGS:
        raise InputError(Problem(f"The kinds are {listing(SLUGS)}.", "kind"))
    kind = analysis.method
    if from_example:
        analysis.model, analysis.note = kind.example.load()[0].dump(), kind.example.note
    analysis.questionnaire = analysis.study.questionnaires.create(title=analysis.name)
    _adopt(analysis, kind.blank(analysis.name) if analysis.model is None else analysis.model, {}, set_aside=False)
    analysis.save()
    activity.record(analysis.study_id, f"added the analysis “{analysis}”")
    return analysis


@transaction.atomic
def save_model(
    analysis: Analysis, model: Json, version: int, renames: Mapping[str, str] | None = None, set_aside: bool = False
) -> None:
    """`version` is the one that the change was made to. `renames` keeps answers with ids that changed."""
    stored = locked(Analysis.objects.all()).get(pk=analysis.pk)
    if stored.version != version:
        raise ConflictError(
            f"Someone else saved this model first: it is at version {stored.version}, and you edited "
            f"version {version}. Your change is not saved. Look at their version, then save yours again."
        )
    before = stored.model
    _adopt(stored, model, renames or {}, set_aside)
    if stored.model != before or renames:
        stored.version += 1
        stored.save(update_fields=["model", "version"])
        _follow(stored, renames or {})
        activity.record(
            stored.study_id, f"saved version {stored.version} of “{stored}”: {summary(before, stored.model)}"
        )
    analysis.model, analysis.parsed, analysis.version = stored.model, stored.parsed, stored.version


def ids_in_use(analysis: Analysis) -> set[str]:
    """Those that answers, observations or measures name. A new node that took one would inherit them."""
    changed = (effect["subject"] for measure in analysis.measures.all() for effect in measure.effects)
    asked = analysis.questionnaire.questions.values_list("subject", flat=True)
    return {*asked, *analysis.observations.order_by().values_list("event", flat=True).distinct(), *changed}


def _follow(analysis: Analysis, renames: Mapping[str, str]) -> None:
    """Observations and measures follow an id that changes, as answers do."""
    moving = list(analysis.observations.filter(event__in=renames).values_list("pk", "event"))
    for old, new in renames.items():
        analysis.observations.filter(pk__in=[pk for pk, event in moving if event == old]).update(event=new)
    for measure in analysis.measures.all() if renames else ():
        for effect in measure.effects:
            effect |= {key: renames.get(effect[key], effect[key]) for key in ("subject", "aspect")}
        measure.save(update_fields=["effects"])


def _adopt(analysis: Analysis, model: Json, renames: Mapping[str, str], set_aside: bool) -> None:
    kind = analysis.method
    parsed = kind.schema.parse(model)
    kind.check(parsed, available_scales(analysis.study))
    sync_questions(analysis.questionnaire, kind.asks(parsed), renames, set_aside)
    analysis.model, analysis.parsed = parsed.dump(), parsed


@transaction.atomic
def save_description(analysis: Analysis) -> None:
    activity.record_saving(analysis.study_id, analysis, f"the analysis “{analysis}”", ("name", "note"))
    analysis.save(update_fields=["name", "note"])
    analysis.questionnaire.title = analysis.name
    analysis.questionnaire.save(update_fields=["title"])


@transaction.atomic
def delete_analysis(analysis: Analysis, set_aside: bool) -> None:
    """Its runs go with it. Its answers stay on record."""
    sync_questions(analysis.questionnaire, [], {}, set_aside)
    activity.record(analysis.study_id, f"deleted the analysis “{analysis}”")
    analysis.delete()


def require_model_access(analysis: Analysis, member: Membership) -> None:
    if analysis.method.confidential:
        require_manager(member)
