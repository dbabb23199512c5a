from analysis.kinds import trees
from analysis.kinds.base import Command, Example, Kind
from analysis.kinds.timed_tree import blocks, files, model
from analysis.kinds.timed_tree.compute import compute
from analysis.report.blocks import Tab
from elicitation.sheets.headers import Column
from elicitation.sheets.numbers import read_interval
from elicitation.sheets.table import Table

_TIMES = (
    Column("duration", "Duration"),
    Column("start", "Start"),
    Column("repair", "Time to repair", ("time to detect and repair",)),
)


def _interval(text: str, table: Table) -> tuple[float, float]:
    return read_interval(text, table.number)


KIND = Kind(
    title="Timed fault tree",
    purpose="Which fault must be repaired first, and how long may it wait?",
    schema=model.TimedTree,
    blank=trees.blank,
    asks=model.asks,
    compute=compute,
    heavy_modules=("analysis.methods.trees.minimal_sets",),
    headline=blocks.headline,
    tables=(
        trees.events_table(
            "Write a time as “0.5 to 10”. An empty duration asks the panel.", dict.fromkeys(_TIMES, _interval)
        ),
    ),
    tabs=(
        Tab("overview", "Overview", (blocks.priorities, blocks.timeline)),
        Tab("tree", "Tree", (blocks.diagram, blocks.panel_intervals)),
        Tab("remedies", "Remedies", (blocks.remedies,)),
        Tab("rates", "Cut sets and rates", (blocks.cut_set_rates, blocks.rates)),
    ),
    commands=(
        Command(
            "timed-tree",
            "Each event's actual time, each fault's safe repair window, and the minimal cut sets.",
            files.add_arguments,
            files.load,
            prints=(blocks.priorities, blocks.diagram, blocks.cut_set_rates),
        ),
    ),
    example=Example(
        study="Rear-end collision",
        brief="A high-speed train fails to detect the train ahead, so that its brakes are never commanded.",
        name="Time to a rear-end collision",
        note=(
            "Example data. The times and cut sets are published, and the tree's shape is recovered from them. Of the "
            "faults, only B4 and B7 have published names. The times to detect and repair are made up."
        ),
        load=files.load_example,
    ),
)
