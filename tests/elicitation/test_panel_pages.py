import pytest

from elicitation.models import Expert
from tests.support import form_values


def scale_form(pages, path):
    return form_values(pages.get(path).context["form"])


def test_the_page_shows_how_weights_arise_and_a_criterion_can_be_dropped(pages, study):
    for position, age in (("Manager", "25"), ("Worker", "65")):
        pages.post(f"/studies/{study.pk}/experts/new/", {"position": position, "age": age})
    page = pages.post(
        f"/studies/{study.pk}/panel/",
        {"beta": "0,3", "rule": "mean", "weights": "profile", "criteria": "position"},
        follow=True,
    )
    assert [row["weight"] for row in page.context["rows"]] == pytest.approx([0.8, 0.2])
    assert "not used" in page.text
    study.refresh_from_db()
    assert (study.beta, study.rule) == (0.3, "mean")


def test_a_beta_outside_its_range_is_refused_on_the_form_and_in_the_api(pages, api, study):
    assert (
        "beta"
        in pages.post(f"/studies/{study.pk}/panel/", {"beta": "2", "rule": "mean", "weights": "profile"})
        .context["form"]
        .errors
    )
    assert list(api.patch(f"/api/v1/studies/{study.pk}/", {"beta": 2}).data) == ["beta"]


@pytest.mark.parametrize("fields", [{"code": "e1"}, {"weight_override": 0.6}, {"age": 3}])
def test_a_bad_profile_is_refused_at_its_field(api, study, fields):
    api.post("/api/v1/experts/", {"study": study.pk, "weight_override": 0.6})
    response = api.post("/api/v1/experts/", {"study": study.pk} | fields)
    assert (response.status_code, list(response.data)) == (400, list(fields))


def test_an_expert_with_answers_cannot_be_deleted(api, invitations, rate):
    rate(invitations[0], A="M")
    assert [api.delete(f"/api/v1/experts/{i.expert_id}/").status_code for i in invitations] == [400, 204]
    assert Expert.objects.count() == 1


def test_a_reworded_scale_reaches_the_expert_and_a_used_code_must_stay(pages, client, study, invitations, rate):
    rate(invitations[0], A="VL")
    path = f"/scales/{study.scales.get().pk}/"
    assert pages.post(path, scale_form(pages, path) | {"term-0-1": "Hardly ever"}).status_code == 302
    assert "Hardly ever" in client.get(invitations[1].path).text
    assert "answered with “VL”" in pages.post(path, scale_form(pages, path) | {"term-0-0": "HE"}).text
    assert "must have 0 ≤ a′" in pages.post(path, scale_form(pages, path) | {"term-0-3": "0.9"}).text


def test_a_scale_of_the_study_s_own_drives_the_result(pages, study, analysis, invitations, rate, work):
    path = f"/studies/{study.pk}/scales/new/"
    term = {f"term-7-{n}": value for n, value in enumerate(["RARE", "Rare", "", *["0.2"] * 5])}
    pages.post(path, scale_form(pages, path) | {"name": "Own"} | term)
    pages.post(f"/analyses/{analysis.pk}/model/", {"action": "settings", "version": 1, "scale": "own"})
    rate(invitations[0], A="rare", B="M")
    assert work().result["events"]["A"]["prior"] == pytest.approx(1e-4, rel=0.002)
