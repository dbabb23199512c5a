"""Numbers as people type them: with a decimal point or comma, thousands marks, a per cent sign, or as a fraction."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

from elicitation.errors import InputError
from elicitation.methods.intervals import checked
from elicitation.sheets.workbook import StoredNumber

_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 is a little over one, or over a thousand
_FORMS = {
    point: re.compile(rf"[+-]?(\d*|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{point}]\d*)?([eE][+-]?\d+)?", re.ASCII)
    for point, other in (".,", ",.")
}


def _tidy(text: str) -> str:
    return " ".join(text.replace("−", "-").split())


def decimal_mark(cells: Iterable[str]) -> str:
    """The mark that these cells show to be in use; empty if they show none, or both."""
    marks = set()
    for cell in {_tidy(cell) for cell in cells if ("," in cell or "." in cell) and not isinstance(cell, StoredNumber)}:
        fitting = [point for point, form in _FORMS.items() if form.fullmatch(cell)]
        marks.update(fitting if len(fitting) == 1 else [])
    return marks.pop() if len(marks) == 1 else ""


def read_number(text: str, decimal: str = "", assume_point: bool = False) -> float:
    """`decimal` settles a number that reads both ways. Without it, such a number is refused, not guessed."""
    if isinstance(text, StoredNumber) or (text.isascii() and text.isdigit() and len(text) < 300):
        return float(text)
    tidy = _tidy(text)
    if tidy.endswith("%") and tidy.count("%") == 1 and tidy[:1] != "%":
        return read_number(tidy[:-1], decimal, assume_point) / 100
    if re.fullmatch(r"[0-9., ]+/[0-9., ]+", tidy):
        above, below = (read_number(part, decimal, assume_point) for part in tidy.split("/"))
        if below and math.isfinite(above / below):
            return above / below
    if _EITHER.fullmatch(tidy) and not decimal and not (assume_point and "." in tidy):
        whole, small = re.sub("[.,]", "", tidy), tidy.replace(",", ".")
        other_way = "" if assume_point else ", or name the decimal mark"  # which only an import can
        raise InputError(f"“{text}” could mean {whole} or {small}. Write one of those{other_way}.")
    for point in filter(None, (decimal, ".", ",")):
        if _FORMS[point].fullmatch(tidy) and re.match(r"[+-]?[.,]?\d", tidy):
            value = float(re.sub(rf"[^\deE+\-{point}]", "", tidy).replace(",", "."))
            if math.isfinite(value):
                return value
    raise InputError(f"“{text}” is not a number.")


def read_numbers(text: str, number: Callable[[str], float] = read_number) -> list[float]:
    """`0.5 to 10`, `0.5-10`, `[0.5; 10]` or `1, 5, 20`."""
    parts = re.split(r"\s+to\s+|\s*[;–]\s*|,\s+|(?<=[0-9])\s*-\s*", text.strip("[]() "))
    return [number(text if part == text else part) for part in parts]


def read_interval(text: str, number: Callable[[str], float] = read_number) -> tuple[float, float]:
    """One number is a time that is known exactly."""
    if len(ends := read_numbers(text, number)) > 2:
        raise InputError(f"“{text}” is not an interval. Write it as “0.5 to 10”.")
    return checked((ends[0], ends[-1]))


def show_numbers(values: Sequence[float]) -> str:
    # A fourth decimal keeps 1.234 from being read as over a thousand.
    texts = (repr(float(value)).removesuffix(".0") for value in values)
    joint = " to " if len(values) == 2 and values[0] <= values[1] else "; "
    return joint.join(text + "0" * bool(_EITHER.fullmatch(text)) for text in texts)
