"""The best set among 15 measures on the yard, and the portfolio of 200 studies, both on a real site."""

import random
import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.measure import signed_in
from tests.live import Site, wait_for

PORTFOLIO = """
from analysis.services.analyses import create_analysis
from decisions.services.hazards import save_hazard
from django.db import transaction
from elicitation.services import experts, rounds, studies
user, run = User.objects.get(), Analysis.objects.get(pk=1).current_run
with transaction.atomic():
    for n in range(200):
        study = studies.create_study(Study(name=f"Yard {n}"), user)
        analysis = create_analysis(Analysis(study=study, kind="fault-tree", name="Derailment"), from_example=True)
        run.pk, run.analysis = None, analysis
        run.save()
        Analysis.objects.filter(pk=analysis.pk).update(current_run=run)
        experts.save_expert(Expert(study=study))
        rounds.open_round(study)
        for k, severity in enumerate(("marginal", "critical", "catastrophic", "marginal", "critical")):
            chance = {"value": 0.1**k, "source": "Example"}
            chain = {"causes": [{"analysis": analysis.pk, "unit": "year"}], "conditions": [chance]}
            save_hazard(Hazard(study=study, name=f"Hazard {k}", severity=severity, target=0.01, chain=chain))
"""


def best_set(site: Site) -> None:
    token, rng = site.token(), random.Random(1)
    for n in range(15 - site.call(token, "measures/?analysis=1")["count"]):
        effects = [{"subject": f"X{k}", "scale": rng.uniform(0.1, 0.9)} for k in rng.sample(range(1, 29), 3)]
        site.call(token, "measures/", {"analysis": 1, "name": f"M{n}", "cost": rng.randint(1, 99), "effects": effects})
    site.call(token, "analyses/1/", {"budget": None}, "PATCH")  # so that every set must be tried
    wait_for(lambda: not site.call(token, "analyses/1/")["outdated_by"])
    start = time.perf_counter()
    found = site.ended(token, site.call(token, "analyses/1/runs/", {})["id"])["result"]["measures"]
    print(f"A whole run with 15 measures: {time.perf_counter() - start:.2f} s, {found['sets_tried']:,} sets tried")


def portfolio(site: Site) -> None:
    site.railrisk("shell", "-c", PORTFOLIO)
    read, seconds = signed_in(site), []
    for _ in range(20):
        start = time.perf_counter()
        assert "List all 1003" in read("/")
        seconds.append(time.perf_counter() - start)
    print(
        f"Portfolio, 200 studies, 1,000 hazards: median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder), "--demo") as site:
        best_set(site)
        portfolio(site)
