"""Trains and records from the command line."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from analysis.kinds import files
from analysis.kinds.intrusion.model import FACTORS, GROUPS, MODELS, DerailedUnits, Intrusion, Train
from analysis.kinds.intrusion.sheets import RECORDS, TRAINS
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel

EXAMPLE = Path(__file__).parent / "example"
_TRAIN = {
    "speed": "KMH",
    "weight": "TONNES",
    "wagons": "N",
    "locomotives": "N",
    "position": "N",
    "curvature": "X",
    "gradient": "X",
}


def _add_fit_options(parser: ArgumentParser) -> None:
    parser.add_argument("--group", choices=list(GROUPS), help="default: track")
    parser.add_argument(
        "--factor", dest="factors", action="append", choices=list(FACTORS), help="default: derailed_units, load_factor"
    )


def add_arguments(parser: ArgumentParser) -> None:
    for name, metavar in _TRAIN.items():
        parser.add_argument(f"--{name}", type=files.number, metavar=metavar, help=Train.model_fields[name].description)
    parser.add_argument("--single-track", action="store_true", default=None)
    parser.add_argument("--limit", type=files.number, metavar="P", help="for the highest speed (default 0.5)")
    parser.add_argument("--trains", type=Path, metavar="FILE", help="score a sheet of trains")
    parser.add_argument("--records", type=Path, metavar="FILE", help="fit these, for --model")
    parser.add_argument("--model", choices=list(MODELS), help="default: published, or logit with --records")
    parser.add_argument(
        "--units", nargs=4, type=files.number, metavar=("A", "LOAD", "SPEED", "R"), help="own model of derailed units"
    )
    _add_fit_options(parser)
    files.add_sheet_options(parser, "--trains")
    files.add_sheet_options(parser, "--records", "records-")


def load(arguments: Namespace) -> tuple[Intrusion, Panel]:
    model: Json = files.given(arguments, "limit", "group", "factors")
    if (train := files.given(arguments, *_TRAIN, "single_track")) or not arguments.trains:
        try:
            model["train"] = Train.parse(train)
        except InputError as error:
            raise InputError(*(Problem(p.message, f"--{p.place}") for p in error.problems)) from None
    if arguments.units:
        model["units"] = dict(zip(DerailedUnits.model_fields, arguments.units, strict=True))
    parsed = Intrusion.parse(model)
    if arguments.trains:
        parsed = files.with_table(parsed, TRAINS, arguments.trains, files.layout_from(arguments))
    if arguments.records:
        parsed = files.with_table(parsed, RECORDS, arguments.records, files.layout_from(arguments, "records-"))
    return Intrusion.parse(
        dict(parsed) | {"model": arguments.model or ("logit" if arguments.records else "published")}
    ), Panel()


def add_fit_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("records", type=Path, metavar="RECORDS", help=RECORDS.help)
    _add_fit_options(parser)
    files.add_sheet_options(parser, "RECORDS")


def load_fit(arguments: Namespace) -> tuple[Intrusion, Panel]:
    model = Intrusion.parse(files.given(arguments, "group", "factors"))
    return files.with_table(model, RECORDS, arguments.records, files.layout_from(arguments)), Panel()


def load_example() -> tuple[Intrusion, Panel]:
    model = Intrusion(train=Train(speed=60, weight=5400, wagons=70, locomotives=2), limit=0.7)
    model = files.with_table(model, TRAINS, EXAMPLE / "trains.csv")
    return files.with_table(model, RECORDS, EXAMPLE / "synthetic-records.csv"), Panel()
