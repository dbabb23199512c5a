"""A worksheet's column of scores: which scale it is on, which way it runs, and what each cell says."""

import re
from contextlib import suppress
from typing import Any

from analysis.kinds.base import Context
from analysis.kinds.fmea.model import Criterion, Fmea, triangle_of
from elicitation.errors import InputError
from elicitation.methods.scales import Scale
from elicitation.methods.standard_scales import STANDARD
from elicitation.sheets.numbers import read_number
from elicitation.sheets.reader import Option
from elicitation.sheets.table import Table
from elicitation.sheets.writer import Cell

BLANK: Any = object()  # an empty cell; None is one that declines to judge


def options(fmea: Fmea) -> list[Option]:
    directions = {"": "Guess", "bad": "bad", "good": "good"}
    return [
        option
        for name in fmea.names
        for option in (
            Option(f"{name}.high", f"High {name} is", directions),
            Option(f"{name}.range", f"Range of {name}, such as 1-5"),
        )
    ]


def show(score: float | str | tuple[float, ...] | None) -> Cell:
    return " | ".join(map(repr, score)) if isinstance(score, tuple) else score


def read_score(text: str, scale: Scale, number: Any = read_number) -> float | str | tuple[float, ...] | None:
    """A worksheet's own score, which unlike an expert's may lie between the scale's steps."""
    score: float | tuple[float, ...]
    try:
        score = tuple(map(number, text.split("|"))) if text.count("|") == 2 else number(text)
    except InputError:
        return scale.read(text)
    if scale.shape != "score" and text in scale.by_code:
        return text
    triangle_of(score, scale)
    return score


def read_scores(table: Table, key: str, criterion: Criterion, context: Context) -> tuple[Criterion, list[Any]]:
    """The criterion as this sheet uses it, and a score for each row; no scores if the sheet has none for it."""
    corners = [f"{criterion.name}_{point}" for point in "abc"]
    if all(map(table.has, corners)) and not table.has("expert"):
        key, cells = (
            corners[0],
            ["|".join(row) if any(row) else "" for row in zip(*map(table.texts, corners), strict=True)],
        )
    else:
        cells = table.texts(key)
    if not any(cells):
        return criterion, []
    criterion = _fitted(table, key, criterion, cells, context)
    scale = context.scales[criterion.scale]
    read = scale.read if table.has("expert") else lambda text: read_score(text, scale, table.number)
    return criterion, [
        score if cell else BLANK for cell, score in zip(cells, table.values(key, read, cells), strict=True)
    ]


def _fitted(table: Table, key: str, criterion: Criterion, cells: list[str], context: Context) -> Criterion:
    name, scale = criterion.name, context.scales[criterion.scale]
    numbers = {}
    for text in set(cells):
        with suppress(InputError):
            numbers[text] = table.number(text)
    numeric = 2 * sum(cell in numbers for cell in cells) > sum(map(bool, cells))
    high, stated = (context.options.get(f"{name}.{option}", "") for option in ("high", "range"))
    direction = {"bad": "cost", "good": "benefit", "": criterion.direction}[high]
    if not numeric:
        words = criterion.scale if scale.shape != "score" else "five-terms"
        return criterion.model_copy(update={"direction": direction, "scale": words})

    least, most = min(numbers.values()), max(numbers.values())
    settled = scale.shape == "score" or numbers.keys() <= scale.by_code.keys()
    span = _stated_range(table, stated) if stated else None if settled else _guess_range(table, key, cells, numbers)
    in_percent = "%" in table.heading(table.columns[key]) or any("%" in text for text in numbers)
    if name.casefold() == "detection" and not (high or settled) and (in_percent or (span and span[1] not in (5, 10))):
        raise table.refuse(
            f"Detection runs from {least:g} to {most:g}, so it may be a chance of detection, where high is good. "
            "Say whether high is good or bad."
        )
    if span:
        own = f"{name.casefold()}-{span[0]}-{span[1]}"  # with a description at every step, for a cost
        key = own if own in STANDARD and direction == "cost" else f"score-{span[0]}-{span[1]}"
        criterion = criterion.model_copy(update={"scale": criterion.scale if settled and scale.span == span else key})
    return criterion.model_copy(update={"direction": direction})


def _stated_range(table: Table, text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,6})\s*(?:-|–|to|\.\.)\s*([0-9]{1,6})", text.strip())
    if not found or int(found[1]) >= int(found[2]):
        raise table.refuse(f"“{text}” is not a range. Write the lowest and the highest score, such as 1-5.")
    return int(found[1]), int(found[2])


def _guess_range(table: Table, key: str, cells: list[str], numbers: dict[str, float]) -> tuple[int, int]:
    heading = table.heading(table.columns[key])
    if found := re.search(r"\b([01])\s*(?:-|–|to)\s*([1-9][0-9]{0,2})\b", heading):
        return _stated_range(table, found[0])
    values = sorted(numbers[cell] for cell in cells if cell in numbers)
    # One 11 or 55 among scores of 1 to 10 is a slip to be reported, not a sign of a larger scale.
    usual = values[len(values) // 2] if values[-1] > 10 else values[-1]
    if 0 <= values[0] < values[-1] <= 1 and not all(value.is_integer() for value in values):
        span = 0, 1
    else:
        span = (int(values[0] >= 1), 10) if usual <= 10 else (0, 100 if usual <= 100 else 1000)
    if span != (1, 10) or values[-1] <= 5:
        table.notes.append(
            f"“{heading}” was read as scores from {span[0]} to {span[1]}. If that is wrong, give its range."
        )
    return span
