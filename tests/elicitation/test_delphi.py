from datetime import UTC, datetime, timedelta

import pytest
from django.core import mail
from django.utils import timezone

from analysis.models import Analysis
from analysis.services.analyses import create_analysis
from elicitation.errors import InputError
from elicitation.methods.consensus import agreeing
from elicitation.methods.forms import CONDITIONALS, INTERVAL
from elicitation.methods.standard_scales import LIKELIHOOD
from elicitation.models import Answer, Expert, Question, Round, Study
from elicitation.services import answers, experts, lookups, panels, rounds
from elicitation.services.questions import asked_in
from elicitation.services.studies import create_study
from elicitation.sheets.ratings import Ratings
from elicitation.tasks import keep_deadlines
from tests.support import two_causes, without_tokens


@pytest.fixture
def second(study, analysis):
    """The invitations of a second round, after three experts answered A and two of them B."""
    for name in ("Ada Quill", "Bo Tarn", ""):
        experts.save_expert(Expert(study=study, name=name, email="someone@example.org"))
    given = {"A": {"E1": "L", "E2": "H", "E3": "H"}, "B": {"E1": "M", "E2": "VH"}}
    reasons = {"A": {"E2": "As tarn here, I saw cracks", "E3": "Only I drive the night train"}, "B": {"E2": "Too fast"}}
    answers.record_ratings(analysis.questionnaire, Ratings(given, reasons), None)
    rounds.close_round(study.rounds.get())
    return list(rounds.open_round(study).invitations.all())


def feedback(client, invitation):
    return list(
        client.get("/api/v1/respond/", headers={"Authorization": f"Bearer {invitation.token}"})
        .json()["feedback"]
        .values()
    )


def test_a_later_round_shows_the_spread_and_reasons_without_names_unless_too_few_answered(second, client, rate):
    rate(second[1], A="VL")  # of this round, so nobody else sees it
    shown, withheld = feedback(client, second[0])
    assert {term: n for term, n in shown["spread"].items() if n} == {"L": 1, "H": 2}
    assert shown["reasons"] == ["As [name] here, I saw cracks", "Only I drive the night train"]
    assert withheld == {"answers": 2, "spread": {}, "reasons": []}
    page = without_tokens(client.get(second[0].path))
    assert "Your earlier answer: <strong>Low" in page
    assert not any(secret in page for secret in ("Tarn", "tarn", "E2", "Too fast"))


def test_a_manager_hides_a_reason_and_it_stays_hidden_when_it_is_kept(second, client, pages, study):
    telling = Answer.objects.get(reason__contains="night")
    assert "night train" in pages.get(f"/studies/{study.pk}/reasons/").text
    pages.post(f"/answers/{telling.pk}/hide/", {"hide": ""})
    answers.save_answer(second[2], telling.question, "H", telling.reason)
    answers.submit(second[2])
    third = rounds.next_round(study, [telling.question], "").invitations.first()
    assert "night train" not in client.get(third.path).text


def test_consensus_is_told_for_each_round_by_the_study_s_rule(second, rate, api, study):
    rate(second[0], A="RH")

    def standings():
        rows = api.get(f"/api/v1/studies/{study.pk}/consensus/").data
        return [(row["agreeing"], row["reached"], row["carried_over"]) for row in rows]

    assert standings() == [(2 / 3, False, False), (1, True, False), (0.5, False, False), (0.5, False, True)]
    api.patch(f"/api/v1/studies/{study.pk}/", {"consensus_share": 0.6, "consensus_steps": 0})
    assert [row[:2] for row in standings()[:2]] == [(2 / 3, True)] * 2


def test_consensus_on_numbers():
    assert agreeing([[1, 5], [4, 8], [20, 30]], None, INTERVAL, 1) == 1 / 3  # the median of the middles is 6
    assert agreeing([[50, 5], [58, 0], [90, 0]], None, CONDITIONALS, 1) == 2 / 3
    assert agreeing(["M"], LIKELIHOOD, None, 1) is None


def test_a_narrowed_round_asks_only_its_questions_and_the_rest_carry_over(second, study, analysis, rate, client):
    invitation = rounds.next_round(study, [analysis.questionnaire.questions.get(subject="B")], "").invitations.first()
    assert "Broken rail" not in client.get(invitation.path).text
    with pytest.raises(InputError, match="not asked in this round"):
        rate(invitation, A="VH")
    rate(invitation, B="H")
    assert [row["E1"] for row in panels.freeze_panel(analysis.questionnaire).answers.values()] == ["L", "H"]


def test_only_those_who_have_not_finished_are_reminded_once_even_if_the_mail_server_first_refuses(
    second, rate, settings, monkeypatch
):
    settings.EMAIL_HOST = "mail.example.org"
    rounds.set_deadline(second[0].round, timezone.now() + timedelta(days=9), "https://rr.example.org")
    rate(second[0], A="M")
    keep_deadlines()
    assert mail.outbox == []
    Round.objects.update(remind_at=timezone.now())
    with monkeypatch.context() as patch:
        patch.setattr("elicitation.services.mail.send", lambda *_: "Refused.")
        keep_deadlines()
    keep_deadlines()
    keep_deadlines()
    assert [f"https://rr.example.org{i.path}" in m.body for i, m in zip(second[1:], mail.outbox, strict=True)] == [
        True
    ] * 2


def test_a_deadline_closes_the_round_to_the_second(second, rate):
    Round.objects.filter(number=2).update(deadline=(deadline := timezone.now()))
    with pytest.raises(InputError, match="Round 2 is closed"):
        rate(second[0], A="M")
    keep_deadlines()
    assert Round.objects.get(number=2).closed_at == deadline


def test_a_deadline_is_typed_in_the_reader_s_zone(second, pages, study):
    year, path = timezone.now().year + 1, f"/studies/{study.pk}/rounds/"
    pages.post(path, {"move": "", "deadline": f"{year}-07-01T12:00", "zone": "Europe/Stockholm"})
    assert Round.objects.get(number=2).deadline == datetime(year, 7, 1, 10, tzinfo=UTC)
    assert "must lie in the future" in pages.post(path, {"move": "", "deadline": "2001-01-01T12:00"}).text


@pytest.mark.parametrize("narrowed", [False, True])
def test_a_save_takes_just_the_questions_that_the_round_asks(study, analysis, invitations, manager, narrowed):
    """The one rule stands twice: in the ORM, and in SQL for speed."""
    elsewhere = create_study(Study(name="Elsewhere"), manager)
    for owner in (study, elsewhere):
        create_analysis(Analysis(study=owner, kind="fault-tree", name="Other", model=two_causes()))
    round_ = invitations[0].round
    round_.questions.set(analysis.questionnaire.questions.all() if narrowed else [])
    analysis.questionnaire.questions.filter(subject="B").update(set_aside=True)
    taken = [question for question in Question.objects.all() if lookups.asked_question(round_, question.pk)]
    assert taken == list(asked_in(round_))
    assert len(taken) == (1 if narrowed else 3)
