"""The example studies."""

from collections.abc import Sequence
from importlib import import_module

from django.contrib.auth.models import User
from django.db import transaction

from analysis.kinds import SLUGS, all_kinds, kind_named
from analysis.models import Analysis, Measure
from analysis.services.analyses import create_analysis
from analysis.services.measures import save_measure
from analysis.services.runs import start_run
from elicitation.models import Expert, Study
from elicitation.services.answers import record_ratings
from elicitation.services.experts import save_expert
from elicitation.services.studies import create_study
from elicitation.sheets.ratings import Ratings

NEWCOMER = "Newcomer"  # the expert who has yet to answer, so that a visitor can try rating


@transaction.atomic
def add_examples(user: User, kinds: Sequence[str] = SLUGS) -> list[Study]:
    """A study for each kind's example, unless the user has one of that kind."""
    present = Analysis.objects.filter(study__is_example=True, study__memberships__user=user)
    have = set(present.values_list("kind", flat=True))
    studies: dict[str, Study] = {}
    for slug, kind in all_kinds().items():
        if slug in have or slug not in kinds:
            continue
        name = kind.example.study
        if name not in studies:
            studies[name] = create_study(Study(name=name, brief=kind.example.brief, is_example=True), user)
        add_analysis(studies[name], slug, user)
    return list(studies.values())


def add_analysis(study: Study, slug: str, user: User) -> Analysis:
    """A kind's example, with its measures, its panel and their answers."""
    example = kind_named(slug).example
    model, panel = example.load()
    details = {"name": example.name, "note": example.note, "budget": example.budget}
    analysis = create_analysis(Analysis(study=study, kind=slug, model=model.dump(), **details))
    for measure in example.measures:
        save_measure(Measure(analysis=analysis, **measure))
    if not panel.answers:
        start_run(analysis, user)
        return analysis
    for profile in panel.experts:
        save_expert(Expert(study=study, **profile.dump()))
    trial = {"position": "Engineer", "service_years": 12, "education": "Master", "age": 41}
    save_expert(Expert(study=study, code=NEWCOMER, **(trial if panel.weighting.criteria else {})))
    record_ratings(analysis.questionnaire, Ratings(panel.answers), user)
    if example.sequel:
        import_module(example.sequel).build(study, user)
    return analysis
