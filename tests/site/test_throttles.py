import pytest
from django.test import Client


def test_sign_in_is_throttled_by_address_and_name(manager):
    def sign_in(password, name="manager", address="10.0.0.1"):
        return Client(REMOTE_ADDR=address).post("/sign-in/", {"username": name, "password": password})

    assert [sign_in("a long password").status_code for _ in range(12)] == [302] * 12
    assert [sign_in("wrong").status_code for _ in range(11)] == [200] * 10 + [429]
    assert "Try again in 60 minutes" in sign_in("a long password", " Manager").text
    assert sign_in("a long password", address="10.0.0.2").status_code == 302


def test_a_forwarded_address_counts_only_behind_a_proxy(manager):
    tries = [Client(HTTP_X_FORWARDED_FOR=f"10.0.0.{n}").post("/sign-in/", {"username": "manager"}) for n in range(11)]
    assert tries[-1].status_code == 429


def test_password_resets_are_throttled(manager, client, mailoutbox):
    codes = [client.post("/password/reset/", {"email": manager.email}).status_code for _ in range(6)]
    assert (codes, len(mailoutbox)) == ([302] * 5 + [429], 5)


@pytest.mark.parametrize("by_page", [True, False])
def test_guessing_links_is_throttled(invitations, by_page):
    def follow(token, address="10.0.0.1"):
        client = Client(REMOTE_ADDR=address, headers={"Authorization": f"Bearer {token}"})
        return client.get(f"/rate/{token}/" if by_page else "/api/v1/respond/").status_code

    assert [follow(f"1-{n:040x}") for n in range(31)] == [404 if by_page else 401] * 30 + [429]
    assert (follow(invitations[0].token), follow(invitations[0].token, "10.0.0.2")) == (429, 200)
