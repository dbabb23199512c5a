"""Numbers as people type them: with a decimal point or comma, thousands marks, a per cent sign, or as a fraction."""

import math
import re
from collections.abc import Iterable

from elicitation.errors import InputError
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
    if isinstance(text, StoredNumber):
        return float(text)
    tidy = _tidy(text)
    if tidy.endswith("%") and tidy.count("%") == 1:
        return read_number(tidy[:-1], decimal, assume_point) / 100
    if tidy.count("/") == 1 and all(parts := tidy.split("/")):
        above, below = (read_number(part, decimal, assume_point) for part in parts)
        if below and math.isfinite(above / below):
            return above / below
    if _EITHER.fullmatch(tidy) and not decimal and not (assume_point and "." in tidy):
        whole, small = re.sub("[.,]", "", tidy), tidy.replace(",", ".")
        raise InputError(f"“{text}” could mean {whole} or {small}. Write it without doubt, or name the decimal mark.")
    for point in filter(None, (decimal, ".", ",")):
        if _FORMS[point].fullmatch(tidy) and re.match(r"[+-]?[.,]?\d", tidy):
            value = float(re.sub(rf"[^\deE+\-{point}]", "", tidy).replace(",", "."))
            if math.isfinite(value):
                return value
    raise InputError(f"“{text}” is not a number.")
