"""A matrix of pairwise comparisons, as a sheet."""

from collections.abc import Sequence
from itertools import combinations

from analysis.kinds.base import Context, Imported, ModelTable
from analysis.kinds.fmea.model import Criterion, Fmea
from analysis.kinds.fmea.worksheet import criterion_column
from elicitation.methods.documents import Json
from elicitation.methods.pairwise import MOST_ITEMS
from elicitation.sheets.headers import MISSPELT, Column, likeness
from elicitation.sheets.table import Table
from elicitation.sheets.writer import Cell
from elicitation.wording import count, listing

ROUNDING = 0.05  # 0.33 for a third and 0.13 for an eighth are within it


def columns(fmea: Fmea) -> list[Column]:
    """They only help to find the header, since a matrix may name criteria that the model lacks."""
    return [Column(c.key, c.title, c.synonyms, rare=True) for c in map(criterion_column, fmea.names)]


def _known(text: str, names: Sequence[str]) -> str:
    text = " ".join(text.split())
    return next((name for name in names if likeness(text, criterion_column(name)) > MISSPELT), text)


def read_matrix(table: Table, known: Sequence[str]) -> tuple[list[str], list[Json]]:
    """The criteria, and a comparison for each pair. Either triangle may be blank."""
    first = max(range(len(table.header) + 1), key=lambda n: sum(any(map(str.isalpha, cell)) for cell in table.texts(n)))
    across = {n: _known(cell, known) for n, cell in enumerate(table.header) if cell and n != first}
    down = [
        _known(cell, list(across.values())) if cell else "" for cell in (_known(c, known) for c in table.texts(first))
    ]
    names = [name for name in across.values() if name in down]
    if len(names) < 2 or len(set(names)) < len(names) or any(down.count(name) > 1 for name in names):
        raise table.refuse("A matrix names each criterion once along its header, and once down its first column.")
    if strays := [name for name in (*across.values(), *down) if name and name not in names]:
        if any(name in known for name in strays) or len(strays) > len(names):
            raise table.refuse(f"The matrix is not square: only one side has {listing(strays)}.")
        table.notes.append(f"Not read, as only one side of the matrix has them: {listing(strays)}.")
    if len(names) > MOST_ITEMS:
        raise table.refuse(f"At most {MOST_ITEMS} criteria can be compared, and the matrix has {len(names)}.")
    place = {name: column for column, name in across.items()}
    kept = [n for n, name in enumerate(down) if name in names]
    texts = {name: [cell * (n in kept) for n, cell in enumerate(table.texts(place[name]))] for name in names}
    values = {name: table.values(place[name], table.number, texts[name]) for name in names}

    def entry(row: str, column: str) -> float | None:
        value = values[column][down.index(row)]
        if value is not None and not (value == 1 if row == column else 1e-3 <= value <= 1e3):
            fault = (
                "must be 1, as a criterion matters as much as itself"
                if row == column
                else "is not a ratio such as 3 or 1/3"
            )
            table.complain(down.index(row), place[column], f"“{value:g}” {fault}.")
            return None
        return value

    comparisons = []
    for name in names:
        entry(name, name)
    for a, b in combinations(names, 2):
        forward, back = entry(a, b), entry(b, a)
        if forward and back and abs(forward * back - 1) > ROUNDING:
            table.complain(
                down.index(b), place[a], f"“{back:g}” is not the reciprocal of {forward:g}, its mirror image."
            )
        elif not (forward or back):
            table.complain(down.index(a), place[b], f"{a} is not compared with {b}.")
        else:  # the entry above 1 is the one that was not rounded
            ratio = forward if forward and (not back or forward >= back) else 1 / (back or 1)
            comparisons.append({"first": a, "second": b, "ratio": ratio})
    table.check()
    return names, comparisons


def read(table: Table, fmea: Fmea, context: Context) -> Imported:
    names, comparisons = read_matrix(table, fmea.names)
    if lacking := [name for name in fmea.names if name not in names]:
        raise table.refuse(
            f"The matrix lacks the model's {listing(lacking)}. Add it there, or remove it from the model."
        )
    new = [Criterion.parse({"name": name}).dump() for name in names if name not in fmea.names]
    model: Json = fmea.dump() | {"comparisons": comparisons, "weighting": "pairwise"}
    model["criteria"] += new
    return Imported(
        model, f"{count(len(comparisons), 'comparison')}, and {count(len(new), 'new criterion', 'new criteria')}"
    )


def write(fmea: Fmea) -> list[list[Cell]]:
    ratios = fmea.ratios
    rows: list[list[Cell]] = [[a, *(1 if a == b else ratios.get((a, b)) for b in fmea.names)] for a in fmea.names]
    return [["", *fmea.names], *rows]


COMPARISONS = ModelTable(
    key="comparisons",
    title="Pairwise comparisons",
    help="The criteria along the header and down the first column. A cell says how many times more its row matters.",
    columns=columns,
    read=read,
    write=write,
)
