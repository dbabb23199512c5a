from analysis.kinds.base import Command, Example, Kind
from analysis.kinds.fmea import blocks, files, model
from analysis.kinds.fmea.comparisons import COMPARISONS
from analysis.kinds.fmea.compute import compute
from analysis.kinds.fmea.measures import LEVERS
from analysis.kinds.fmea.worksheet import WORKSHEET
from analysis.report.blocks import Tab

KIND = Kind(
    title="FMEA",
    purpose="Which failure modes are the most critical?",
    schema=model.Fmea,
    asks=model.asks,
    check=model.check,
    compute=compute,
    levers=LEVERS,
    headline=blocks.headline,
    tables=(WORKSHEET, COMPARISONS),
    tabs=(
        Tab("ranking", "Ranking", (blocks.ranking, blocks.severity_and_occurrence)),
        Tab("firmness", "How firm", (blocks.rank_intervals,)),
        Tab(
            "influence", "What to ask next", (blocks.priorities, blocks.left_out, blocks.other_weights), in_report=False
        ),
        Tab("methods", "Methods compared", (blocks.methods,)),
        Tab("weights", "Weights", (blocks.weights,)),
        Tab("steps", "Steps", (blocks.steps, blocks.matrix), in_report=False),
    ),
    commands=(
        Command(
            "fmea",
            "Ranks failure modes by fuzzy TOPSIS, and by RPN where the scores are numbers.",
            files.add_arguments,
            files.load,
            prints=(blocks.ranking, blocks.weights),
            source="file",
        ),
    ),
    example=Example(
        study="Level crossing",
        brief=(
            "An automatic level crossing with barriers, lights and train detection. Rate each way in which its "
            "elements can fail: how severe it is, how often it occurs, and how likely it is to go unnoticed."
        ),
        name="Failures of the crossing's elements",
        note=(
            "Example data, all of it published by Ilić, Maksimović, Pavlović and Belošević (2024): 27 failures, "
            "three decision makers' ratings, and the comparison of the criteria."
        ),
        load=files.load_example,
    ),
)
