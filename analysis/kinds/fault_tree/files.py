"""A fault tree, its ratings and its experts, from files."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from analysis.kinds import files
from analysis.kinds.fault_tree.formats import FORMATS
from analysis.kinds.fault_tree.model import CutSetsOnly, FaultTree, ProbabilityOnly, check, require_complete
from analysis.methods.trees.model import mentioned
from elicitation.errors import InputError, Problem, naming
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel
from elicitation.methods.profiles import Profile
from elicitation.methods.scales import LIKELIHOODS
from elicitation.methods.standard_scales import LIKELIHOOD, STANDARD, Scales
from elicitation.sheets import ratings as sheet
from elicitation.sheets.reader import Layout
from elicitation.sheets.table import Names
from elicitation.wording import listing

EXAMPLE = Path(__file__).parent / "example"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL", help=FORMATS.help)
    parser.add_argument(
        "--ratings", type=Path, metavar="FILE", help="a column for each expert, or a row for each answer"
    )
    parser.add_argument("--top", metavar="ID", help="take this gate as the top event")
    parser.add_argument("--evidence", action="append", default=[], metavar="ID=yes|no", help="a node that was observed")
    parser.add_argument("--mission-time", type=files.number, metavar="HOURS", help="the model's own, or else 8760")
    parser.add_argument("--probability-only", action="store_true", help="of the top event, which is fastest")
    parser.add_argument("--scale", choices=["likelihood", "triangles", "trapezoids"], help="of the ratings")
    parser.add_argument("--solver", choices=["diagram", "tables"], help="a decision diagram (default), or pgmpy")
    parser.add_argument("--samples", type=int, default=0, metavar="N", help="draws for the uncertainty")
    parser.add_argument("--seed", type=int, metavar="S")
    parser.add_argument("--cut-sets", action="store_true", help="count them, and list the most probable")
    parser.add_argument("--list", type=int, default=200, metavar="N", help="how many cut sets (default 200)")
    parser.add_argument("--most-order", type=int, metavar="N", help="list only cut sets of at most N events")
    parser.add_argument("--cut-off", type=files.number, metavar="P", help="list only cut sets at least this probable")
    files.add_panel_options(parser)
    files.add_pooling_options(parser)
    files.add_sheet_options(parser, "the ratings")
    files.add_sheet_options(parser, "the experts", "experts-")


def load(arguments: Namespace) -> tuple[FaultTree, Panel]:
    if arguments.experts and not arguments.ratings:
        raise InputError("--experts needs --ratings.")
    document = files.open_files(FORMATS, arguments.models, arguments.top or "").model
    document |= files.given(arguments, "mission_time", "scale", "solver", "samples", "seed", "most_order", "cut_off")
    document |= {"cut_sets": max(1, arguments.list) * arguments.cut_sets, "thorough": True}
    if arguments.evidence:
        document["evidence"] = files.pairs(arguments.evidence)
    profiles = files.read_profiles(arguments.experts, files.layout_from(arguments, "experts-"))
    source = " and ".join(map(str, arguments.models))
    layout, pooling = files.layout_from(arguments), files.pooling_from(arguments)
    schema = ProbabilityOnly if arguments.probability_only else FaultTree
    tree, panel = _with_ratings(schema, document, source, arguments.ratings, layout, profiles, pooling)
    with naming(source):
        if tree.cut_sets and tree.rated and not arguments.ratings and not tree.gaps():
            return CutSetsOnly.parse(document), panel
        require_complete(tree, panel)
    return tree, panel


def load_example() -> tuple[FaultTree, Panel]:
    document, profiles = files.read_json(EXAMPLE / "model.json"), files.read_profiles(EXAMPLE / "experts.csv")
    return _with_ratings(FaultTree, document, "the example", EXAMPLE / "ratings.csv", Layout(), profiles, {})


def _with_ratings(
    schema: type[FaultTree],
    document: Json,
    source: str,
    path: Path | None,
    layout: Layout,
    profiles: list[Profile],
    pooling: Json,
) -> tuple[FaultTree, Panel]:
    ratings, scale = sheet.Ratings(), STANDARD.get(str(document.get("scale")), LIKELIHOOD)
    gates, events = document.get("gates"), document.get("events", {})
    if path and isinstance(gates, dict) and isinstance(events, dict):
        inputs = {name for name in mentioned(gates) if name not in gates}
        ids = Names({*inputs, *events})

        def resolve(subject: str, aspect: str) -> tuple[str, Callable[[str], Any]]:
            return ids.find(subject) or subject, scale.read

        with files.sheet_at(path, sheet.COLUMNS, layout) as table:
            ratings = sheet.read_ratings(table, resolve, Names(profile.code for profile in profiles))
        for id_ in (id_ for id_ in ratings.answers if id_ in inputs and isinstance(events.get(id_, {}), dict)):
            events[id_] = {"label": ratings.descriptions.get(id_, ""), **events.get(id_, {})}
        # An input that is in neither file is named below, as an event that nobody rated.
        document["events"] = events if "events" in document else {name: {} for name in inputs} | events
    with naming(source):
        tree = schema.parse(document)
        check(tree, Scales(STANDARD))
    rated = set(tree.rated)
    if unused := [id_ for id_ in ratings.answers if id_ not in rated]:
        files.warn(f"{path}: not used, as they are not in the tree or have a known probability: {listing(unused)}.")
    ratings.answers = {id_: row for id_, row in ratings.answers.items() if id_ in rated}
    with naming(path or source):
        panel = files.panel_of(ratings, profiles, {tree.scale: scale}, pooling)
    with naming(source):
        if ratings.answers and (
            tree.scale not in STANDARD or scale.shape not in LIKELIHOODS or any(map(tree.form, rated))
        ):
            raise InputError(
                Problem("Files are rated in words, on the scale likelihood, triangles or trapezoids.", "scale")
            )
    return tree, panel
