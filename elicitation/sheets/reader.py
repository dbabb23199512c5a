"""From a file's bytes to a table: guesses the sheet, the header and the columns, unless the user names them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Document, Whole
from elicitation.sheets import text as text_files
from elicitation.sheets.headers import QUALIFIED, Column, candidates, find_header, letter, likeness
from elicitation.sheets.table import Table
from elicitation.sheets.workbook import HEADROOM, Sheet, bounded, check_size
from elicitation.sheets.xlsx import is_workbook, read_workbook
from elicitation.wording import listing, plain


class Layout(Document):
    """What the user says about a file. Whatever is left empty is guessed."""

    sheet: str = ""
    header_row: Annotated[Whole, Field(ge=1)] | None = None
    columns: dict[str, str] = {}  # a column's key -> its header or letter; empty for "not in this file"
    ignore: tuple[str, ...] = ()  # headers or letters
    encoding: str = ""
    separator: Literal["", "comma", "semicolon", "tab", "bar"] = ""
    decimal: Literal["", ".", ","] = ""


@dataclass(frozen=True)
class Option:
    """Something that a table's reader lets the user say about its values. Empty means "guess"."""

    key: str
    title: str
    choices: dict[str, str] = field(default_factory=dict)  # none for free text


def check_options(known: Sequence[Option], given: Mapping[str, str]) -> None:
    options = {option.key: option for option in known}
    for key, value in given.items():
        if key not in options:
            raise InputError(f"There is no option “{key}”. There are: {listing(options) or 'none'}.")
        if value and (choices := options[key].choices) and value not in choices:
            raise InputError(f"The option “{key}” is {listing(filter(None, choices), joint='or')}, not “{value}”.")


def read_bytes(path: Path) -> bytes:
    try:
        check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(Problem(f"The file cannot be read: {error.strerror}.", str(path))) from None
    except InputError as error:
        raise error.within(str(path)) from None


def open_table(data: bytes, source: str, columns: Sequence[Column], layout: Layout | None = None) -> Table:
    """The table as best understood. Call `settle` on it before trusting it."""
    layout = layout or Layout()
    notes: list[str] = []
    try:
        check_size(len(data))
        sheets = read_workbook(data) if is_workbook(data) else [_read_text(data, columns, layout, notes)]
        if not (sheets := [sheet for sheet in sheets if sheet.rows]):
            raise InputError("The file is empty.")
        sheet, *rivals = _best_sheets(sheets, columns, layout.sheet)
        header_row = layout.header_row - 1 if layout.header_row else find_header(sheet.rows, columns)[0]
        if header_row >= len(sheet.rows):
            raise InputError(f"Row {header_row + 1} cannot be the header: the sheet ends at row {len(sheet.rows)}.")
    except InputError as error:
        raise error.within(source) from None
    table = Table(source, sheet, [s.name for s in sheets], header_row, {}, [], layout.decimal, notes)
    if rivals:
        names = listing(f"“{s.name}”" for s in (sheet, *rivals))
        table.doubts.append(Problem(f"The sheets {names} fit equally well. Choose the sheet.", source))
    if hidden := [str(n + 1) for n in sheet.hidden if header_row < n < len(sheet.rows) and sheet.rows[n]]:
        notes.append(f"Hidden rows are read too: {listing(hidden)}. Delete them if they should not count.")
    _map_columns(table, columns, layout)
    return table


def _read_text(data: bytes, columns: Sequence[Column], layout: Layout, notes: list[str]) -> Sheet:
    text, guessed = text_files.decode(data, layout.encoding)
    if guessed:
        notes.append(f"The file is not UTF-8, and was read as {guessed}. If letters look wrong, name its encoding.")

    def fit(separator: str) -> tuple[int, int]:
        rows = list(islice(text_files.split(text[:200_000], separator, strict=False), HEADROOM))
        return find_header(rows, columns)[1] * any(len(row) > 1 for row in rows), sum(len(row) > 1 for row in rows)

    named = text_files.SEPARATORS.get(layout.separator) or text_files.declared_separator(text)
    separator = named or max(text_files.SEPARATORS.values(), key=fit)
    return Sheet("", bounded(text_files.split(text, separator)), separator)


def _best_sheets(sheets: list[Sheet], columns: Sequence[Column], name: str) -> list[Sheet]:
    if name and sheets[0].name:
        if named := [sheet for sheet in sheets if sheet.name.strip().casefold() == name.casefold()]:
            return named[:1]
        raise InputError(f"There is no sheet “{name}” with data in it. There are: {listing(s.name for s in sheets)}.")
    scores = [find_header(sheet.rows, columns)[1] for sheet in sheets]
    return [sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores)]


def _map_columns(table: Table, columns: Sequence[Column], layout: Layout) -> None:
    if unknown := [key for key in layout.columns if key not in [column.key for column in columns]]:
        raise table.refuse(f"No column “{unknown[0]}” is read here. These are: {listing(c.key for c in columns)}.")
    table.columns = {key: locate(table, name) for key, name in layout.columns.items() if name}
    if len(set(table.columns.values())) < len(table.columns):
        table.doubts.append(Problem("One column is chosen for two things.", table.place))
    spoken_for = {*table.columns.values(), *(locate(table, name) for name in layout.ignore)}
    header = ["" if n in spoken_for else cell for n, cell in enumerate(table.header)]
    found = candidates(header, [column for column in columns if column.key not in layout.columns])
    for column in columns:
        cells = found.get(column.key, [])
        spoken_for.update(cells)
        if len(cells) > 1:
            rivals = listing((f"{letter(n)} ({table.heading(n)})" for n in cells), joint="or")
            table.doubts.append(Problem(f"“{column.key}” could be column {rivals}. Choose the column.", table.place))
        elif cells:
            table.columns[column.key] = cells[0]
            if likeness(header[cells[0]], column) < QUALIFIED:
                table.notes.append(f"Column {letter(cells[0])} ({table.heading(cells[0])}) was read as {column.key}.")
        elif column.required and not table.has(column.key):
            message = f"No column for “{column.key}” was found among: {listing(filter(None, table.header))}."
            place = f"{table.place}, row {table.header_row + 1}"
            table.doubts.append(Problem(f"{message} Choose the header row or the column.", place))
    table.others = [n for n, cell in enumerate(header) if cell and n not in spoken_for]


def locate(table: Table, name: str) -> int:
    """A column by its header or its letter. `@D` is column D even where another is headed "D"."""
    headed = [n for n, cell in enumerate(table.header) if plain(cell) == plain(name) and not name.startswith("@")]
    lettered = [n for n in range(max(map(len, table.sheet.rows))) if letter(n) == name.removeprefix("@").upper()]
    if len(headed) > 1:
        raise table.refuse(
            f"Several columns are headed “{name}”. Name one by its letter, such as @{letter(headed[0])}."
        )
    if not (headed or lettered):
        raise table.refuse(f"There is no column “{name}”.")
    return (headed or lettered)[0]
