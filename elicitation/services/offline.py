"""A personal questionnaire as a workbook, for an expert who will not use a browser."""

from collections.abc import Callable, Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpResponse

from elicitation.errors import InputError
from elicitation.methods.scales import CANNOT_JUDGE
from elicitation.models import Expert, Question, Study
from elicitation.services import answers
from elicitation.services.questions import asked, asked_in
from elicitation.services.rounds import current_round
from elicitation.services.sheets import Plan, Sheet, attachment, describe_ratings
from elicitation.sheets import ratings as rating_sheet
from elicitation.sheets.headers import Column
from elicitation.sheets.questionnaire import Line, write_questionnaire
from elicitation.sheets.table import Names, Table
from elicitation.wording import count

COLUMNS = (
    Column("subject", "Question number", required=True),
    Column("expert", "Expert", required=True),
    Column("rating", "Your answer", required=True),
    Column("reason", "Your reason"),
    Column("description", "Question"),
    Column("sent", "Answer when sent"),
)


def _asked(study: Study) -> QuerySet[Question]:
    return asked_in(round_) if (round_ := current_round(study)) else asked(study)


def download_questionnaire(expert: Expert) -> HttpResponse:
    """With the expert's own answers so far."""
    study, given = expert.study, answers.standing_answers(expert)
    scales = {scale.pk: scale.parsed for scale in study.scales.all()}
    lines = []
    for q in _asked(study):
        answer, scale = given.get(q.pk), scales.get(q.scale_id or 0)
        said = rating_sheet.as_cell(answer.value) if answer else ""
        if scale and scale.shape != "comparison" and said not in ("", CANNOT_JUDGE):
            said = scale.by_code[said].label
        prompt = q.prompt + f" Over 1, {q.subject} does; under 1, {q.aspect}." * bool(
            scale and scale.shape == "comparison"
        )
        prompt += (
            f" Give these numbers, with semicolons between: {'; '.join(q.numbers.labels).lower()}." if q.numbers else ""
        )
        lines.append(Line(q.pk, q.group, q.text, q.description, prompt, said, answer.reason if answer else "", scale))
    content = write_questionnaire(study.name, study.brief, expert.code, lines)
    return attachment(content, f"{study} questionnaire {expert.code}", "xlsx")


def questionnaire_sheet(expert: Expert, user: User) -> Sheet:
    study = expert.study

    def plan(table: Table, options: Mapping[str, str]) -> Plan:
        questions, reader = (
            {str(q.pk): q for q in _asked(study).select_related("questionnaire")},
            answers.cell_reader(study),
        )

        def resolve(number: str, aspect: str) -> tuple[str, Callable[[str], Any]]:
            if number not in questions:
                raise InputError(f"Question {number} is not asked in this study, or no longer. Clear its answer.")
            return number, reader(questions[number])

        ratings = rating_sheet.read_ratings(table, resolve, Names([expert.code]))
        if strangers := [code for code in ratings.experts if code != expert.code]:
            raise table.refuse(f"This is the questionnaire of {strangers[0]}, not of {expert.code}.")
        standing = answers.standing_answers(expert)
        untouched = (
            n
            for n, now, sent in zip(*map(table.texts, ("subject", "rating", "sent")), strict=True)
            if now and now == sent
        )
        if stale := [
            n
            for n in untouched
            if (last := standing.get(int(n))) and last.value != ratings.answers.get(n, {}).get(expert.code)
        ]:
            table.notes.append(
                f"The expert has since changed {count(len(stale), 'answer')} online, which stay as they are."
            )
            ratings.answers = {n: row for n, row in ratings.answers.items() if n not in stale}
        if changed := [n for n, text in ratings.descriptions.items() if text != questions[n].text]:
            table.notes.append(f"Question {changed[0]} now reads “{questions[changed[0]].text}”, unlike in this file.")

        def apply(set_aside: bool) -> None:
            for questionnaire in {questions[number].questionnaire for number in ratings.answers}:
                own = {n: questions[n].key for n in ratings.answers if questions[n].questionnaire == questionnaire}
                given = {key: ratings.answers[n] for n, key in own.items()}
                reasons = {key: ratings.reasons.get(n, {}) for n, key in own.items()}
                answers.record_ratings(questionnaire, rating_sheet.Ratings(given, reasons), user)

        return Plan(describe_ratings(study, ratings), apply)

    help_ = "The workbook that you downloaded for this expert, filled in. The answers count at once."
    return Sheet("questionnaire", f"Questionnaire of {expert.code}", help_, COLUMNS, plan)
