"""A list in a model as a sheet: a row for each entry, and a column for each of its fields."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from analysis.kinds.base import Context, Imported, ModelTable
from elicitation.errors import InputError
from elicitation.methods.documents import Document
from elicitation.sheets.headers import Column, is_summary
from elicitation.sheets.table import Table
from elicitation.sheets.writer import Rows
from elicitation.wording import count, listing, plain

Reader = Callable[[str], Any]
UNKNOWN = {"", "na", "n a", "nan", "null", "unknown"}  # as `plain` leaves them; "-" and "?" come out empty
# How a header may spell our units, as `plain` leaves them.
_UNITS = {"km/h": ("km h", "kmh", "kph", "km hr", "kmph"), "t": ("t", "tonne", "tonnes", "metric tons", "gross tonnes")}


def one_of(words: Mapping[Any, Sequence[str]]) -> Reader:
    """Reads a cell as the value whose own name, or one of whose other words, it holds."""
    spellings = {plain(word): value for value, others in words.items() for word in (str(value), *others)}

    def read(text: str) -> Any:
        if plain(text) not in spellings or text.startswith("-"):
            first = (others[0] if isinstance(value, bool) else value for value, others in words.items())
            raise InputError(f"“{text}” is not {listing(first, joint='or')}.")
        return spellings[plain(text)]

    return read


def yes_or_no(yes: Sequence[str] = (), no: Sequence[str] = ()) -> Reader:
    return one_of({True: ("yes", "y", "x", "1", "1.0", *yes), False: ("no", "n", "0", "0.0", *no)})


def listing_table(
    key: str,
    title: str,
    help_: str,
    schema: type[Document],
    columns: Sequence[Column],
    words: Mapping[str, Reader] | None = None,
    units: Mapping[str, str] | None = None,
) -> ModelTable[Any]:
    """For the model's list `key`, which an import replaces. Columns hold numbers, but for the id and `words`."""
    # "Multiple tracks" holds "tracks" and "Speed limit" holds "speed", but each means something else.
    columns = [
        replace(c, loose=False, required=c.required or (c.key != "id" and schema.model_fields[c.key].is_required()))
        for c in columns
    ]

    def read(table: Table, model: Document, context: Context) -> Imported:
        table.note_unread()
        _check_units(table, units or {})
        cells = {
            c.key: _column(table, c.key, (words or {}).get(c.key, table.number))
            for c in columns
            if c.key != "id" and table.has(c.key)
        }
        if "id" in schema.model_fields:
            cells["id"] = ids = _ids(table)
            if len(ids) > 1 and is_summary(ids[-1]):
                table.notes.append(f"Not read, as it sums up the others: the last row, “{ids[-1]}”.")
                cells = {name: column[:-1] for name, column in cells.items()}
        rows = (
            {name: value for name, value in zip(cells, row, strict=True) if value is not None}
            for row in zip(*cells.values(), strict=True)
        )
        entries = [table.build(n, partial(schema.parse, row)) for n, row in enumerate(rows)]
        table.check()
        before = len(getattr(model, key))
        summary = count(len(entries), "row") + f", in place of the {before:,} that the model has" * bool(before)
        return Imported(dict(model) | {key: entries}, summary)

    def write(model: Document) -> Rows:
        yield [column.title for column in columns]
        yield from ([getattr(entry, column.key) for column in columns] for entry in getattr(model, key))

    return ModelTable(key, title, help_, lambda model: columns, read, write)


def _column(table: Table, key: str, read: Reader) -> list[Any]:
    if read is str:
        return table.values(key, read)
    return table.values(
        key, lambda text: None if not text[0].isdigit() and plain(text) in UNKNOWN and text[0] != "#" else read(text)
    )


def _ids(table: Table) -> list[str]:
    """A row without an id goes by its place among the rows."""
    ids, seen = [text or str(n) for n, text in enumerate(table.texts("id"), start=1)], set()
    for n, id_ in enumerate(ids):
        if id_ in seen:
            table.complain(n, "id", f"Duplicate id: “{id_}” is in an earlier row too.")
        seen.add(id_)
    return ids


def _check_units(table: Table, units: Mapping[str, str]) -> None:
    for key, unit in units.items():
        heading = table.heading(table.columns[key]) if table.has(key) else ""
        stated = [plain(text) for text in re.findall(r"[(\[](.*?)[)\]]", heading)]
        if set(stated) - set(_UNITS[unit]) or re.search(r"\b(mph|miles|m s|kg|kt|lbs?|kn)\b", plain(heading)):
            raise table.refuse(f"The column “{heading}” must be in {unit}. Convert it, and head it so.")
