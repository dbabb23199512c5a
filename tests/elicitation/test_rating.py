from datetime import timedelta

import pytest
from django.core import mail
from django.utils import timezone
from rest_framework.test import APIClient

from elicitation.errors import InputError
from elicitation.models import Answer, Invitation
from elicitation.services import answers, rounds


@pytest.fixture
def answer(analysis):
    question = analysis.questionnaire.questions.first()

    def answer(token, value, **more):
        client = APIClient(headers={"Authorization": f"Bearer {token}"})
        return client.post("/api/v1/respond/answers/", {"question": question.pk, "value": value} | more)

    return answer


def test_opening_a_link_changes_nothing_and_shows_what_terms_mean(client, invitations):
    before = list(Invitation.objects.values())
    pages = [client.get(invitations[0].path) for _ in range(2)]
    assert all("1 in 1,000 a year" in page.text for page in pages)
    assert list(Invitation.objects.values()) == before


def test_every_revision_is_kept_but_a_retry_is_not_one(answer, invitations):
    for value in ("L", "H", "H", None):
        assert answer(invitations[0].token, value).status_code == 200
    assert list(Answer.objects.values_list("value", flat=True)) == ["L", "H", None]


@pytest.mark.parametrize("value", ["huge", 3.5, ["M"], True])
def test_an_unknown_term_is_refused_with_the_event(answer, invitations, value):
    response = answer(invitations[0].token, value)
    assert (response.status_code, response.data["value"][0][:3]) == (400, "A: ")


def test_an_expert_never_sees_another_s_answer(answer, client, invitations):
    answer(invitations[0].token, "H", reason="Cracks at the heel")
    own, other = (invitation.path for invitation in invitations)
    assert "Cracks" in client.get(own).text
    sheet = client.get("/api/v1/respond/", headers={"Authorization": f"Bearer {invitations[1].token}"})
    assert "Cracks" not in client.get(other).text + client.get(f"{other}review/").text + sheet.text


def test_a_revoked_link_stops_and_a_reissued_one_resumes(answer, client, invitations):
    invitation, old = invitations[0], invitations[0].token
    answer(old, "H", reason="Kept")
    rounds.revoke(invitation)
    assert (client.get(invitation.path).status_code, answer(old, "L").status_code) == (404, 401)
    rounds.reissue(invitation)
    assert answer(old, "L").status_code == 401
    assert "Kept" in client.get(invitation.path).text


def test_a_link_expires(client, invitations):
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "has expired" in client.get(invitations[0].path).text


def test_one_link_does_not_lead_to_another(client, invitations):
    forged = f"{invitations[1].pk}-{invitations[0].token.split('-')[1]}"
    assert client.get(f"/rate/{forged}/").status_code == 404


def test_a_closed_round_takes_no_answer_and_the_next_starts_from_it(answer, client, study, invitations):
    answer(invitations[0].token, "H", reason="Kept")
    rounds.close_round(invitations[0].round)
    assert "Round 1 is closed" in answer(invitations[0].token, "L").text
    assert "This round is closed" in client.get(invitations[0].path, follow=True).text
    assert "Kept" in client.get(rounds.open_round(study).invitations.first().path).text


def test_nothing_cannot_be_submitted(invitations):
    with pytest.raises(InputError, match="nothing to submit"):
        answers.submit(invitations[0])


def test_the_manager_sees_progress_and_mails_those_with_an_address(answer, pages, study, invitations, settings):
    settings.EMAIL_HOST = "localhost"
    study.experts.filter(code="E1").update(email="e1@example.org")
    answer(invitations[0].token, "H")
    page = pages.post(f"/rounds/{invitations[0].round_id}/send/", follow=True).text
    assert all(words in page for words in ("1 of 2", "0 of 2", "E2 was not mailed", invitations[1].path))
    assert [(m.to, invitations[0].path in m.body) for m in mail.outbox] == [(["e1@example.org"], True)]
