import html
import math
import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.models import Analysis
from analysis.services.analyses import delete_analysis, save_model
from decisions.methods.matrix import EXAMPLE
from decisions.models import Alert, Hazard
from decisions.services import alerts
from decisions.services.examples import add_examples
from decisions.services.hazards import assess_one, save_hazard, save_matrix
from elicitation.models import Study
from elicitation.services.studies import create_study
from tests.support import form_values

RATE = -math.log(0.99 * 0.98)


@pytest.fixture
def assessment(api):
    return lambda hazard: api.get(f"/api/v1/hazards/{hazard}/").json()["assessment"]


def test_a_hazard_follows_its_source(known, work, hazard_of, assessment, pages):
    hazard = hazard_of(analysis := known(), target=0.02)
    assert "no result yet" in assessment(hazard)["problem"]
    work()
    found = assessment(hazard)
    assert found["per_year"] == pytest.approx(RATE)
    assert [found[key] for key in ("band", "risk", "over_target", "out_of_date")] == ["Rare", "tolerable", True, False]

    save_model(analysis, analysis.model | {"evidence": {"A": False}}, analysis.version)
    assert assessment(hazard)["out_of_date"]
    assert "Derailment (out of date)" in pages.get("/").text

    delete_analysis(analysis, set_aside=True)
    assert (assessment(hazard)["per_year"], assessment(hazard)["risk"]) == (None, "")
    assert "may have been deleted" in pages.get("/").text


def test_a_source_that_stops_being_yearly_gives_no_number(known, work, hazard_of, assessment, api):
    hazard = hazard_of(analysis := known())
    save_model(analysis, analysis.model | {"mission_time": 100}, analysis.version)
    api.post(f"/api/v1/analyses/{analysis.pk}/runs/")
    work()
    assert "Mismatched units" in assessment(hazard)["problem"]


def test_a_target_converts_through_the_exposure_too(study, api):
    chain = {"causes": [{"value": 0.02, "unit": "year", "source": "Records"}]}
    body = {"study": study.pk, "name": "n", "severity": "critical", "chain": chain, "target_unit": "train"}
    assert "exposure.train" in api.post("/api/v1/hazards/", body | {"target": 1e-6}).json()
    chain["exposure"] = {"train": 10_000}
    over = [
        api.post("/api/v1/hazards/", body | {"target": t}).json()["assessment"]["over_target"] for t in (1e-6, 2e-6)
    ]
    assert over == [True, False]


def test_the_example_chain_is_the_product_of_its_results(manager, work, shared_simulations):
    add_examples(manager)
    work()
    hazard = Hazard.objects.get(severity="catastrophic")
    breaks, quality, intrusion = (each.current_run.result for each in Analysis.objects.filter(study=hazard.study))
    derailment = breaks["derailment"]["mean"]["mean"] + quality["derailment"]["mean"]["mean"]
    assert assess_one(hazard).frequency == pytest.approx(derailment * 3_000 * intrusion["probability"] * 0.002)


def test_the_form_builds_a_chain_and_shows_an_error_in_its_own_row(known, work, study, pages):
    analysis, _ = known(), work()
    address = f"/studies/{study.pk}/hazards/new/"
    typed = form_values(pages.get(address).context["form"]) | {"name": "Collision", "severity": "critical"}
    typed |= {"causes.1.analysis": f"{analysis.pk} probability", "causes.1.unit": "train", "exposure.train": "10"}
    typed |= {"conditions.0.value": "0,5", "conditions.0.source": "Timetable"}
    assert "Mismatched units" in pages.post(address, typed).context["form"].errors["causes.1.analysis"][0]
    assert pages.post(address, typed | {"causes.1.unit": "year"}).status_code == 302
    hazard = Hazard.objects.get()
    assert assess_one(hazard).frequency == pytest.approx(RATE / 2)

    address = f"/hazards/{hazard.pk}/edit/"
    assert pages.post(address, form_values(pages.get(address).context["form"])).status_code == 302
    assert Hazard.objects.get().chain == hazard.chain


def test_a_study_sets_its_own_matrix(known, work, study, hazard_of, assessment, pages, api):
    hazard, _ = hazard_of(known()), work()
    address = f"/studies/{study.pk}/matrix/"
    assert "are an example" in pages.get(f"/studies/{study.pk}/hazards/").text
    pages.post(address, form_values(pages.get(address).context["form"]) | {"bands.2.least": "0.02"})
    assert assessment(hazard)["risk"] == "undesirable"
    assert "are an example" not in pages.get(f"/studies/{study.pk}/hazards/").text
    assert api.put(f"/api/v1{address}", EXAMPLE.dump()).json()["is_example"] is False
    assert assessment(hazard)["risk"] == "tolerable"


def test_the_portfolio_takes_as_many_queries_for_many_studies_as_for_one(known, work, hazard_of, manager, pages):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert pages.get("/").status_code == 200
        return len(made)

    hazard_of(known()), work(), queries()
    one = queries()
    for n in range(25):
        other = create_study(Study(name=f"Study {n}"), manager)
        chain = {"causes": [{"value": n, "unit": "year", "source": "Records"}]}
        save_hazard(Hazard(study=other, name="h", severity="critical", target=1, chain=chain))
    strict = EXAMPLE.dump()
    strict["bands"][0]["least"] = 5
    save_matrix(other, strict)
    assert queries() == one
    assert "differs by study" in pages.get("/").text
    assert len(pages.get("/hazards/?show=over").context["page"]) == 23


def test_a_crowded_cell_leads_to_the_hazards_that_it_counts(study, manager, pages):
    def listed_from(address):
        more, link = re.search(r'href="([^"]+)">and (\d+) more', pages.get(address).text).group(2, 1)
        return int(more), len(pages.get(html.unescape(link)).context["page"])

    chain = {"causes": [{"value": 1, "unit": "year", "source": "Records"}]}
    for owner in [study] * 5 + [create_study(Study(name="South yard"), manager)] * 2:
        save_hazard(Hazard(study=owner, name="h", severity="critical", chain=chain))
    assert listed_from(f"/studies/{study.pk}/hazards/") == (2, 5)
    assert listed_from("/") == (4, 7)


def test_crossing_a_level_mails_each_manager_once(
    known, work, hazard_of, viewer, api, settings, mailoutbox, monkeypatch
):
    def post(key, type_):
        api.post("/api/v1/observations/", {"analysis": analysis.pk, "event": "A", "type": type_, "key": key})
        work()

    hazard_of(analysis := known()), work()
    settings.EMAIL_HOST = "localhost"
    post("first", "present"), post("first", "present"), post("second", "present")
    with monkeypatch.context() as patch:
        patch.setattr(alerts.mail, "send", lambda *_: "Refused")
        alerts.send_waiting()
    Alert.objects.update(claimed_at=Alert.objects.get().claimed_at - timedelta(minutes=1))
    alerts.send_waiting(), alerts.send_waiting()
    (mail,) = mailoutbox
    assert mail.to == ["manager@example.org"]
    assert "from high to very high" in mail.body
    assert "from tolerable to intolerable" in mail.body
    post("third", "cleared"), alerts.send_waiting()
    assert "from intolerable to tolerable" in mailoutbox[1].body


def test_a_hazard_says_what_its_figure_rests_on(known, work, hazard_of, assessment):
    hazard, _ = hazard_of(known(evidence={"A": False})), work()
    assert assessment(hazard)["doubts"] == ["given evidence"]


def test_an_observation_that_the_model_cannot_explain_is_told_once(known, work, hazard_of, assessment, api, settings):
    hazard = hazard_of(analysis := known(events={"A": {"probability": 0}, "B": {"probability": 0.001}}))
    work()
    settings.EMAIL_HOST = "localhost"
    for key in "12":
        api.post("/api/v1/observations/", {"analysis": analysis.pk, "event": "A", "type": "present", "key": key})
        work()
    assert "can no longer be computed" in Alert.objects.get().text
    assert assessment(hazard)["doubts"] == ["out of date", "a source's last run failed"]
