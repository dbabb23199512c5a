"""Which row is the header, and which column holds what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache

from elicitation.sheets.workbook import HEADROOM
from elicitation.wording import plain

EXACT, QUALIFIED, MISSPELT, CONTAINED = 4, 3, 2, 1


@dataclass(frozen=True)
class Column:
    """Something that a table may hold, and the headers under which people put it."""

    key: str
    title: str
    synonyms: tuple[str, ...] = ()
    required: bool = False
    rare: bool = False  # the preview offers no menu for it
    loose: bool = True  # whether a longer header that holds its name, such as "Expert 1", can mean it

    @property
    def names(self) -> tuple[str, ...]:
        return (self.key, self.title, *self.synonyms)


def letter(index: int) -> str:
    """A, B, … Z, AA: a column as a spreadsheet names it."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


@lru_cache(maxsize=4096)
def likeness(header: str, column: Column) -> int:
    """How surely a header names a column; 0 if it does not."""
    if not header or len(header) > 120:
        return 0
    names = [plain(name) for name in column.names]
    whole, bare = plain(header), plain(re.sub(r"[(\[].*?[)\]]", " ", header, flags=re.DOTALL))
    if whole.replace(" ", "") in [name.replace(" ", "") for name in names]:
        return EXACT
    if bare in names:
        return QUALIFIED
    words = [name for name in names if len(name) > 4 and (column.loose or not re.search(r"\d", bare))]
    if any(abs(len(bare) - len(w)) < 3 and SequenceMatcher(None, bare, w).ratio() >= 0.88 for w in words):
        return MISSPELT
    contained = len(bare.split()) <= 4 and any(f" {word} " in f" {bare} " for word in words)
    return CONTAINED if contained and column.loose else 0


def candidates(header: Sequence[str], columns: Sequence[Column]) -> dict[str, list[int]]:
    """The cells that fit each column best. Sure fits are settled first; more than one cell is a doubt."""
    found: dict[str, list[int]] = {}
    taken: set[int] = set()
    for level in (EXACT, QUALIFIED, MISSPELT, CONTAINED):
        for column in columns:
            cells = [n for n, cell in enumerate(header) if n not in taken and likeness(cell, column) == level]
            if cells and column.key not in found:
                # "Severity" beside "Severity (revised)" is a choice for the user, not for us.
                if level == EXACT:
                    cells += [n for n, c in enumerate(header) if n not in taken and _only_qualifies(c, column, columns)]
                found[column.key] = cells
                taken.update(cells)
    return found


def _only_qualifies(cell: str, column: Column, columns: Sequence[Column]) -> bool:
    return likeness(cell, column) == QUALIFIED and all(likeness(cell, other) != EXACT for other in columns)


def find_header(rows: Sequence[Sequence[str]], columns: Sequence[Column]) -> tuple[int, int]:
    """The row most like a header, from 0, and its score. Where none is, the first row with two cells."""

    def score(row: Sequence[str]) -> int:
        if sum(map(bool, row)) < min(2, widest):
            return 0  # a title
        found = candidates(row[:100], columns)
        return sum(likeness(row[found[c.key][0]], c) * (1 + c.required) for c in columns if c.key in found)

    head = rows[:HEADROOM]
    widest = max((sum(map(bool, row)) for row in head), default=0)
    scores = [score(row) for row in head]
    if any(scores):
        return scores.index(max(scores)), max(scores)
    return next((n for n, row in enumerate(head) if sum(map(bool, row)) >= min(2, widest)), 0), 0


def is_summary(text: str) -> bool:
    """Whether a header, or a row's first words, say that it sums up the others."""
    words = r"(grand |sub ?)?totals?|sum|mean|average|avg|median|mode|consensus|aggregated?|max(imum)?|min(imum)?"
    return bool(re.fullmatch(rf"({words})( (rpn|scores?|ratings?|values?|risk))?", plain(text)))
