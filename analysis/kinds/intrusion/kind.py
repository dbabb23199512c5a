from analysis.kinds.base import Command, Example, Kind, lazily
from analysis.kinds.intrusion import blocks, files, model
from analysis.kinds.intrusion.sheets import RECORDS, TRAINS
from analysis.methods.measures import Lever, Levers
from analysis.report.blocks import Tab

KIND = Kind(
    title="Intrusion",
    purpose="Will derailed wagons foul the adjacent track?",
    schema=model.Intrusion,
    compute=lazily("analysis.kinds.intrusion.compute"),
    heavy_modules=("analysis.kinds.intrusion.compute", "analysis.kinds.intrusion.records"),
    headline=blocks.headline,
    figures=blocks.figures,
    levers=Levers(
        lambda intrusion: {"speed": Lever("The calculator's speed, km/h", 1, 600)},
        lazily("analysis.kinds.intrusion.compute", "trial"),
        "Set the speed to the new limit, or scale it.",
    ),
    tables=(TRAINS, RECORDS),
    tabs=(
        Tab("curves", "Speed and load", (blocks.over_speed, blocks.over_load)),
        Tab("trains", "Trains", (blocks.trains,)),
        Tab("fits", "Own fits", (blocks.fits, blocks.fitted_and_observed, blocks.coefficients)),
        Tab("records", "Records", (blocks.correlations, blocks.left_out)),
    ),
    commands=(
        Command(
            "intrusion",
            "The chance that a derailed train fouls the adjacent track, for one train or a sheet of them.",
            files.add_arguments,
            files.load,
            prints=(blocks.trains,),
        ),
        Command(
            "intrusion-fit",
            "Fits logit, probit and Cauchy models of intrusion to derailment records.",
            files.add_fit_arguments,
            files.load_fit,
            prints=(blocks.fits, blocks.coefficients, blocks.correlations, blocks.left_out),
            source="records",
        ),
    ),
    example=Example(
        study="Double-track freight line",
        brief="Freight trains run beside a second track. If one derails, will it foul that track?",
        name="Intrusion into the adjacent track",
        note=(
            "Example data. The model and the calculator's first train are published. The limit and the sheet of "
            "trains are made up, and the derailment records are synthetic, drawn from that model."
        ),
        load=files.load_example,
    ),
)
