"""Tables out, as CSV or XLSX. Text stays text: no cell can become a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from elicitation.sheets.text import FORMULA

Cell = str | float | int | bool | None
Rows = Iterable[Sequence[Cell]]
CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def write(rows: Rows, extension: str, title: str) -> bytes:
    """The first row is the header."""
    return write_csv(rows) if extension == "csv" else write_xlsx({title: rows})


def write_csv(rows: Rows) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows([_guard(_plain(cell)) for cell in row] for row in rows)
    return out.getvalue().encode("utf-8-sig")  # without the mark, Excel takes UTF-8 for a code page


def _guard(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell


def _plain(cell: Cell) -> Cell:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return str(cell) if cell in (float("inf"), float("-inf")) else cell


def write_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        add_sheet(book, title, rows)
    return save(book)


def add_sheet(book: Any, title: str, rows: Rows, widths: Sequence[int] = ()) -> Any:
    """With `widths`, text wraps within them; without, the columns fit their text."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", title)[:28].strip() or "Table")
    header, *body = rows
    sheet.freeze_panes = "A2"
    fitted = (
        min(60, 3 + max(len(str(cell or "")) for cell in cells)) for cells in zip(header, *body[:200], strict=False)
    )
    for n, width in enumerate(widths or fitted, start=1):
        sheet.column_dimensions[get_column_letter(n)].width = width

    def cell(value: Cell, bold: bool = False) -> Any:
        if not isinstance(value := _plain(value), str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        text.data_type = "s"
        if FORMULA.match(value):
            text.quotePrefix = True  # so that it stays text after an edit, too
        if widths:
            text.alignment = Alignment(wrap_text=True, vertical="top")
        if bold:
            text.font = Font(bold=True)
        return text

    sheet.append([cell(value, bold=True) for value in header])
    for row in body:
        sheet.append([cell(value) for value in row])
    return sheet


def save(book: Any) -> bytes:
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
