import re

from django.contrib.auth.models import User
from django.core import mail
from rest_framework.test import APIClient

from elicitation.models import ApiToken

NEW = {"new_password1": "another long one", "new_password2": "another long one"}


def choose_password(client, link):
    client.post(client.get(link).url, NEW)


def test_an_empty_site_offers_a_first_account_once(client, db):
    assert client.get("/", follow=True).redirect_chain[-1][0] == "/welcome/"
    for name in ("first", "second"):
        client.post("/welcome/", {"username": name, "password1": "a long password", "password2": "a long password"})
    assert [user.username for user in User.objects.all()] == ["first"]
    assert client.get("/").status_code == 200


def test_a_password_can_be_changed(pages, client):
    assert "is saved" in pages.post("/password/change/", {"old_password": "a long password", **NEW}, follow=True).text
    assert client.login(username="manager", password="another long one")


def test_a_password_can_be_reset_by_mail(client, manager):
    assert client.post("/password/reset/", {"email": manager.email}, follow=True).status_code == 200
    choose_password(client, re.search(r"http\S+", mail.outbox[0].body)[0])
    assert client.login(username="manager", password="another long one")


def test_a_token_is_shown_once_stored_hashed_and_revocable(pages):
    token = pages.post("/account/", {"action": "token", "name": "Script"}).context["token"]
    api = APIClient(headers={"Authorization": f"Bearer {token}"})
    assert api.get("/api/v1/studies/").status_code == 200
    assert token not in pages.get("/account/").text + str(list(ApiToken.objects.values()))
    pages.post(f"/account/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert api.get("/api/v1/studies/").status_code == 401


def test_a_new_member_gets_an_account_and_a_link_to_choose_a_password(pages, client, study):
    member = {"action": "member", "username": "new", "role": "viewer"}
    assert "There is no account" in pages.post(f"/studies/{study.pk}/settings/", member).text
    choose_password(
        client, pages.post(f"/studies/{study.pk}/settings/", member | {"email": "n@example.org"}).context["link"]
    )
    assert client.login(username="new", password="another long one")
    assert client.get(study.get_absolute_url()).status_code == 200


def test_adding_an_existing_account_gives_no_way_into_it(api, study):
    User.objects.create_user("colleague", "c@example.org")
    added = api.post("/api/v1/members/", {"study": study.pk, "username": "colleague", "email": "c@example.org"})
    assert (added.status_code, added.data["password_link"]) == (201, "")


def test_a_study_keeps_a_manager(api, study):
    path = f"/api/v1/members/{study.memberships.get().pk}/"
    assert all("only manager" in response.text for response in (api.delete(path), api.patch(path, {"role": "viewer"})))
