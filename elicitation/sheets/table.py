"""A sheet's rows under a known header. Reading it gathers every problem, each with its place."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from elicitation.errors import InputError, Problem
from elicitation.sheets.headers import letter
from elicitation.sheets.numbers import decimal_mark, read_number
from elicitation.sheets.workbook import Sheet, UnsavedFormula, check_rows, put
from elicitation.wording import listing, shorten

T = TypeVar("T")
Key = str | int  # a known column's key, or any column's index
MAX_PROBLEMS = 500


@dataclass
class Table:
    source: str  # the file's name
    sheet: Sheet
    sheet_names: list[str]
    header_row: int  # from 0
    columns: dict[str, int]
    others: list[int]  # headed columns that are neither known nor ignored
    decimal: str = ""
    notes: list[str] = field(default_factory=list)  # guesses that the user should see
    doubts: list[Problem] = field(default_factory=list)  # guesses that the user must settle
    _problems: dict[tuple[int, int], Problem] = field(default_factory=dict)

    @property
    def header(self) -> list[str]:
        return self.sheet.rows[self.header_row]

    @cached_property
    def row_numbers(self) -> list[int]:
        """The sheet's rows that hold data, from 0. Blank rows and repeats of the header are passed over."""
        rows, header = self.sheet.rows, self.header
        numbers = [n for n in range(self.header_row + 1, len(rows)) if rows[n] and rows[n] != header]
        check_rows(len(numbers))
        return numbers

    @cached_property
    def rows(self) -> list[list[str]]:
        for rows, columns in self.sheet.merged:
            first = self.sheet.rows[rows[0]] if rows and rows[0] > self.header_row else []
            if sum(map(bool, first)) > 1 and columns[0] < len(first):  # a banner across the table is not data
                for row in rows:
                    for column in columns:
                        put(self.sheet.rows[row], column, first[columns[0]])
        rows_ = [self.sheet.rows[n] for n in self.row_numbers]
        if self.sheet.separator == ",":
            for n in (n for n, row in enumerate(rows_) if len(row) > len(self.header)):
                self.complain(n, None, "It has more cells than the header. Does a comma in it lack quotation marks?")
        return rows_

    def has(self, key: str) -> bool:
        return key in self.columns

    def texts(self, key: Key, fill_down: bool = False) -> list[str]:
        """A column's cells, all blank if it is absent. With `fill_down`, a blank means "as above"."""
        if (column := self._index(key)) is None:
            return [""] * len(self.rows)
        cells = [row[column] if column < len(row) else "" for row in self.rows]
        for n in (n for n, cell in enumerate(cells if self.sheet.name else ()) if type(cell) is UnsavedFormula):
            self.complain(n, key, "This formula has no stored value. Open the file in a spreadsheet and save it again.")
        for n in range(1, len(cells)) if fill_down else ():
            cells[n] = cells[n] or cells[n - 1]
        return cells

    def values(self, key: Key, read: Callable[[str], T], cells: list[str] | None = None) -> list[T | None]:
        """A column, or `cells` in its place, through `read`: None for a blank cell, and for one that `read` refuses."""
        cells = self.texts(key) if cells is None else cells
        known, refused = {}, {}
        for cell in filter(None, dict.fromkeys(cells)):
            try:
                known[cell] = read(cell)
            except InputError as error:
                refused[cell] = str(error)
        for n in (n for n, cell in enumerate(cells if refused else ()) if cell in refused):
            self.complain(n, key, refused[cells[n]])
        return list(map(known.get, cells))

    def numbers(self, key: Key) -> list[float | None]:
        return self.values(key, self.number)

    def number(self, text: str) -> float:
        return read_number(text, self._decimal_mark, assume_point=self.sheet.separator == ",")

    @cached_property
    def _decimal_mark(self) -> str:
        return self.decimal or decimal_mark(cell for row in self.rows[:5000] for cell in row[1:] if len(cell) < 25)

    def build(self, row: int, make: Callable[[], T]) -> T | None:
        """What `make` returns. If it refuses, its problems are filed under this row and their columns."""
        try:
            return make()
        except InputError as error:
            for problem in error.problems:
                known = self.has(problem.place)
                self.complain(row, problem.place if known else None, problem.message if known else str(problem))
            return None

    def complain(self, row: int, key: Key | None, message: str) -> None:
        """Files a problem with a cell; `row` counts the data rows from 0. A cell's first problem is the one kept."""
        column = None if key is None else self._index(key)
        where = f"{self.place}, row {self.row_numbers[row] + 1}"
        if column is not None:
            where += f", column {letter(column)} ({self.heading(column)})"
        self._problems.setdefault((row, -1 if column is None else column), Problem(message, where))

    def note_unread(self) -> None:
        if self.others:
            self.notes.append(f"Not read: {listing(map(self.heading, self.others))}.")

    def heading(self, column: int) -> str:
        return shorten(" ".join(self.header[column].split()), 100) if column < len(self.header) else ""

    @property
    def place(self) -> str:
        return f"{self.source}, sheet “{self.sheet.name}”" if self.sheet.name else self.source

    def refuse(self, message: str) -> InputError:
        return InputError(Problem(message, self.place))

    def settle(self) -> "Table":
        """Refuses to go on while it is unclear what the columns hold."""
        if self.doubts:
            raise InputError(*self.doubts)
        if not self.rows:
            raise self.refuse(f"There are no rows below the header in row {self.header_row + 1}.")
        return self

    def check(self) -> None:
        """Raises all the problems found so far, in the order of the sheet."""
        if problems := [problem for _, problem in sorted(self._problems.items())]:
            more = len(problems) - MAX_PROBLEMS
            raise InputError(*problems[:MAX_PROBLEMS], *([f"… and {more:,} more problems."] if more > 0 else []))

    def _index(self, key: Key) -> int | None:
        return key if isinstance(key, int) else self.columns.get(key)


class Names:
    """Finds an id as a sheet spells it: exactly, or else in any case or by an alias, if just one id fits."""

    def __init__(self, ids: Iterable[str] = (), aliases: Iterable[tuple[str, str]] = ()) -> None:
        self._ids = set(ids)
        self._spellings: dict[str, set[str]] = {}
        for text, id_ in (*((id_, id_) for id_ in self._ids), *aliases):
            self._spellings.setdefault(folded(text), set()).add(id_)

    def find(self, text: str) -> str | None:
        if text in self._ids:
            return str(text)
        fitting = self._spellings.get(folded(text), ())
        return next(iter(fitting)) if len(fitting) == 1 else None

    def find_or_add(self, text: str) -> str:
        if (found := self.find(text)) is None:
            self._ids.add(found := " ".join(text.split()))
            self._spellings.setdefault(folded(text), set()).add(found)
        return found


def folded(text: str) -> str:
    return " ".join(text.casefold().split())
