"""Sheets of cells, the limits on them, and XLSX files."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from elicitation.errors import InputError

MAX_BYTES = 20 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_ROWS = 200_000
MAX_COLUMNS = 1_000
MAX_CELLS = 5_000_000
HEADROOM = 100  # rows above the table, in which the header is looked for


class StoredNumber(str):
    """A cell that the workbook holds as a number, so that its point is surely a decimal point."""


class UnsavedFormula(str):
    """A formula whose value the workbook does not hold."""


@dataclass
class Sheet:
    name: str
    rows: list[list[str]]
    separator: str = ""  # of a text file
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows and columns, from 0


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_BYTES // 2**20} MB.")


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"The sheet has more rows than the limit of {MAX_ROWS:,}.")


def bounded(rows: Iterable[list[str]]) -> list[list[str]]:
    """The rows without their trailing blanks. Stops reading as soon as a limit is passed."""
    kept: list[list[str]] = []
    cells = 0
    for number, row in enumerate(rows):
        while row and not row[-1]:
            row.pop()
        if not row:
            continue
        check_rows(number - HEADROOM)
        if len(row) > MAX_COLUMNS or (cells := cells + len(row)) > MAX_CELLS:
            raise InputError(f"The sheet passes the limit of {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells.")
        kept += [[] for _ in range(number - len(kept))]
        kept.append(row)
    return kept


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old .xls file, or one with a password. Save it as XLSX or CSV, without a password."
        )
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes) -> list[Sheet]:
    from openpyxl import load_workbook  # slow to import, and most requests need no workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB.")
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return [_read_sheet(sheet, archive) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # a damaged file surfaces from openpyxl as almost any exception
        raise InputError("The file is damaged, or is not an XLSX workbook. Save it again as XLSX or CSV.") from error


def _read_sheet(source: Any, archive: zipfile.ZipFile) -> Sheet:
    from openpyxl.utils import coordinate_to_tuple, range_boundaries

    # The streaming reader reports neither merged ranges nor formulas that lack a value, so look for those in the XML.
    xml = archive.read(source._worksheet_path)
    check_rows(xml.count(b"</row>") - HEADROOM)
    source.reset_dimensions()  # files often misstate them
    sheet = Sheet(source.title, bounded([_text(value) for value in row] for row in source.iter_rows(values_only=True)))
    for reference in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(reference.decode()))
        sheet.merged.append((range(top - 1, min(bottom, len(sheet.rows))), range(left - 1, min(right, MAX_COLUMNS))))
    if sum(len(rows) * len(columns) for rows, columns in sheet.merged) > MAX_CELLS:
        raise InputError(f"The sheet's merged ranges pass the limit of {MAX_CELLS:,} cells.")
    unsaved = rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
    for reference in re.findall(unsaved, xml) if b"<f" in xml else []:
        row, column = coordinate_to_tuple(reference.decode())
        if row <= len(sheet.rows) and column <= MAX_COLUMNS:
            put(sheet.rows[row - 1], column - 1, UnsavedFormula("a formula"))
    return sheet


def put(row: list[str], column: int, value: str) -> None:
    row += [""] * (column + 1 - len(row))
    row[column] = value


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(value if isinstance(value, int) else repr(value).removesuffix(".0"))
    return "" if value is None else str(value).replace("_x000D_", "").strip()
