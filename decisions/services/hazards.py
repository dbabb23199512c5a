"""The hazard register. A hazard is assessed afresh from its sources' current results whenever it is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.db.models import Max, QuerySet

from analysis.kinds.base import Figure
from analysis.models import Analysis, Run
from analysis.services.analyses import outlines, with_state
from decisions.methods.frequency import UNITS, Chain, Step, Term, check_unit, per_year, total
from decisions.methods.matrix import EXAMPLE, RISKS, ROUNDING, SEVERITIES, Matrix
from decisions.models import Change, Hazard, RiskMatrix
from elicitation.errors import InputError, Problem
from elicitation.methods.differences import summary
from elicitation.models import Study
from elicitation.services import activity
from elicitation.services.consistency import locked
from elicitation.services.validation import validate
from elicitation.wording import listing, number

MOST_HAZARDS = 500


@dataclass
class Assessment:
    hazard: Hazard
    matrix: Matrix
    sources: list[Analysis]
    steps: list[Step] = field(default_factory=list)
    frequency: float | None = None  # a year
    problem: str = ""  # why it has none
    caveats: list[str] = field(default_factory=list)

    @property
    def band(self) -> int | None:
        return None if self.frequency is None else self.matrix.place(self.frequency)

    @property
    def band_name(self) -> str:
        return "" if self.band is None else self.matrix.bands[self.band].name

    @property
    def risk(self) -> str:
        severities: tuple[str, ...] = SEVERITIES
        return "" if self.band is None else self.matrix.bands[self.band].risks[severities.index(self.hazard.severity)]

    @property
    def shown(self) -> str:
        return per_year(self.frequency)

    @property
    def yearly_target(self) -> float | None:
        unit: Any = self.hazard.target_unit
        return None if self.hazard.target is None else self.hazard.target * self.hazard.parsed.in_a_year(unit)

    @property
    def shown_target(self) -> str:
        if self.hazard.target is None:
            return ""
        stated = f" ({number(self.hazard.target)} {UNITS[self.hazard.target_unit]})"
        return per_year(self.yearly_target) + stated * (self.hazard.target_unit != "year")

    @property
    def over_target(self) -> bool:
        return self.yearly_target is not None and (self.frequency or 0) > self.yearly_target * (1 + ROUNDING)

    @property
    def out_of_date(self) -> bool:
        return any(source.outdated_by for source in self.sources)

    @property
    def doubts(self) -> list[str]:
        """What must be said beside the frequency."""
        failed = any(getattr(source, "last_status", "") == Run.Status.FAILED for source in self.sources)
        return [
            *["out of date"] * self.out_of_date,
            *["a source's last run failed"] * failed,
            *dict.fromkeys(self.caveats),
        ]

    @property
    def is_closed(self) -> bool:
        return self.hazard.status == Hazard.Status.CLOSED

    @property
    def urgency(self) -> tuple[bool, int, float]:
        """Sorts the worst first, after those whose risk nobody knows."""
        ranks: tuple[str, ...] = (*RISKS, "")
        return self.is_closed, -ranks.index(self.risk), -(self.frequency or 0)


def is_uncalibrated(study: Study) -> bool:
    """Whether it still uses the example matrix."""
    return not hasattr(study, "risk_matrix")


def matrix_of(study: Study) -> Matrix:
    return EXAMPLE if is_uncalibrated(study) else study.risk_matrix.parsed


def _figure(analysis: Analysis | None, key: str) -> Figure:
    if not analysis:
        raise InputError("Its analysis is not in this study. It may have been deleted.")
    if not (run := analysis.current_run):
        raise InputError(f"“{analysis}” has no result yet.")
    if key not in (figures := run.figures or {}):
        others = f" It has {listing(f'“{name}”' for name in figures)}." * bool(figures)
        raise InputError(f"The result of “{analysis}” has no figure “{key}”.{others}")
    about = ", ".join(filter(None, [str(run), figures[key]["caveat"]]))
    return figures[key] | {"title": f"{analysis}: {figures[key]['title']} ({about})"}


def _assess(hazard: Hazard, analyses: Mapping[int, Analysis]) -> Assessment:
    named = (analyses.get(term.analysis or 0) for term in hazard.parsed.terms.values())
    own = {analysis.pk: analysis for analysis in named if analysis and analysis.study_id == hazard.study_id}
    found = Assessment(hazard, matrix_of(hazard.study), list(own.values()))

    def look_up(term: Term) -> Figure:
        figure = _figure(own.get(term.analysis or 0), term.figure)
        found.caveats += filter(None, [figure["caveat"]])
        return figure

    try:
        found.steps = hazard.parsed.working(look_up)
        found.frequency = total(found.steps)
    except InputError as error:
        found.problem = error.problems[0].message
    return found


def assess(hazards: QuerySet[Hazard]) -> list[Assessment]:
    """The most urgent first, in two queries."""
    analyses = {analysis.pk: analysis for analysis in with_state().filter(study__in=hazards.values("study"))}
    found = [_assess(hazard, analyses) for hazard in hazards.select_related("study__risk_matrix")]
    return sorted(found, key=lambda each: each.urgency)


def assess_one(hazard: Hazard) -> Assessment:
    return assess(Hazard.objects.filter(pk=hazard.pk))[0]


def note_changes(study_id: int, **which: object) -> list[Change]:
    """Records each hazard, or each that `which` selects, whose frequency or risk is no longer the one last recorded."""
    locked(Study.objects.all()).get(pk=study_id)  # two results at once must not both record a move
    hazards = Hazard.objects.filter(study=study_id, **which)
    latest = hazards.annotate(last=Max("changes")).values("last")
    recorded = {each.hazard_id: (each.frequency, each.risk) for each in Change.objects.filter(pk__in=latest)}
    return Change.objects.bulk_create(
        Change(hazard=now.hazard, frequency=now.shown, risk=now.risk, frequency_before=last[0], risk_before=last[1])
        for now in assess(hazards)
        if (last := recorded.get(now.hazard.pk, ("", ""))) != (now.shown, now.risk)
    )


def _check_source(study: Study, term: Term) -> None:
    analysis = outlines().filter(study=study, pk=term.analysis or 0).first()
    if not analysis or analysis.current_run:  # one that is still being computed is checked when it is read
        check_unit(getattr(term, "unit", None), _figure(analysis, term.figure)["yearly"])


@transaction.atomic
def save_hazard(hazard: Hazard) -> None:
    hazard.parsed = chain = Chain.parse(hazard.chain)
    hazard.chain = chain.dump()
    validate(hazard)
    for place, term in chain.terms.items():
        try:
            if term.analysis is not None:
                _check_source(hazard.study, term)
        except InputError as error:
            raise InputError(Problem(str(error), place)) from None
    check_target(hazard)
    if not hazard.pk and hazard.study.hazards.count() >= MOST_HAZARDS:
        raise InputError(f"A study has at most {MOST_HAZARDS} hazards.")
    fields = ("name", "description", "owner", "severity", "status", "target", "target_unit", "chain")
    activity.record_saving(hazard.study_id, hazard, f"the hazard “{hazard}”", fields)
    hazard.save()
    note_changes(hazard.study_id, pk=hazard.pk)


def check_target(hazard: Hazard) -> None:
    if hazard.target is not None:
        if not 0 <= hazard.target <= 1e12:
            raise InputError(Problem("A target is a frequency from 0 to 10¹².", "target"))
        hazard.parsed.in_a_year(hazard.target_unit)  # type: ignore[arg-type]


@transaction.atomic
def delete_hazard(hazard: Hazard) -> None:
    activity.record(hazard.study_id, f"deleted the hazard “{hazard}”")
    hazard.delete()


@transaction.atomic
def save_matrix(study: Study, definition: object) -> None:
    before, after = matrix_of(study).dump(), Matrix.parse(definition).dump()
    activity.record(study.pk, f"set the risk matrix: {summary(before, after) or 'as it was'}")
    study.risk_matrix = RiskMatrix.objects.update_or_create(study=study, defaults={"definition": after})[0]
    note_changes(study.pk)
