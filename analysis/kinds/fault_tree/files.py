"""A fault tree, its ratings and its experts, from files."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from analysis.kinds import files
from analysis.kinds.fault_tree.compute import require_complete
from analysis.kinds.fault_tree.model import FaultTree, check
from analysis.methods.trees.model import mentioned
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Json, refuse_duplicates
from elicitation.methods.panel import Panel
from elicitation.methods.profiles import Profile
from elicitation.methods.standard_scales import LIKELIHOOD, STANDARD, Scales
from elicitation.sheets import ratings as sheet
from elicitation.sheets.reader import Layout
from elicitation.sheets.table import Names
from elicitation.wording import listing

EXAMPLE = Path(__file__).parent / "example"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL", help="a tree in JSON, in one file or several")
    parser.add_argument(
        "--ratings", type=Path, metavar="FILE", help="a column for each expert, or a row for each answer"
    )
    parser.add_argument("--top", metavar="ID", help="take this gate as the top event")
    parser.add_argument("--evidence", action="append", default=[], metavar="ID=yes|no", help="a node that was observed")
    files.add_panel_options(parser)
    files.add_pooling_options(parser)
    files.add_sheet_options(parser, "the ratings")
    files.add_sheet_options(parser, "the experts", "experts-")


def load(arguments: Namespace) -> tuple[FaultTree, Panel]:
    if arguments.experts and not arguments.ratings:
        raise InputError("--experts needs --ratings.")
    document = _merged(arguments.models)
    if arguments.top:
        document["top"] = arguments.top
    if arguments.evidence:
        document["evidence"] = files.pairs(arguments.evidence)
    profiles = files.read_profiles(arguments.experts, files.layout_from(arguments, "experts-"))
    source = " and ".join(map(str, arguments.models))
    return _with_ratings(
        document, source, arguments.ratings, files.layout_from(arguments), profiles, files.pooling_from(arguments)
    )


def load_example() -> tuple[FaultTree, Panel]:
    document, profiles = files.read_json(EXAMPLE / "model.json"), files.read_profiles(EXAMPLE / "experts.csv")
    return _with_ratings(document, "the example", EXAMPLE / "ratings.csv", Layout(), profiles, {})


def _merged(paths: Sequence[Path]) -> Json:
    merged: Json = {}
    for path in paths:
        document = files.read_json(path)
        with files.naming(path):
            for key, value in document.items():
                if isinstance(value, dict) and isinstance(merged.get(key), dict):
                    refuse_duplicates([*merged[key], *value], "id")
                    merged[key] |= value
                elif merged.setdefault(key, value) != value:
                    raise InputError(Problem("An earlier file says otherwise.", key))
    return merged


def _with_ratings(
    document: Json, source: str, path: Path | None, layout: Layout, profiles: list[Profile], pooling: Json
) -> tuple[FaultTree, Panel]:
    ratings = sheet.Ratings()
    gates, events = document.get("gates"), document.get("events", {})
    if path and isinstance(gates, dict) and isinstance(events, dict):
        inputs = {name for name in mentioned(gates) if name not in gates}
        ids = Names({*inputs, *events})

        def resolve(subject: str, aspect: str) -> tuple[str, Callable[[str], Any]]:
            return ids.find(subject) or subject, LIKELIHOOD.read

        with files.sheet_at(path, sheet.COLUMNS, layout) as table:
            ratings = sheet.read_ratings(table, resolve, Names(profile.code for profile in profiles))
        for id_ in (id_ for id_ in ratings.answers if id_ in inputs and isinstance(events.get(id_, {}), dict)):
            events[id_] = {"label": ratings.descriptions.get(id_, ""), **events.get(id_, {})}
        # An input that is in neither file is named below, as an event that nobody rated.
        document["events"] = events if "events" in document else {name: {} for name in inputs} | events
    with files.naming(source):
        tree = FaultTree.parse(document)
        check(tree, Scales(STANDARD))
    rated = set(tree.rated)
    if unused := [id_ for id_ in ratings.answers if id_ not in rated]:
        files.warn(f"{path}: not used, as they are not in the tree or have a known probability: {listing(unused)}.")
    ratings.answers = {id_: row for id_, row in ratings.answers.items() if id_ in rated}
    with files.naming(path or source):
        panel = files.panel_of(ratings, profiles, {tree.scale: LIKELIHOOD}, pooling)
    with files.naming(source):
        if tree.scale != "likelihood" and rated:
            raise InputError(Problem("Files are rated on the standard scale only.", "scale"))
        require_complete(tree, panel)
    return tree, panel
