"""Every route, tried by everyone who should not get in. A route without a rule here fails."""

import re

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.urls import URLResolver, get_resolver

from analysis.models import Measure, Observation
from analysis.services.measures import save_measure
from analysis.services.observations import observe
from decisions.models import Hazard
from decisions.services.hazards import save_hazard
from elicitation.models import Answer, Question

OPEN = {
    "healthz", "schema", "api_docs", "first_account", "login", "logout", "password_reset", "password_reset_done",
    "password_reset_confirm", "password_saved",
}  # fmt: skip
BY_LINK = {"rate", "review", "respond", "respond-answers", "respond-submit"}
OWN = {
    "home",
    "examples",
    "method",
    "account",
    "revoke_token",
    "password_change",
    "new_study",
    "all_hazards",
    "import_study",
    "study-import",
}
MEMBERS_READ = {
    "study", "dashboard", "status", "editor", "history", "run", "block", "download",
    "study-detail", "membership-detail", "scale-detail", "question-detail", "round-detail", "analysis-detail",
    "run-detail", "run-table", "analysis_export", "analysis-export", "export_model", "analysis-file",
    "measures", "observations", "comparison", "run-compare", "measure-detail", "observation-detail",
    "hazards", "hazard", "record", "report", "hazard-detail", "study-matrix", "study-report",
}  # fmt: skip
MANAGERS = {
    "study_settings", "delete_study", "change_member", "panel", "new_expert", "edit_expert", "delete_expert",
    "expert_answers", "new_scale", "edit_scale", "delete_scale", "rounds", "close_round", "send_invitations",
    "change_invitation", "new_analysis", "analysis_settings", "change_run",
    "study-weights", "expert-detail", "round-close", "invitation-detail", "invitation-send", "invitation-revoke",
    "invitation-reissue", "answer-detail", "analysis-start", "run-frozen", "run-cancel", "run-repeat",
    "import_experts", "export_experts", "import_questionnaire", "download_questionnaire", "analysis_table",
    "study-import-experts", "study-export-experts", "expert-blank-questionnaire", "expert-filled-questionnaire",
    "analysis-upload", "import_model", "convert", "analysis-files", "analysis-convert",
    "consensus", "reasons", "hide_reason", "narrow", "study-consensus", "round-deadline", "answer-hide",
    "analysis-narrow", "new_measure", "edit_measure", "withdraw_observation", "new_hazard", "edit_hazard", "matrix",
    "erase_expert", "expert-erase", "export_study", "study-export",
}  # fmt: skip
LISTS_FOR_MEMBERS = {
    f"{name}-list"
    for name in (
        "study",
        "membership",
        "scale",
        "question",
        "round",
        "analysis",
        "run",
        "measure",
        "observation",
        "hazard",
    )
}
LISTS_FOR_MANAGERS = {f"{name}-list" for name in ("expert", "invitation", "answer", "activity")}
METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")


def routes(resolver=None, prefix="/"):
    for entry in (resolver or get_resolver()).url_patterns:
        path = prefix + str(entry.pattern).strip("^$")
        yield from routes(entry, path) if isinstance(entry, URLResolver) else [(entry.name, path)]


ROUTES = dict(routes())


@pytest.fixture
def ids(study, analysis, invitations, rate, work):
    rate(invitations[0], A="M", B="M")
    save_measure(measure := Measure(analysis=analysis, name="m", cost=1, effects=[{"subject": "A", "scale": 0.5}]))
    observe(analysis, [seen := Observation(analysis=analysis, event="A", type="cleared", key="k")])
    chain = {"causes": [{"analysis": analysis.pk, "unit": "year"}]}
    save_hazard(hazard := Hazard(study=study, name="h", severity="critical", chain=chain))
    rows = {
        "measures": measure,
        "observations": seen,
        "hazards": hazard,
        "studies": study,
        "analyses": analysis,
        "runs": work(),
        "members": study.memberships.first(),
        "experts": invitations[0].expert,
        "scales": study.scales.first(),
        "rounds": invitations[0].round,
        "invitations": invitations[0],
        "questions": Question.objects.first(),
        "answers": Answer.objects.first(),
    }
    return {name: row.pk for name, row in rows.items()}


def address(name, ids):
    path = re.sub(r"\(\?P<(\w+)>.*?\)|<\w+:(\w+)>", lambda found: f"{{{found[1] or found[2]}}}", ROUTES[name])
    owner = re.search(r"(\w+)/\{pk\}", path)
    compared = "?first={runs}&second={runs}&with={runs}".format(**ids) * ("compar" in name)
    return (path + compared).format(
        pk=owner and ids.get(owner[1], 1),
        key="events",
        extension="json" if name in ("export_model", "analysis-file") else "xlsx",
        slug="fault-tree",
        name="ratings",
    )


@pytest.fixture
def outsider(db):
    return User.objects.create_user("outsider")


def test_every_route_has_a_rule():
    assert set(ROUTES) == OPEN | BY_LINK | OWN | MEMBERS_READ | MANAGERS | LISTS_FOR_MEMBERS | LISTS_FOR_MANAGERS


def test_a_stranger_or_an_expert_reaches_nothing_of_a_member_s(ids, invitations):
    for client in (Client(), Client(headers={"Authorization": f"Bearer {invitations[0].token}"})):
        for name in set(ROUTES) - OPEN - BY_LINK:
            for method in METHODS:
                response = client.generic(method, address(name, ids))
                assert response.status_code == 401 or response.url.startswith("/sign-in/"), (name, method)


def test_to_the_manager_of_another_study_this_one_does_not_exist(ids, outsider, pages_of):
    client = pages_of(outsider)
    for name in MEMBERS_READ | MANAGERS:
        for method in METHODS:
            assert client.generic(method, address(name, ids)).status_code in (404, 405), (name, method)
    for name in LISTS_FOR_MEMBERS | LISTS_FOR_MANAGERS:
        assert client.get(address(name, ids)).json()["results"] == []


def test_a_viewer_reads_results_and_changes_nothing(ids, viewer, pages_of):
    client = pages_of(viewer)
    for name in MEMBERS_READ | MANAGERS:
        for method in METHODS:
            allowed = (200,) if method == "GET" and name in MEMBERS_READ else (403, 404, 405)
            assert client.generic(method, address(name, ids)).status_code in allowed, (name, method)
    for name in LISTS_FOR_MEMBERS | LISTS_FOR_MANAGERS:
        assert bool(client.get(address(name, ids)).json()["results"]) == (name in LISTS_FOR_MEMBERS)


def test_a_manager_reaches_all_of_it(ids, pages):
    for name in MEMBERS_READ | MANAGERS:
        assert pages.get(address(name, ids)).status_code in (200, 302, 405), name


def test_an_id_in_a_body_is_checked_like_one_in_an_address(ids, viewer, outsider, api_of):
    body = {"study": ids["studies"], "expert": ids["experts"], "question": ids["questions"], "value": "H"}
    body |= {"name": "n", "kind": "fault-tree", "username": "outsider", "definition": {}}
    body |= {"analysis": ids["analyses"], "cost": 1, "effects": [], "event": "A", "type": "present", "key": "new"}
    body |= {"severity": "critical", "chain": {}}
    for user in (viewer, outsider):
        for path in (
            "members",
            "experts",
            "scales",
            "rounds",
            "answers",
            "analyses",
            "measures",
            "observations",
            "hazards",
        ):
            response = api_of(user).post(f"/api/v1/{path}/", body)
            assert response.status_code == 403 or "does not exist" in response.text, (user, path)


def test_a_link_answers_only_its_own_study_s_questions(ids, invitations, example):
    foreign = example("fault-tree").questionnaire.questions.first()
    client = Client(headers={"Authorization": f"Bearer {invitations[0].token}"})
    response = client.post("/api/v1/respond/answers/", {"question": foreign.pk, "value": "M"}, "application/json")
    assert response.status_code == 400


def test_a_hazard_takes_no_figure_from_another_study(ids, outsider, api_of):
    api = api_of(outsider)
    own = api.post("/api/v1/studies/", {"name": "Mine"}).json()["id"]
    chain = {"causes": [{"analysis": ids["analyses"], "unit": "year"}]}
    response = api.post("/api/v1/hazards/", {"study": own, "name": "h", "severity": "critical", "chain": chain})
    assert "not in this study" in response.json()["causes.0"][0]


def test_nothing_that_an_outsider_may_open_tells_of_the_study(ids, outsider, pages_of):
    for name in OWN:
        assert "North yard" not in pages_of(outsider).get(address(name, ids)).text, name
