"""The files and options that `railrisk analyse` takes, for every kind."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, get_args

from analysis.kinds.base import Context, Formats, Model, ModelTable, Opened
from elicitation.errors import InputError, naming
from elicitation.methods.aggregation import RULES
from elicitation.methods.documents import Document, Json, load_json
from elicitation.methods.panel import Panel
from elicitation.methods.profiles import Criterion, Profile
from elicitation.methods.scales import Scale
from elicitation.methods.standard_scales import Scales
from elicitation.sheets import experts
from elicitation.sheets.headers import Column
from elicitation.sheets.numbers import read_number
from elicitation.sheets.ratings import Ratings
from elicitation.sheets.reader import Layout, open_table, read_bytes
from elicitation.sheets.table import Table
from elicitation.sheets.text import SEPARATORS, decode
from elicitation.wording import listing


def warn(message: str) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def read_json(path: Path) -> Json:
    return json_object(str(path), read_bytes(path))


def json_object(name: str, data: bytes) -> Json:
    with naming(name):
        text, guessed = decode(data)
        if not isinstance(document := load_json(text), dict):
            raise InputError("A JSON object is needed, in braces.")
    if guessed:
        warn(f"{name} is not UTF-8, and was read as {guessed}.")
    return document


def own_json(model: Document, panel: Panel) -> bytes:
    return json.dumps(model.dump(), ensure_ascii=False, indent=1).encode()


def open_files(formats: Formats[Any], paths: Sequence[Path], option: str = "") -> Opened:
    opened = formats.read({str(path): read_bytes(path) for path in paths}, option)
    for note in opened.notes:
        warn(f"{listing(map(str, paths))}: {note}")
    return opened


def add_sheet_options(parser: ArgumentParser, what: str, prefix: str = "") -> None:
    """Options that correct the guesses about one sheet. A command's second sheet has them with a prefix."""
    group = parser.add_argument_group(f"reading {what} (guessed unless given)")
    options: dict[str, dict[str, Any]] = {
        "sheet": {"metavar": "NAME"},
        "header-row": {"metavar": "N", "type": int},
        "column": {"metavar": "KEY=HEADER", "action": "append", "help": "a header, a letter such as @D, or nothing"},
        "ignore": {"metavar": "HEADER", "action": "append", "help": "a column to pass over"},
        "encoding": {"metavar": "NAME"},
        "separator": {"choices": list(SEPARATORS)},
        "decimal": {"choices": [".", ","], "metavar": "MARK"},
    }
    for name, settings in options.items():
        group.add_argument(f"--{prefix}{name}", **settings)


def pairs(options: Sequence[str]) -> dict[str, str]:
    """Options of the form NAME=VALUE."""
    if odd := [option for option in options if "=" not in option]:
        raise InputError(f"“{odd[0]}” needs the form NAME=VALUE.")
    found: dict[str, str] = {}
    for name, value in (option.split("=", 1) for option in options):
        if found.setdefault(name, value) != value:
            raise InputError(f"“{name}” is given twice, as “{found[name]}” and as “{value}”.")
    return found


def layout_from(arguments: Namespace, prefix: str = "") -> Layout:
    said = {
        name: value
        for name in (*Layout.model_fields, "column")
        if (value := getattr(arguments, prefix.replace("-", "_") + name, None)) is not None
    }
    columns = pairs(said.pop("column", []))
    return Layout.parse({**said, "columns": columns})


@contextmanager
def sheet_at(path: Path, columns: Sequence[Column], layout: Layout | None = None) -> Iterator[Table]:
    """A file's table. The guesses that were made about it are told afterwards."""
    table = open_table(read_bytes(path), str(path), columns, layout)
    try:
        yield table.settle()
    finally:
        for note in table.notes:
            warn(f"{table.place}: {note}")


def with_table(model: Model, table: ModelTable[Model], path: Path, layout: Layout | None = None) -> Model:
    with sheet_at(path, table.columns(model), layout) as sheet:
        imported = table.read(sheet, model, Context(Scales()))
    with naming(path):
        return type(model).parse(imported.model)


def given(arguments: Namespace, *names: str) -> Json:
    """Those of these options that were given."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def number(text: str) -> float:
    """An option's number, as people type it."""
    try:
        return read_number(text, assume_point=True)
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None


def add_panel_options(parser: ArgumentParser) -> None:
    parser.add_argument("--experts", type=Path, metavar="FILE", help="profiles; without them all weigh the same")
    parser.add_argument("--drop-criterion", action="append", default=[], choices=get_args(Criterion))


def add_pooling_options(parser: ArgumentParser) -> None:
    parser.add_argument("--beta", type=float, default=0.5, help="weight against agreement, 0 to 1 (default 0.5)")
    parser.add_argument("--weigh-agreement", action="store_true", help="agreeing with a weightier expert counts more")
    parser.add_argument("--aggregation", choices=list(RULES), default="t-norm")


def pooling_from(arguments: Namespace) -> Json:
    criteria = [name for name in get_args(Criterion) if name not in arguments.drop_criterion]
    return {"criteria": criteria} | {
        field: getattr(arguments, option)
        for field, option in (("beta", "beta"), ("rule", "aggregation"), ("weigh_agreement", "weigh_agreement"))
        if option in arguments
    }


def read_profiles(path: Path | None, layout: Layout | None = None) -> list[Profile]:
    if path is None:
        return []
    with sheet_at(path, experts.COLUMNS, layout) as table:
        return [row.profile for row in experts.read_experts(table)]


def panel_of(ratings: Ratings, profiles: list[Profile], scales: dict[str, Scale], pooling: Json) -> Panel:
    known = {profile.code for profile in profiles}
    if profiles and (strangers := [code for code in ratings.experts if code not in known]):
        raise InputError(f"The ratings name {listing(strangers)}, but the experts' file does not.")
    panel = Panel.parse({**pooling, "scales": scales, "experts": profiles or [{"code": c} for c in ratings.experts]})
    return panel.model_copy(update={"answers": ratings.answers, "reasons": ratings.reasons})
