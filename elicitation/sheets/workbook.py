"""Sheets of cells, and the limits on them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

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
    hidden: list[int] = field(default_factory=list)  # rows, from 0


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_BYTES // 2**20} MB.")


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"The sheet has more rows than the limit of {MAX_ROWS:,}.")


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"The file spans more cells than the limit of {MAX_CELLS:,}.")


def bounded(rows: Iterable[list[str]]) -> list[list[str]]:
    """The rows without their trailing blanks. Stops reading as soon as a limit is passed."""
    kept: list[list[str]] = []
    cells = 0
    for number, row in enumerate(rows):
        while row and not row[-1]:
            row.pop()
        if not row:
            continue
        if number > MAX_ROWS:
            check_rows(number - HEADROOM)
        if len(row) > MAX_COLUMNS:
            raise InputError(f"The sheet has more columns than the limit of {MAX_COLUMNS:,}.")
        check_cells(cells := cells + len(row))
        while len(kept) < number:
            kept.append([])
        kept.append(row)
    return kept


def put(row: list[str], column: int, value: str) -> None:
    row += [""] * (column + 1 - len(row))
    row[column] = value
