from analysis.kinds.base import Command, Example, Kind
from analysis.kinds.calibration import blocks, files, model
from analysis.kinds.calibration.compute import compute
from analysis.report.blocks import Tab

KIND = Kind(
    title="Calibration",
    purpose="How well does each expert judge, and what weight have they earned?",
    schema=model.Quantities,
    asks=model.asks,
    compute=compute,
    headline=blocks.headline,
    confidential=True,
    formats=files.FORMATS,
    tables=(files.QUESTIONS,),
    tabs=(
        Tab("scores", "Scores", (blocks.scores, blocks.pools, blocks.hits)),
        Tab("questions", "Questions", (blocks.question, blocks.targets), in_report=False),
    ),
    commands=(
        Command(
            "calibration",
            "Scores experts by Cooke's classical model, from Excalibur's files.",
            files.add_arguments,
            files.load,
            prints=(blocks.scores, blocks.pools, blocks.targets),
            source="answers",
        ),
    ),
    example=Example(
        study="Tunnel fire, in two rounds",
        brief="A made-up freight tunnel of 6 km, with 40 trains a day. Judge each question for one year of "
        "its traffic.",
        name="Calibration of the panel",
        note="Made-up example data: the tunnel, the questions, their true values, the experts and all their answers.",
        load=files.load_example,
        sequel="analysis.kinds.calibration.two_rounds",
    ),
)
