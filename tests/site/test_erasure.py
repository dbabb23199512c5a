import io
import json
import re
from itertools import product

import pytest
from django.apps import apps

from analysis.models import Run
from analysis.services.runs import repeat_run, start_run
from decisions.models import Hazard
from decisions.services.hazards import save_hazard
from elicitation.methods.panel import Panel
from elicitation.models import Answer, Expert
from elicitation.services import answers
from elicitation.services.erasure import erase_expert
from elicitation.services.experts import save_expert
from elicitation.signals import announce_answered

DETAILS = {"name": "Given Surname", "email": "given@example.org", "age": 57.125, "service_years": 31.375}


def everything():
    return json.dumps([list(model.objects.values()) for model in apps.get_models()], default=str)


@pytest.mark.parametrize("kind", ["fault-tree", "fmea", "calibration"])
def test_an_expert_is_erased_everywhere_and_the_results_stay(example, work, api, manager, kind):
    analysis = example(kind)
    study = analysis.study
    expert = Expert.objects.filter(answers__isnull=False).first()
    Answer.objects.filter(expert=expert).update(reason="I, Given Surname, have seen it.")
    for code in ("GSurname", "Surname G."):
        vars(expert).update(DETAILS, code=code)
        save_expert(expert)
        announce_answered(study), work()
    before = {each.pk: each.current_run.headline["figure"] for each in study.analyses.all()}
    assert "GSurname" in everything()

    code = api.post(f"/api/v1/experts/{expert.pk}/erase/").json()["code"]
    assert not re.search(r"Surname|given@|\b57\.125\b|\b31\.375\b", everything())
    assert f"I, {code}, have seen it." in everything()
    for each in study.analyses.all():
        erased = Run.objects.get(pk=each.current_run_id)
        assert erased.headline["figure"] == before[each.pk]
        repeat_run(erased, manager)
        assert work().result == erased.result
        start_run(each, manager)
        assert work().result == erased.result


def test_a_code_that_is_also_a_term_leaves_the_answers_alone(invitations, rate, work):
    (expert := invitations[0].expert).code = "M"
    save_expert(expert)
    rate(invitations[0], A="M", B="L")
    run = work()
    assert erase_expert(expert) == ["M"]
    assert Run.objects.get(pk=run.pk).panel["answers"] == {"A": {"M": "M"}, "B": {"M": "L"}}


def test_a_code_never_passes_to_another_expert(invitations, api, study):
    api.patch(f"/api/v1/experts/{invitations[0].expert_id}/", {"code": "First"})
    assert "earlier runs" in api.post("/api/v1/experts/", {"study": study.pk, "code": "E1"}).json()["code"][0]
    assert api.post("/api/v1/experts/", {"study": study.pk}).json()["code"] == "E3"


def test_other_experts_profiles_and_words_are_left_alone(invitations, analysis, work, study):
    first, second = (each.expert for each in invitations)
    vars(first).update(code="A1", name="Given Surname", position="Worker")
    second.position = "Engineer"
    save_expert(first), save_expert(second)
    for code in ("Engineer", "I"):
        first.code = code
        save_expert(first)
        for invitation, question in product(invitations, analysis.questionnaire.questions.all()):
            answers.save_answer(invitation, question, "M", "I agree with GIVEN SURNAME.")
            answers.submit(invitation)
        work()
    chain = {"causes": [{"value": 1, "unit": "year", "source": "Given Surname's judgement"}]}
    save_hazard(Hazard(study=study, name="h", severity="critical", chain=chain))
    erase_expert(first)
    assert "surname" not in everything().lower()
    for run in Run.objects.all():
        assert Panel.parse(run.panel).experts[1].position == "Engineer"
        assert run.panel["reasons"]["A"] == dict.fromkeys(("E3", "E2"), "I agree with E3.")


def test_a_name_is_no_code_and_a_code_that_is_one_stays_out_of_a_report(invitations, rate, work, study, api):
    sheet = io.BytesIO(b"Name,Position\nSecond Surname,Engineer\n")
    api.post(f"/api/v1/studies/{study.pk}/experts/", {"file": sheet}, format="multipart")
    assert Expert.objects.get(name="Second Surname").code == "E3"
    api.patch(f"/api/v1/experts/{invitations[0].expert_id}/", {"code": "First Surname"})
    rate(invitations[0], A="M", B="L"), work()
    assert "Surname" not in api.get(f"/api/v1/studies/{study.pk}/report/html/").text
