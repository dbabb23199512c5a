"""An analysis's measures and their budget."""

from django.db import transaction

from analysis.methods.measures import MOST_MEASURES, Effect, Levers, Proposal
from analysis.models import Analysis, Measure
from analysis.services.runs import revise
from elicitation.errors import InputError, Problem
from elicitation.services import activity
from elicitation.services.validation import validate
from elicitation.wording import number


def levers_of(analysis: Analysis) -> Levers:
    if not (levers := analysis.method.levers):
        raise InputError(Problem(f"An analysis of the kind “{analysis.method.title}” takes no measures.", "analysis"))
    return levers


@transaction.atomic
def save_measure(measure: Measure) -> None:
    analysis = measure.analysis
    levers = levers_of(analysis).of(analysis.parsed)
    proposal = Proposal.parse({"name": measure.name, "cost": measure.cost, "effects": measure.effects})
    for effect in proposal.effects:
        if not (lever := levers.get(effect.key)):
            name = f"{effect.subject} {effect.aspect}".strip()
            raise InputError(Problem(f"The model has no “{name}” that a measure could change.", "effects"))
        if effect.set is not None and not lever.least <= effect.set <= lever.most:
            raise InputError(Problem(f"“{lever.title}” lies between {lever.least:g} and {lever.most:g}.", "effects"))
    if analysis.measures.exclude(pk=measure.pk).count() >= MOST_MEASURES:
        raise InputError(f"An analysis has at most {MOST_MEASURES} measures.")
    measure.effects = proposal.dump()["effects"]
    validate(measure)
    activity.record_saving(
        analysis.study_id, measure, f"the measure “{measure}”", ("name", "cost", "owner", "due", "planned", "effects")
    )
    measure.save()
    revise(analysis)


@transaction.atomic
def delete_measure(measure: Measure) -> None:
    activity.record(measure.analysis.study_id, f"deleted the measure “{measure}”")
    measure.delete()
    revise(measure.analysis)


@transaction.atomic
def set_budget(analysis: Analysis, budget: float | None) -> None:
    if budget is not None and not 0 <= budget <= 1e18:
        raise InputError(Problem("A budget is a sum of 0 or more.", "budget"))
    if budget != analysis.budget:
        analysis.budget = budget
        activity.record_saving(analysis.study_id, analysis, f"the analysis “{analysis}”", ["budget"])
        analysis.save(update_fields=["budget"])
        revise(analysis)


def effects_in_words(analysis: Analysis) -> list[tuple[Measure, list[str]]]:
    found = list(analysis.measures.all())
    known = levers_of(analysis).of(analysis.parsed) if found else {}

    def told(effect: Effect) -> str:
        what = known[effect.key].title if effect.key in known else f"{effect.subject} (no longer in the model)"
        return f"{what} × {number(effect.scale or 0)}" if effect.set is None else f"{what} set to {number(effect.set)}"

    return [(measure, [told(Effect.parse(effect)) for effect in measure.effects]) for measure in found]
