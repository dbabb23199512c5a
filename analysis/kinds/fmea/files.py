"""An FMEA from files."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from analysis.kinds import files
from analysis.kinds.base import Context
from analysis.kinds.fmea import comparisons, worksheet
from analysis.kinds.fmea.model import Fmea, asks
from elicitation.errors import InputError, naming
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel
from elicitation.methods.profiles import Profile
from elicitation.methods.standard_scales import STANDARD, Scales
from elicitation.sheets import ratings as rating_sheet
from elicitation.sheets.reader import Layout
from elicitation.sheets.table import Names
from elicitation.wording import listing

EXAMPLE = Path(__file__).parent / "example"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=worksheet.WORKSHEET.help)
    weights = parser.add_mutually_exclusive_group()
    weights.add_argument(
        "--pairwise", type=Path, metavar="FILE", help="a matrix that compares the criteria, and names them"
    )
    weights.add_argument("--weight", action="append", default=[], metavar="CRITERION=W", help="else all weigh the same")
    parser.add_argument("--eigenvector", action="store_true", help="take the matrix's principal eigenvector")
    parser.add_argument("--criterion", action="append", default=[], metavar="NAME", help="one beyond the usual three")
    parser.add_argument("--high-is-good", action="append", default=[], metavar="CRITERION")
    parser.add_argument("--high-is-bad", action="append", default=[], metavar="CRITERION")
    parser.add_argument("--range", action="append", default=[], metavar="CRITERION=LOW-HIGH", help="of numeric scores")
    parser.add_argument("--ratings", type=Path, metavar="FILE", help="more ratings, by id and criterion")
    parser.add_argument("--draws", type=int, default=10_000, metavar="N", help="of the robustness test")
    parser.add_argument("--seed", type=int, default=1)
    files.add_panel_options(parser)
    files.add_sheet_options(parser, "FILE")
    for name in ("pairwise", "ratings", "experts"):
        files.add_sheet_options(parser, f"--{name}", f"{name}-")


def load(arguments: Namespace) -> tuple[Fmea, Panel]:
    start = Fmea().dump()
    start["criteria"] += [{"name": name} for name in arguments.criterion]
    start |= {"draws": arguments.draws, "seed": arguments.seed, "weigh_experts": bool(arguments.experts)}
    fmea = Fmea.parse(start | {"priority": "eigenvector" if arguments.eigenvector else "mean"})
    if arguments.pairwise:
        fmea = _with_matrix(fmea, arguments.pairwise, files.layout_from(arguments, "pairwise-"))

    def criterion(text: str) -> str:
        if not (name := Names(fmea.names).find(text)):
            raise InputError(f"“{text}” is not a criterion. They are {listing(fmea.names)}.")
        return name

    if typed := {criterion(name): weight for name, weight in files.pairs(arguments.weight).items()}:
        criteria = [c.dump() | {"weight": typed.get(c.name)} for c in fmea.criteria]
        fmea = Fmea.parse(fmea.dump() | {"criteria": criteria, "weighting": "typed"})
    options = {f"{criterion(name)}.range": span for name, span in files.pairs(arguments.range).items()}
    options |= {
        f"{criterion(name)}.high": way for way in ("good", "bad") for name in getattr(arguments, f"high_is_{way}")
    }
    profiles = files.read_profiles(arguments.experts, files.layout_from(arguments, "experts-"))
    context = Context(Scales(STANDARD), Names(profile.code for profile in profiles), options)
    fmea, ratings = _with_worksheet(fmea, arguments.file, files.layout_from(arguments), context)
    if arguments.ratings:
        with files.sheet_at(arguments.ratings, rating_sheet.COLUMNS, files.layout_from(arguments, "ratings-")) as table:
            readers = {(ask.subject, ask.aspect): context.scales[ask.scale].read for ask in asks(fmea)}
            rating_sheet.read_ratings(table, rating_sheet.resolver(readers), context.experts, ratings)
    if not (ratings.answers or any(failure.scores for failure in fmea.failures)):
        raise InputError(
            f"{arguments.file}: There are no scores to rank by. No column of {listing(fmea.names, joint='or')} has any."
        )
    with naming(arguments.file):
        return fmea, _panel(fmea, ratings, profiles, files.pooling_from(arguments))


def load_example() -> tuple[Fmea, Panel]:
    fmea = _with_matrix(Fmea(), EXAMPLE / "pairwise.csv", Layout())
    fmea, ratings = _with_worksheet(fmea, EXAMPLE / "ratings.csv", Layout(), Context(Scales(STANDARD)))
    return fmea, _panel(fmea, ratings, [], {})


def _with_matrix(fmea: Fmea, path: Path, layout: Layout) -> Fmea:
    """The matrix decides which criteria there are."""
    with files.sheet_at(path, comparisons.columns(fmea), layout) as table:
        names, compared = comparisons.read_matrix(table, fmea.names)
    known = {criterion.name: criterion.dump() for criterion in fmea.criteria}
    criteria = [known.get(name, {"name": name}) for name in names]
    with naming(path):
        return Fmea.parse(fmea.dump() | {"criteria": criteria, "comparisons": compared, "weighting": "pairwise"})


def _with_worksheet(fmea: Fmea, path: Path, layout: Layout, context: Context) -> tuple[Fmea, rating_sheet.Ratings]:
    with files.sheet_at(path, worksheet.columns(fmea), layout) as table:
        imported = worksheet.read(table, fmea, context)
    with naming(path):
        return Fmea.parse(imported.model), imported.ratings


def _panel(fmea: Fmea, ratings: rating_sheet.Ratings, profiles: list[Profile], pooling: Json) -> Panel:
    return files.panel_of(ratings, profiles, {c.scale: Scales(STANDARD)[c.scale] for c in fmea.criteria}, pooling)
