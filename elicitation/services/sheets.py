"""The tables that go in and out as spreadsheets. An import is checked whole, and then applied whole."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from django.contrib.auth.models import User
from django.db import transaction
from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from elicitation.errors import InputError, Problem
from elicitation.models import Expert, Questionnaire, Study
from elicitation.services import answers, panels
from elicitation.services.experts import Roster
from elicitation.services.validation import validate
from elicitation.sheets import experts as expert_sheet
from elicitation.sheets import ratings as rating_sheet
from elicitation.sheets import writer
from elicitation.sheets.headers import Column
from elicitation.sheets.reader import Option, check_options
from elicitation.sheets.table import Names, Table
from elicitation.wording import count, listing


@dataclass(frozen=True)
class Plan:
    """What an import would do. `apply` is told whether the user agrees to set answers aside."""

    summary: str
    apply: Callable[[bool], object]


@dataclass(frozen=True)
class Sheet:
    key: str
    title: str
    help: str
    columns: Sequence[Column]
    plan: Callable[[Table, Mapping[str, str]], Plan]
    export: Callable[[], writer.Rows] | None = None
    options: Sequence[Option] = ()

    def take(self, table: Table, options: Mapping[str, str], dry_run: bool, set_aside: bool) -> str:
        """Imports the table, or with `dry_run` only checks it. Returns what it holds."""
        check_options(self.options, options)
        plan = self.plan(table.settle(), options)
        if not dry_run:
            with transaction.atomic():
                plan.apply(set_aside)
        return plan.summary

    def download(self, owner: object, extension: str) -> HttpResponse:
        assert self.export
        return download(self.export(), f"{owner} {self.title}", extension)


def download(rows: writer.Rows, name: str, extension: str) -> HttpResponse:
    if extension not in writer.CONTENT_TYPES:
        raise Http404("Tables download as csv or xlsx.")
    return attachment(writer.write(rows, extension, name), name, extension)


def file_name(name: str, extension: str) -> str:
    return f"{slugify(name, allow_unicode=True)[:100] or 'railrisk'}.{extension}"


def attachment(content: bytes, name: str, extension: str) -> HttpResponse:
    disposition = content_disposition_header(True, file_name(name, extension))
    content_type = writer.CONTENT_TYPES.get(extension, "application/octet-stream")
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def expert_names(study: Study) -> Names:
    """A sheet may call an expert by their code or by their name."""
    experts = list(study.experts.all())
    return Names((expert.code for expert in experts), aliases=[(e.name, e.code) for e in experts if e.name])


def describe_ratings(study: Study, ratings: rating_sheet.Ratings) -> str:
    experts, known = ratings.experts, set(study.experts.values_list("code", flat=True))
    total = sum(map(len, ratings.answers.values()))
    new = [code for code in experts if code not in known]
    return (
        f"{count(total, 'rating')} by {count(len(experts), 'expert')}"
        + f" ({listing(new)} will join the panel)" * bool(new)
    )


def experts_sheet(study: Study) -> Sheet:
    keys = [column.key for column in expert_sheet.COLUMNS]

    def plan(table: Table, options: Mapping[str, str]) -> Plan:
        known, names, experts = {e.code: e for e in study.experts.all()}, expert_names(study), []
        for n, row in enumerate(expert_sheet.read_experts(table)):
            code = row.profile.code * table.has("code")  # a name must not stand for its bearer in results
            expert = known.get(names.find(row.profile.code) or "") or Expert(study=study, code=code)
            given = {"name": row.name, "email": row.email, **row.profile.dump()}
            for key in (key for key in keys[1:] if table.has(key)):
                setattr(expert, key, given.get(key, Expert._meta.get_field(key).get_default()))  # type: ignore[union-attr]
            table.build(n, partial(validate, expert))
            experts.append(expert)
        table.check()

        def apply(set_aside: bool) -> None:
            roster, stored = Roster(study), dict(study.experts.values_list("pk", "weight_override"))
            # Overrides that fall go first, so that their sum never passes 1 on the way.
            for expert in sorted(experts, key=lambda e: not e.pk or (e.weight_override or 0) > (stored[e.pk] or 0)):
                try:
                    roster.save(expert)
                except InputError as error:
                    place = f"{table.place}, {expert}"
                    raise InputError(*(Problem(problem.message, place) for problem in error.problems)) from None

        new = sum(expert.pk is None for expert in experts)
        return Plan(f"{count(new, 'new expert')}, and {len(experts) - new} whom the panel has already", apply)

    def export() -> writer.Rows:
        return [[column.title for column in expert_sheet.COLUMNS], *study.experts.values_list(*keys)]

    help_ = "A row for each expert. Those whom the panel has already are updated."
    return Sheet("experts", "Experts", help_, expert_sheet.COLUMNS, plan, export)


def ratings_sheet(questionnaire: Questionnaire, user: User) -> Sheet:
    study, questions = questionnaire.study, questionnaire.questions.filter(set_aside=False)

    def plan(table: Table, options: Mapping[str, str]) -> Plan:
        reader = answers.cell_reader(study)
        resolve = rating_sheet.resolver({(q.subject, q.aspect): reader(q) for q in questions})
        ratings = rating_sheet.read_ratings(table, resolve, expert_names(study))
        return Plan(describe_ratings(study, ratings), lambda _: answers.record_ratings(questionnaire, ratings, user))

    def export() -> writer.Rows:
        ratings = panels.counted_ratings(questionnaire, study.experts.all())
        yield ["Id", "Criterion", "Description", "Expert", "Rating", "Reason"]
        for q in questions:
            for expert, value in ratings.answers.get(q.key, {}).items():
                reason = ratings.reasons.get(q.key, {}).get(expert, "")
                yield [q.subject, q.aspect, q.text, expert, rating_sheet.as_cell(value), reason]

    help_ = (
        "A row for each answer (Id, Expert, Rating), or a row for each id with a column for each expert. Add a "
        "Criterion column where a thing is rated on several. The ratings count at once."
    )
    return Sheet("ratings", "Ratings", help_, rating_sheet.COLUMNS, plan, export)
