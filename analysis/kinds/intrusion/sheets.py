"""Trains and derailment records, as sheets."""

from analysis.kinds.intrusion.model import Record, Train
from analysis.kinds.listings import listing_table, one_of, yes_or_no
from elicitation.sheets.headers import Column

_SPEED = Column("speed", "Speed", ("v", "speed kmh", "speed km h", "velocity"))
_WEIGHT = Column("weight", "Weight", ("weight t", "tonnes", "mass", "train weight", "weight tonnes"))
_WAGONS = Column("wagons", "Wagons", ("cars", "number of wagons", "number of cars"))
_LINE = (
    Column("single_track", "Single track", ("single", "tracks", "number of tracks")),
    Column("curvature", "Curvature", ("curve",)),
    Column("gradient", "Gradient", ("slope", "grade")),
)
# "Tracks: 1" and "Single track: 1" both mean a single track.
_single_track = yes_or_no(yes=("single",), no=("multiple", "double", "2", "3", "4"))

TRAINS = listing_table(
    "trains",
    "Trains",
    "A row for each train, with its speed in km/h, weight in tonnes, wagons and locomotives.",
    Train,
    (
        Column("id", "Train", ("train id", "train no", "no", "name")),
        _SPEED,
        _WEIGHT,
        _WAGONS,
        Column("locomotives", "Locomotives", ("locos", "locomotive units")),
        Column("position", "First derailed unit"),
        *_LINE,
    ),
    words={"single_track": _single_track},
    units={"speed": "km/h", "weight": "t"},
)

RECORDS = listing_table(
    "records",
    "Derailment records",
    "A row for each derailment: whether it intruded, and whatever else is known of it.",
    Record,
    (
        Column("id", "Record", ("no", "record id")),
        Column("intruded", "Intruded", ("intrusion", "fouled", "outcome"), required=True),
        Column("group", "Group", ("cause", "fault")),
        Column("derailed_units", "Derailed units", ("derailed", "units derailed", "derailed wagons")),
        _SPEED,
        _WEIGHT,
        _WAGONS,
        Column("load_factor", "Load factor"),
        Column("residual_length", "Residual length"),
        *_LINE,
    ),
    words={
        "intruded": yes_or_no(),
        "single_track": _single_track,
        "group": one_of(
            {
                "track": ("track fault", "track faults", "faulty track"),
                "rolling-stock": ("rolling stock fault", "rolling stock faults", "wagon", "vehicle", "locomotive"),
                "other": ("switch", "turnout"),
            }
        ),
    },
    units={"speed": "km/h", "weight": "t"},
)
