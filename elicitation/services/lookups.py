"""The queries behind an expert's save, as SQL. Building them through the ORM each time was most of a save's cost."""

from typing import Any

from django.db import connection

from elicitation.errors import UnknownLinkError
from elicitation.models import Answer, Invitation, Question, Round, Scale


def _one(model: Any, sql: str, *values: object) -> Any:
    return next(iter(model.objects.raw(sql, values)), None)


def invitation(pk: int) -> Any:
    """With its expert's `on_panel`."""
    sql = "SELECT i.*, e.on_panel FROM elicitation_invitation i JOIN elicitation_expert e ON e.id = i.expert_id"
    return _one(Invitation, f"{sql} WHERE i.id = %s", pk)


def locked_invitation(pk: int) -> Invitation:
    """With its round, which is read only once the lock is held."""
    lock = " FOR UPDATE" * connection.features.has_select_for_update
    found = _one(Invitation, f"SELECT * FROM elicitation_invitation WHERE id = %s{lock}", pk)
    if not found:
        raise UnknownLinkError("This link no longer exists.")
    found.round = _one(Round, "SELECT * FROM elicitation_round WHERE id = %s", found.round_id)
    return found


def asked_question(round_: Round, pk: int) -> Question | None:
    """With its scale, if it is among `questions.asked_in(round_)`."""
    sql = """
        SELECT q.* FROM elicitation_question q JOIN elicitation_questionnaire n ON n.id = q.questionnaire_id
        WHERE q.id = %s AND n.study_id = %s AND NOT q.set_aside AND (
            EXISTS (SELECT 1 FROM elicitation_round_questions WHERE round_id = %s AND question_id = q.id)
            OR NOT EXISTS (SELECT 1 FROM elicitation_round_questions WHERE round_id = %s)
        )"""
    found = _one(Question, sql, pk, round_.study_id, round_.pk, round_.pk)
    if found and found.scale_id:
        found.scale = _one(Scale, "SELECT * FROM elicitation_scale WHERE id = %s", found.scale_id)
    return found


def last_answer(expert_id: int, question_id: int) -> Answer | None:
    sql = "SELECT * FROM elicitation_answer WHERE question_id = %s AND expert_id = %s ORDER BY id DESC LIMIT 1"
    return _one(Answer, sql, question_id, expert_id)
