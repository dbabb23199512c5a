import math
import random
from itertools import product

import numpy as np
import pytest

from analysis.kinds import kind_named
from analysis.methods.measures import Appraisal, Lever, Proposal, Trial
from analysis.models import Analysis
from analysis.services.analyses import create_analysis, save_model
from tests.support import CASES, form_values, json_of


@pytest.fixture
def propose(api):
    def propose(analysis, name, cost, *effects, **more):
        body = {"analysis": analysis.pk, "name": name, "cost": cost, "effects": effects} | more
        return api.post("/api/v1/measures/", body)

    return propose


def test_overlapping_measures_are_tried_together(known, propose, work, api):
    analysis = known()
    halve = propose(analysis, "Halve B", 10, {"subject": "B", "scale": 0.5}, planned=True).json()["id"]
    propose(analysis, "Halve B again", 10, {"subject": "B", "scale": 0.5}, planned=True)
    cure = propose(analysis, "Cure A", 12, {"subject": "A", "set": 0}).json()["id"]
    api.patch(f"/api/v1/analyses/{analysis.pk}/", {"budget": 22})
    result = work().result
    found = result["measures"]
    assert found["before"] == result["probability"] == pytest.approx(1 - 0.99 * 0.98)
    assert [each["risk"] for each in found["each"]] == pytest.approx([1 - 0.99**2, 1 - 0.99**2, 0.02])
    assert found["plan"]["risk"] == pytest.approx(1 - 0.99 * 0.995)
    assert (found["best"]["risk"], found["best"]["cost"], found["exhaustive"]) == (pytest.approx(0.01), 22, True)
    assert found["best"]["measures"] == [halve, cure]
    assert Analysis.objects.get().model == analysis.model


def random_case(seed, n):
    rng = random.Random(seed)
    values = {name: rng.uniform(0.01, 0.3) for name in "abcdef"}
    effects = [{name: rng.uniform(0, 1.2) for name in rng.sample("abcdef", 2)} for _ in range(n)]
    return values, effects, [rng.randint(1, 20) for _ in range(n)]


def either(p):
    return 1 - (1 - p["a"] * p["b"]) * (1 - p["c"]) * (1 - p["d"] * p["e"] * p["f"])


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("most", [10_000, 60])
def test_the_best_set_against_enumeration(seed, most):
    values, effects, costs = random_case(seed, 9)
    risks = [
        either(
            {k: p * math.prod(e.get(k, 1) for e, on in zip(effects, ons, strict=True) if on) for k, p in values.items()}
        )
        for ons in product((0, 1), repeat=9)
        if np.dot(ons, costs) <= 45
    ]
    proposals = [
        Proposal(id=n, name="m", cost=costs[n], effects=[{"subject": k, "scale": s} for k, s in each.items()])
        for n, each in enumerate(effects)
    ]
    trial = Trial("risk", values, lambda changes, n: either(values | changes), most)
    found = Appraisal(proposals, dict.fromkeys(values, Lever("")), trial).result(45)
    assert found["exhaustive"] == (len(risks) <= most)
    assert found["best"]["cost"] <= 45
    assert found["best"]["risk"] == pytest.approx(min(risks), rel=1e-9 if found["exhaustive"] else 0.25)


def test_a_measure_on_a_noisy_link(known, propose, work):
    analysis = known(gates={"T": {"type": "noisy-or", "inputs": ["A", "B"], "links": {"A": 0.5, "B": 0.5}, "leak": 0}})
    propose(analysis, "Guard rail", 1, {"subject": "T", "aspect": "A", "set": 0.1})
    assert work().result["measures"]["each"][0]["risk"] == pytest.approx(1 - (1 - 0.001) * (1 - 0.01))


@pytest.mark.parametrize(
    ("kind", "path", "value"), [("intrusion", ("train", "speed"), 30), ("rail-breaks", ("ndt", "interval"), 4)]
)
def test_a_measure_gives_what_the_changed_model_would(study, propose, work, api, kind, path, value):
    model = kind_named(kind).example.load()[0].dump()
    if kind == "rail-breaks":
        model = json_of(CASES / "track" / "rail-breaks.json") | {"histories": 50_000}
    analysis = create_analysis(Analysis(study=study, kind=kind, name="n", model=model))
    assert (
        propose(analysis, "m", 1, {"subject": "_".join(path).removeprefix("train_"), "set": value}).status_code == 201
    )
    tried = work().result["measures"]["each"][0]
    save_model(analysis, analysis.model | {path[0]: analysis.model[path[0]] | {path[1]: value}}, analysis.version)
    api.post(f"/api/v1/analyses/{analysis.pk}/runs/")
    result = work().result
    assert tried["risk"] == pytest.approx(result["risk"]["mean"] if "risk" in result else result["probability"])
    assert tried["removed"] > 0


def test_a_better_rating_lowers_an_fmea_s_risk(example, pages, work):
    analysis = example("fmea")
    address = f"/analyses/{analysis.pk}/measures/new/"
    form = pages.get(address).context["form"]
    typed = {"name": "m", "cost": "1", "What-0": form.fields["What-0"].choices[1][0], "Value-0": "0,5"}
    assert pages.post(address, form_values(form) | typed).status_code == 302
    assert work().result["measures"]["each"][0]["removed"] > 0
    assert "What each measure buys" in pages.get(f"/analyses/{analysis.pk}/?tab=measures").text


@pytest.mark.parametrize(
    ("cost", "effect", "words"),
    [
        (1, {"subject": "Z", "scale": 0.5}, "has no “Z”"),
        (1, {"subject": "A", "set": 2}, "between 0 and 1"),
        (1, {"subject": "A"}, "either scales"),
        (-1, {"subject": "A", "scale": 0.5}, "cost"),
    ],
)
def test_a_measure_that_cannot_be_tried_is_refused(known, propose, cost, effect, words):
    response = propose(known(), "m", cost, effect)
    assert (response.status_code, words in response.text) == (400, True)


def test_a_measure_against_an_event_that_evidence_holds_is_warned_of(known, propose, work):
    propose(known(evidence={"A": True}), "Repair", 1, {"subject": "A", "set": 0})
    assert any("held by evidence" in warning for warning in work().result["warnings"])
