"""The example studies, with their hazards."""

from django.contrib.auth.models import User
from django.db import transaction

from analysis.kinds import kind_named
from analysis.services import examples
from decisions.models import Hazard
from decisions.services.hazards import save_hazard
from elicitation.methods.documents import Json
from elicitation.models import Study

MADE_UP = "Example data: the severity, the target and any exposure or typed value are made up."


@transaction.atomic
def add_examples(user: User) -> list[Study]:
    studies = examples.add_examples(user)
    by_name = {study.name: study for study in studies}
    if yard := by_name.get(kind_named("fault-tree").example.study):
        tree = {"analysis": yard.analyses.get(kind="fault-tree").pk, "unit": "year"}
        _add(yard, "Derailment at the turnout", "marginal", 0.05, {"causes": [tree]})
        typed = {"value": 2e-7, "unit": "train", "source": "A made-up figure"}
        _add(yard, "Shunter struck by a wagon", "critical", 0.01, {"causes": [typed], "exposure": {"train": 12_000}})
    if line := by_name.get(kind_named("rail-breaks").example.study):
        causes = [{"analysis": each.pk, "figure": "mean", "unit": "train"} for each in line.analyses.all()]
        intrusion = examples.add_analysis(line, "intrusion", user)
        there = {"value": 0.002, "source": "A train is passing on the adjacent track (made up)"}
        chain = {"causes": causes, "conditions": [{"analysis": intrusion.pk}, there], "exposure": {"train": 3_000}}
        _add(line, "Collision with derailed wagons", "catastrophic", 1e-3, chain)
    return studies


def _add(study: Study, name: str, severity: str, target: float, chain: Json) -> None:
    details = {"description": MADE_UP, "owner": "Infrastructure", "severity": severity, "target": target}
    save_hazard(Hazard(study=study, name=name, chain=chain, **details))
