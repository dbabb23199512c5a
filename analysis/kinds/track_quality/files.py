"""Track-quality measurements from their sheet."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from analysis.kinds import files
from analysis.kinds.inspections.files import add_simulation_options, simulation_from
from analysis.kinds.listings import listing_table, yes_or_no
from analysis.kinds.track_quality.model import Measurement, QualityAlternative, TrackQuality
from elicitation.methods.panel import Panel
from elicitation.sheets.headers import Column

MEASUREMENTS = listing_table(
    "measurements",
    "Measurements",
    "A row for each measurement: its tonnage in MGT, Q or the two standard deviations, and whether tamping followed.",
    Measurement,
    (
        Column("mgt", "MGT", ("tonnage", "traffic", "measurement")),
        Column("q", "Q", ("quality", "quality index", "track quality index", "q value")),
        Column("sigma_h", "Sigma H", ("σH", "sd h")),
        Column("sigma_s", "Sigma S", ("σS", "sd s")),
        Column("sigma_h_limit", "Sigma H limit", ("sigma h lim", "σH lim", "σH limit")),
        Column("sigma_s_limit", "Sigma S limit", ("sigma s lim", "σS lim", "σS limit")),
        Column("tamped", "Tamped", ("tamping", "then tamped")),
    ),
    words={"tamped": yes_or_no(yes=("tamped",))},
)
_NUMBERS = (
    "limit",
    "interval",
    "sigma_h_limit",
    "sigma_s_limit",
    "start_scatter",
    "slope_scatter",
    "measurement_cost",
    "tamping_cost",
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("measurements", type=Path, metavar="MEASUREMENTS", help=MEASUREMENTS.help)
    for name in _NUMBERS:
        parser.add_argument(
            f"--{name.replace('_', '-')}", type=files.number, metavar="X", help=TrackQuality.model_fields[name].title
        )
    parser.add_argument(
        "--sweep", dest="intervals", type=files.number, nargs="+", metavar="MGT", help="intervals to try"
    )
    add_simulation_options(parser)
    files.add_sheet_options(parser, "MEASUREMENTS")


def load(arguments: Namespace) -> tuple[TrackQuality, Panel]:
    model = TrackQuality.parse(files.given(arguments, *_NUMBERS, "intervals") | simulation_from(arguments))
    return files.with_table(model, MEASUREMENTS, arguments.measurements, files.layout_from(arguments)), Panel()


def load_example() -> tuple[TrackQuality, Panel]:
    model = TrackQuality(
        window=(250, 300),
        intervals=(3, 6, 12, 24),
        measurement_cost=2_500,
        tamping_cost=30_000,
        k=0.001,
        target=1e-4,
        histories=20_000,
        alternative=QualityAlternative(name="Measured twice as often", interval=12),
    )
    return files.with_table(model, MEASUREMENTS, Path(__file__).parent / "example" / "published-quality.csv"), Panel()
