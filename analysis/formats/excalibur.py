"""Excalibur's fixed-width files: the experts' quantiles in a .dtt, and the true values in a .rls."""

import re
from collections.abc import Iterator, Mapping, Sequence

from analysis.formats.markup import number, text_of
from elicitation.errors import InputError, naming
from elicitation.methods.documents import Json

MISSING = -999.5
Answers = dict[str, dict[str, list[float]]]  # by item and expert


def is_answers(data: bytes) -> bool:
    return b"NQ=" in data[:400].replace(b"\0", b"")


def _lines(data: bytes) -> Iterator[tuple[int, str]]:
    return ((n, line) for n, line in enumerate(re.split(r"\r\n?|\n", text_of(data)), start=1) if line.strip())


def _known(word: str) -> float | None:
    return None if -1000 <= (value := number(word)) <= -990 else value


def read_answers(data: bytes) -> tuple[list[float], dict[str, Json], Answers]:
    """The levels, the items and the answers. Of an answer with a gap, the rest only widens the item's range."""
    (_, header), *lines = _lines(data)
    if not (found := re.search(r"NQ=\s*(\d+)\s*QU=([\d.\s]+)", header)) or len(found[2].split()) != int(found[1]):
        raise InputError(
            "The first line must give the number of quantiles and their percentages, such as NQ= 3 QU= 5 50 95."
        )
    levels, answers = [number(word) for word in found[2].split()], Answers()
    items: dict[str, Json] = {}
    for n, line in lines:
        with naming(f"line {n}"):
            expert, id_, scale, words = (
                line[5:14].strip(),
                line[20:34].strip(),
                line[35:38].upper(),
                line[38:].split(None, len(levels)),
            )
            if scale not in ("UNI", "LOG") or len(words) < len(levels) or not (expert and id_):
                raise InputError(
                    f"It needs an expert, an item, UNI or LOG, and {len(levels)} numbers, in Excalibur's columns."
                )
            item = items.setdefault(id_, {"id": id_, "log": scale == "LOG", "spanned": []})
            item["question"] = item.get("question") or " ".join("".join(words[len(levels) :]).split())[:5_000]
            values = [value for value in map(_known, words[: len(levels)]) if value is not None]
            if item["log"] != (scale == "LOG") or expert in answers.get(id_, {}):
                raise InputError(f"An earlier line has “{id_}” on another scale, or by the same expert.")
            if len(values) == len(levels):
                answers.setdefault(id_, {})[expert] = values
            else:
                item["spanned"] += values
    return levels, items, answers


def read_truths(data: bytes) -> dict[str, tuple[float | None, str]]:
    """Each item's true value, if it has one, and its words."""
    truths: dict[str, tuple[float | None, str]] = {}
    for n, line in _lines(data):
        with naming(f"line {n}"):
            if not (found := re.fullmatch(r"\s*(\S+)\s+(?:UNI|LOG)(.*)", line[20:], re.IGNORECASE)):
                raise InputError("It needs a number, an item, its value, and UNI or LOG, in Excalibur's columns.")
            if (id_ := line[5:20].strip()) in truths:
                raise InputError(f"Duplicate id: “{id_}” is in an earlier line too.")
            truths[id_] = _known(found[1]), " ".join(found[2].split())[:5_000]
    return truths


def _fitted(ids: Sequence[str], width: int) -> dict[str, str]:
    """If any id does not fit its column, all are numbered."""
    fits = all(len(id_) <= width and id_.isascii() for id_ in ids)
    return {id_: id_ if fits else str(n) for n, id_ in enumerate(ids, start=1)}


def _spelt(value: float | None) -> str:
    if value is not None and -1000 <= value <= -990:
        raise InputError(f"Excalibur would take {value:g} for a missing value. Use another unit.")
    mantissa, exponent = f"{MISSING if value is None else value:.5E}".split("E")
    return f"{mantissa:>8}E{int(exponent):+05d}"


def _bytes(lines: Sequence[str]) -> bytes:
    return "".join(f"{line}\r\n" for line in lines).encode("cp1252", "replace")


def write_answers(
    levels: Sequence[float], items: Sequence[Json], answers: Mapping[str, Mapping[str, Sequence[float]]]
) -> bytes:
    ids = _fitted([item["id"] for item in items], 14)
    lines = [f"* CLASS ASCII OUTPUT FILE. NQ={len(levels):4}   QU=" + "".join(f" {level:3g}" for level in levels)]
    for n, (expert, name) in enumerate(
        _fitted(list(dict.fromkeys(e for row in answers.values() for e in row)), 8).items(), 1
    ):
        for k, item in enumerate(items, start=1):
            given = answers.get(item["id"], {}).get(expert)
            values = " ".join(map(_spelt, given) if given else [_spelt(None)] * len(levels))
            lines.append(
                f"{n:5}{name:>9}{k:5}{ids[item['id']]:>15} {_scale(item)} {values}  "
                f"{' '.join(item['question'].split())}"
            )
    return _bytes(lines)


def write_truths(items: Sequence[Json]) -> bytes:
    ids = _fitted([item["id"] for item in items], 14)
    return _bytes(
        [
            f"{k:5}{ids[i['id']]:>15} {_spelt(i.get('truth'))} {_scale(i)}  {' '.join(i['question'].split())}"
            for k, i in enumerate(items, 1)
        ]
    )


def _scale(item: Json) -> str:
    return "LOG" if item["log"] else "UNI"
