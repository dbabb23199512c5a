"""The import page: a preview with every guess, which the user can correct before anything changes.

The browser sends the file again with each correction, so nothing is stored until the import is made.
"""

import hashlib
from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRedirect

from elicitation.errors import InputError, UnconfirmedError
from elicitation.models import Expert, Study
from elicitation.pages.access import StudyRequest, for_managers
from elicitation.services import offline
from elicitation.services.sheets import Sheet, experts_sheet
from elicitation.sheets.headers import letter
from elicitation.sheets.reader import Layout, open_table
from elicitation.sheets.table import Table
from elicitation.sheets.text import SEPARATORS
from elicitation.sheets.workbook import MAX_BYTES

PREVIEW_ROWS = 8
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Windows, Western",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "cp1253": "Windows, Greek",
    "cp1254": "Windows, Turkish",
    "cp1257": "Windows, Baltic",
    "gbk": "Windows, Chinese",
    "cp932": "Windows, Japanese",
    "mac-roman": "Macintosh",
}


def import_page(request: StudyRequest, sheet: Sheet, back: str, **context: Any) -> HttpResponse:
    if request.method != "POST":
        return render(request, "elicitation/import.html", {"sheet": sheet, "back": back, **context})
    upload = request.FILES.get("file")
    name, data = (upload.name or "The file", upload.read(MAX_BYTES + 1)) if upload else ("The pasted cells", b"")
    if not (data := data if upload else request.POST.get("pasted", "").encode()) and not upload:
        return HttpResponse()
    digest = hashlib.sha256(data).hexdigest()
    # Corrections made for one file must not carry over to the next, and nothing is imported unseen.
    said: dict[str, Any] = request.POST.dict() if request.POST.get("digest") == digest else {}
    ignored = request.POST.getlist("ignore") if said else []
    importing, table = "import" in said, None
    context = {"digest": digest}
    try:
        table = open_table(data, name, sheet.columns, _layout(said, ignored))
        options = {option.key: said.get(f"option.{option.key}", "") for option in sheet.options}
        context["summary"] = sheet.take(table, options, dry_run=not importing, set_aside="set_aside" in said)
        if importing:
            messages.success(request, f"Imported: {context['summary'].replace(' will join', ' joined')}.")
            return HttpResponseClientRedirect(back)
    except InputError as error:
        context |= {"problems": error.problems, "unconfirmed": isinstance(error, UnconfirmedError)}
    context |= {"table": table, "forms": list(_corrections(sheet, table, said))}
    return render(
        request, "elicitation/import_preview.html", context | (_preview(sheet, table, ignored) if table else {})
    )


def _layout(said: dict[str, Any], ignored: list[str]) -> Layout:
    plain = {name: said[name] for name in ("sheet", "header_row", "encoding", "separator", "decimal") if said.get(name)}
    columns = {key[7:]: value.strip("-") for key, value in said.items() if key.startswith("column.") and value}
    return Layout.parse({**plain, "columns": columns, "ignore": ignored})


def _menu(label: str, guess: str, options: dict[str, str]) -> forms.Field:
    return forms.ChoiceField(label=label, choices=[("", guess), *options.items()], required=False)


def _corrections(sheet: Sheet, table: Table | None, said: dict[str, Any]) -> Iterator[tuple[str, forms.Form]]:
    file: dict[str, forms.Field] = {}
    if table and table.sheet.name:
        file["sheet"] = _menu("Sheet", f"Guess: {table.sheet.name}", {name: name for name in table.sheet_names})
    else:
        file["encoding"] = _menu("Encoding", "Guess", ENCODINGS)
        file["separator"] = _menu("Cells are parted by", "Guess", {name: name for name in SEPARATORS})
    hint = forms.NumberInput(attrs={"min": 1, "placeholder": f"Guess: {table.header_row + 1}" if table else ""})
    file["header_row"] = forms.CharField(label="Header row", required=False, widget=hint)
    file["decimal"] = _menu("Decimal mark", "Guess", {".": "point", ",": "comma"})
    columns: dict[str, forms.Field] = {}
    if table:
        names = {f"@{letter(n)}": f"{letter(n)}: {table.heading(n)}" for n in range(len(table.header))}
        for column in (column for column in sheet.columns if not column.rare):
            found = table.columns.get(column.key)
            guess = (
                "Guess"
                if said.get(f"column.{column.key}")
                else "None found"
                if found is None
                else names[f"@{letter(found)}"]
            )
            columns[f"column.{column.key}"] = _menu(column.title, guess, {"-": "Not in this file", **names})
    options: dict[str, forms.Field] = {
        f"option.{o.key}": forms.ChoiceField(label=o.title, choices=o.choices.items(), required=False)
        if o.choices
        else forms.CharField(label=o.title, required=False)
        for o in sheet.options
    }
    for title, fields in {"The file": file, "Which column holds what": columns, "The values": options}.items():
        form = forms.Form(initial=said)
        form.fields.update(fields)
        if fields:
            yield title, form


def _preview(sheet: Sheet, table: Table, ignored: list[str]) -> dict[str, Any]:
    titles = {table.columns[column.key]: column.title for column in sheet.columns if table.has(column.key)}
    columns = range(len(table.header))
    rows = [n for n in range(table.header_row + 1, len(table.sheet.rows)) if table.sheet.rows[n]]
    return {
        "columns": [
            {
                "letter": letter(n),
                "heading": table.heading(n),
                "role": titles.get(n),
                "ignored": f"@{letter(n)}" in ignored,
            }
            for n in columns
        ],
        "rows": [(n + 1, [*table.sheet.rows[n], *[""] * len(columns)][: len(columns)]) for n in rows[:PREVIEW_ROWS]],
        "total": len(rows),
    }


@for_managers(Study)
def experts(request: StudyRequest, study: Study, extension: str = "") -> HttpResponse:
    sheet = experts_sheet(study)
    return (
        sheet.download(study, extension)
        if extension
        else import_page(request, sheet, reverse("panel", args=[study.pk]))
    )


@for_managers(Expert)
def questionnaire(request: StudyRequest, expert: Expert, download: bool = False) -> HttpResponse:
    if download:
        return offline.download_questionnaire(expert)
    sheet = offline.questionnaire_sheet(expert, request.user)
    return import_page(request, sheet, reverse("rounds", args=[expert.study_id]), offline_expert=expert)
