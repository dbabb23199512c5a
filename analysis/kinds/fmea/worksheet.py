"""An FMEA worksheet: a row for each failure with its own scores, or a row for each failure and expert."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import count as counting
from itertools import pairwise

from analysis.kinds.base import Context, Imported, ModelTable
from analysis.kinds.fmea import scoring
from analysis.kinds.fmea.model import Failure, Fmea
from elicitation.errors import InputError
from elicitation.methods.documents import Json
from elicitation.methods.panel import question_key
from elicitation.sheets.headers import Column, is_summary
from elicitation.sheets.ratings import EXPERT, Ratings
from elicitation.sheets.table import Names, Table
from elicitation.sheets.writer import Cell
from elicitation.wording import count, listing, plain

WORDS = ("element", "failure", "cause", "effect", "control")
_ABOUT = (
    Column("id", "Id", ("no", "nr", "number", "ref", "reference", "failure id", "fm id", "item no", "code")),
    Column("element", "Element", ("component", "item", "device", "part", "equipment", "item function", "process step")),
    Column(
        "failure", "Failure mode", ("failure modes", "potential failure mode", "type of failure", "problem", "fault")
    ),
    Column("cause", "Cause", ("causes", "possible cause", "potential cause", "potential causes", "failure cause")),
    Column(
        "effect",
        "Effect",
        (
            "effects",
            "consequence",
            "system effect",
            "effect on system",
            "global effect",
            "end effect",
            "failure effect",
            "potential effect of failure",
            "potential effects of failure",
            "potential effect",
        ),
    ),
    Column("control", "Current control", ("controls", "current controls", "failure detection", "detection method")),
    EXPERT,
)
_HEADERS = {
    "severity": ("s", "sev", "severity rating", "gravity"),
    "occurrence": ("o", "occ", "occur", "probability", "likelihood", "likeliness", "frequency"),
    "detection": ("d", "det", "detect", "detectability"),
}


def criterion_column(name: str) -> Column:
    # A criterion may share its name with another column, such as "cause".
    key = f"{name} rating" if name in [column.key for column in _ABOUT] else name
    return Column(key, key[0].upper() + key[1:], _HEADERS.get(name.casefold(), ()))


def columns(fmea: Fmea) -> list[Column]:
    corners = [Column(f"{name}_{point}", f"{name} {point}", rare=True) for name in fmea.names for point in "abc"]
    return [*_ABOUT, *map(criterion_column, fmea.names), *corners]


def read(table: Table, fmea: Fmea, context: Context) -> Imported:
    if not (table.has("failure") or table.has("id")):
        raise table.refuse("No column holds the failure modes. Choose the header row, or the column for “failure”.")
    table.note_unread()
    criteria = []
    scores: dict[str, list] = {}
    for criterion in fmea.criteria:
        criterion, cells = scoring.read_scores(table, criterion_column(criterion.name).key, criterion, context)
        criteria.append(criterion)
        scores |= {criterion.name: cells} if cells else {}

    rows = dict(_rows(table, scores))
    failures = {failure.id: failure.dump() for failure in fmea.failures}
    before, seen = set(failures), set()
    ratings, experts = Ratings(), _experts(table)
    for n, id_ in _identify(table, rows, fmea):
        given = {name: cells[n] for name, cells in scores.items() if cells[n] is not scoring.BLANK}
        if id_ not in seen:
            seen.add(id_)
            kept = failures.get(id_, {}).get("scores", {})
            if not table.has("expert"):
                kept = {name: score for name, score in kept.items() if name not in scores}
                kept |= {name: score for name, score in given.items() if score is not None}
            row = failures.get(id_, {}) | rows[n] | {"id": id_, "scores": kept}
            table.build(n, partial(Failure.parse, row))
            failures[id_] = row
        if table.has("expert") and given:
            _add_ratings(table, n, ratings, id_, experts[n] and context.experts.find_or_add(experts[n]), given)
    table.check()
    if not seen:
        raise table.refuse("No row holds a failure mode.")
    _note_changed_words(table, fmea, failures)
    summary = f"{count(len(seen - before), 'new failure mode')}, and {len(seen & before):,} that the model has already"
    model = fmea.dump() | {"criteria": [c.dump() for c in criteria], "failures": list(failures.values())}
    return Imported(model, summary, ratings)


def _experts(table: Table) -> list[str]:
    """A blank means "as above", unless the rows of one failure follow each other: then it is a missing name."""
    names, filled = table.texts("expert"), table.texts("expert", fill_down=True)
    return names if any(a and b and a != b for a, b in pairwise(names)) else filled


def _add_ratings(table: Table, n: int, ratings: Ratings, id_: str, expert: str, given: Json) -> None:
    if not expert:
        table.complain(n, "expert", "The row has ratings, but does not say whose they are.")
    for name, code in given.items():
        try:
            ratings.add(question_key(id_, name), expert, code)
        except InputError as error:
            table.complain(n, criterion_column(name).key, str(error))


def _rows(table: Table, scores: dict[str, list]) -> Iterator[tuple[int, Json]]:
    """The rows that hold a failure, with their words. Where a row names no failure, it goes on with the one above."""
    cells = {key: table.texts(key, fill_down=key == "element") for key in ("id", *WORDS) if table.has(key)}
    above: Json = {}
    elements, effects, previous = table.texts("element"), table.texts("effect"), 0
    for n in range(len(table.rows)):
        row = {key: column[n] for key, column in cells.items()}
        scored = any(column[n] is not scoring.BLANK for column in scores.values())
        if not (scored or any(row.get(key) for key in WORDS[1:]) or ("failure" not in row and row["id"])):
            if row.get("id"):
                table.notes.append(f"Row {table.row_numbers[n] + 1} has no failure mode, and was passed over.")
            continue
        own = [text for key in cells if (text := row[key] if key != "element" else elements[n])]
        if own and all(map(is_summary, own)):
            table.notes.append(f"Row {table.row_numbers[n] + 1} sums up the others, and was passed over.")
            continue
        if not own and not table.has("expert") and ("failure" in row or "cause" in row):
            table.complain(n, None, "It has scores, but names no failure or cause. If it is a total, remove it.")
            continue
        if not row.get("failure") and row.get("element") == above.get("element"):
            if row.get("cause") and not (effects[n] or table.has("expert")):
                _carry_severity(table, scores, previous, n)
            same = table.has("expert") and row.get("id", "") in ("", above.get("id")) and not row.get("cause")
            row |= {
                key: above[key] for key in (above if same else ("failure", "effect")) if key in above and not row[key]
            }
        previous = n
        yield n, (above := row)


def _carry_severity(table: Table, scores: dict[str, list], above: int, row: int) -> None:
    """Severity belongs to a failure's effect, so worksheets give it once for all the failure's causes."""
    for name, cells in scores.items():
        blank = cells[row] is scoring.BLANK and cells[above] is not scoring.BLANK
        if blank and name.casefold() == "severity":
            cells[row] = cells[above]
            note = "A further cause of a failure took that failure's severity, where it had none."
            if note not in table.notes:
                table.notes.append(note)


def _identify(table: Table, rows: dict[int, Json], fmea: Fmea) -> Iterator[tuple[int, str]]:
    """Each row's id. A row without one is matched by its words, so that a second import adds nothing."""
    ids = Names(failure.id for failure in fmea.failures)
    stated = {text: ids.find_or_add(text) for text in dict.fromkeys(row.get("id") for row in rows.values()) if text}
    keys = [key for key in WORDS[:4] if table.has(key)]
    known: dict[tuple[str, ...], list[str]] = defaultdict(list)
    claimed = set(stated.values())
    for failure in (failure for failure in fmea.failures if failure.id not in claimed):
        known[tuple(plain(getattr(failure, key)) for key in keys)].append(failure.id)
    fresh = (str(n) for n in counting(1) if not ids.find(str(n)))
    met: Counter[tuple[str, ...]] = Counter()
    first: dict[str, int] = {}
    for n, row in rows.items():
        if not (id_ := stated.get(row.get("id"))):
            words = tuple(plain(row[key]) for key in keys)
            nth = 0 if table.has("expert") else met[words]  # without experts, equal rows are separate failures
            met[words] += 1
            if nth == len(known[words]):
                known[words].append(next(fresh))
            id_ = known[words][nth]
        if (earlier := first.setdefault(id_, n)) != n:
            named, before = row.get("failure", ""), rows[earlier].get("failure", "")
            if not table.has("expert") or (named not in ("", before) and plain(named) != plain(before)):
                table.complain(
                    n, "id", f"Duplicate id: “{id_}” is the failure in row {table.row_numbers[earlier] + 1}."
                )
        yield n, id_


def _note_changed_words(table: Table, fmea: Fmea, failures: Json) -> None:
    if changed := [f.id for f in fmea.failures if f.failure and plain(failures[f.id]["failure"]) != plain(f.failure)]:
        table.notes.append(f"These ids get new words, and keep any ratings that they have: {listing(changed)}.")


def write(fmea: Fmea) -> list[list[Cell]]:
    header: list[Cell] = [column.title for column in (*_ABOUT[:6], *map(criterion_column, fmea.names))]
    rows = [
        [f.id, *(getattr(f, key) for key in WORDS), *(scoring.show(f.scores.get(name)) for name in fmea.names)]
        for f in fmea.failures
    ]
    return [header, *rows]


WORKSHEET = ModelTable(
    key="failures",
    title="Failure modes",
    help="A row for each failure, with or without scores; or a row for each failure and expert, with their ratings.",
    columns=columns,
    options=scoring.options,
    read=read,
    write=write,
)
