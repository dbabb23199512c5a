import pytest
from django.core.management import call_command
from rest_framework.test import APIClient

from tests.support import two_causes


def test_a_script_does_the_whole_job(api, work):
    def post(path, expect=201, client=api, **body):
        response = client.post(f"/api/v1/{path}/", body)
        assert response.status_code == expect, response.data
        return response.data

    study = post("studies", name="Yard", beta=0.7)["id"]
    analysis = post("analyses", study=study, kind="fault-tree", name="Derailment", model=two_causes())["id"]
    expert = post("experts", study=study, position="Engineer")["id"]
    round_ = post("rounds", study=study)["id"]
    link = api.get(f"/api/v1/invitations/?round={round_}").data["results"][0]["link"]
    by_link = APIClient(headers={"Authorization": f"Bearer {link.split('/')[-2]}"})
    first, second = (question["id"] for question in by_link.get("/api/v1/respond/").data["questions"])
    post("respond/answers", 200, by_link, question=first, value="moderate")
    post("respond/submit", 204, by_link)
    post("answers", expert=expert, question=second, value="M")
    post(f"rounds/{round_}/close", 200)
    run = post(f"analyses/{analysis}/runs", 202)["id"]
    assert api.get(f"/api/v1/runs/{run}/").data["status"] == "queued"
    work()
    assert api.get(f"/api/v1/runs/{run}/").data["result"]["probability"] == pytest.approx(1 - 0.999**2)
    assert api.get(f"/api/v1/runs/{run}/input/").data["panel"]["beta"] == 0.7
    assert "Broken rail" in api.get(f"/api/v1/runs/{run}/tables/events/csv/").text
    listed = api.get("/api/v1/analyses/").data["results"][0]
    assert (listed["id"], listed["study"], listed["kind"]) == (analysis, study, "fault-tree")
    assert api.delete(f"/api/v1/analyses/{analysis}/").status_code == 400
    assert api.delete(f"/api/v1/studies/{study}/").status_code == 204


def test_a_bad_model_answers_400_with_the_place(api, analysis):
    body = {"version": 1, "model": two_causes(events={"A": {"probability": -1}, "B": {}})}
    response = api.patch(f"/api/v1/analyses/{analysis.pk}/", body)
    assert (response.status_code, list(response.data)) == (400, ["events.A.probability"])


def test_a_duplicate_id_in_the_body_is_not_quietly_dropped(api, study):
    body = f'{{"study": {study.pk}, "kind": "fault-tree", "name": "n", "model": {{"gates": {{"T": 1, "T": 2}}}}}}'
    assert "Duplicate id or key: “T”" in api.post("/api/v1/analyses/", body, content_type="application/json").text


def test_a_stale_version_answers_409(api, analysis):
    body = {"version": 1, "model": two_causes(evidence={"A": True})}
    assert [api.patch(f"/api/v1/analyses/{analysis.pk}/", body).status_code for _ in range(2)] == [200, 409]


def test_two_ids_can_swap_and_keep_their_answers(api, analysis, invitations, rate, work):
    rate(invitations[0], A="M", B="VL")
    body = {"version": 1, "model": two_causes(), "renames": {"A": "B", "B": "A"}}
    assert api.patch(f"/api/v1/analyses/{analysis.pk}/", body).status_code == 200
    assert work().result["events"]["B"]["prior"] == pytest.approx(1e-3)


def test_the_openapi_document_is_valid_and_browsable(api, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    assert "/api/v1/analyses/{id}/runs/" in api.get("/api/v1/schema/").text
    assert api.get("/api/v1/docs/").status_code == 200


def test_read_only_fields_cannot_be_written(api, study):
    key = api.patch(f"/api/v1/scales/{study.scales.get().pk}/", {"key": "other"}).data["key"]
    assert key == "likelihood"
