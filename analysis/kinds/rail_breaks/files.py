"""A rail-break model from its file, and its two tables."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from analysis.kinds import files
from analysis.kinds.inspections.files import add_simulation_options, simulation_from
from analysis.kinds.listings import listing_table, one_of, yes_or_no
from analysis.kinds.rail_breaks.model import Defect, Finding, RailBreaks
from elicitation.errors import naming
from elicitation.methods.panel import Panel
from elicitation.sheets.headers import Column

_TYPE = ("defect", "type", "defect type", "uic", "uic code")
DEFECTS = listing_table(
    "defects",
    "Defect types",
    "A row for each type of defect, with its Weibull scale in MGT and its shape.",
    Defect,
    (
        Column("name", "Defect type", _TYPE),
        Column("scale", "Scale", ("weibull scale", "eta")),
        Column("shape", "Shape", ("weibull shape", "beta")),
        Column("locations", "Locations"),
        Column("weld", "In welds"),
    ),
    words={"name": str, "weld": yes_or_no()},
)
LOG = listing_table(
    "log",
    "Inspection log",
    "A row for each inspection and defect type. It gives the locations of each type for which none are typed.",
    Finding,
    (
        Column("mgt", "MGT", ("tonnage", "traffic")),
        Column("defect", "Defect type", _TYPE),
        Column("found", "Found", ("defects found", "count", "number")),
        Column("method", "Method", ("inspection",)),
    ),
    words={"defect": str, "method": one_of({"ndt": ("ultrasonic", "ut"), "visual": ()})},
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="defects and inspections, in JSON")
    parser.add_argument("--log", type=Path, metavar="FILE", help=LOG.help)
    add_simulation_options(parser)
    files.add_sheet_options(parser, "--log")


def load(arguments: Namespace) -> tuple[RailBreaks, Panel]:
    document = files.read_json(arguments.model) | simulation_from(arguments)
    with naming(arguments.model):
        model = RailBreaks.parse(document)
    if arguments.log:
        model = files.with_table(model, LOG, arguments.log, files.layout_from(arguments))
    return model, Panel()


def load_example() -> tuple[RailBreaks, Panel]:
    return RailBreaks.parse(files.read_json(Path(__file__).parent / "example" / "model.json")), Panel()
