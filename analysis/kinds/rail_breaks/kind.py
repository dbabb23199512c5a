from analysis.kinds.base import Command, Example, Kind
from analysis.kinds.inspections import blocks, measures
from analysis.kinds.inspections.campaign import check_budget
from analysis.kinds.inspections.summary import CAMPAIGN
from analysis.kinds.rail_breaks import files, model
from analysis.report.blocks import Block, Tab, View, numbers, texts


def locations(view: View[model.RailBreaks]) -> Block:
    found = view.result["locations"]
    return Block(
        "Defect types",
        "Each location develops its defect at a Weibull age, once.",
        [*texts("Type"), *numbers("Scale, MGT", "Shape", "Locations"), *texts("Source")],
        [(d.name, d.scale, d.shape, found[d.name]["count"], found[d.name]["source"]) for d in view.model.defects],
    )


KIND = Kind(
    title="Rail breaks",
    purpose="How often must the rails be inspected, and what does that cost?",
    schema=model.RailBreaks,
    blank=model.blank,
    check=check_budget,
    compute=CAMPAIGN,
    heavy_modules=("analysis.methods.petri.simulate",),
    headline=blocks.headline,
    figures=measures.figures,
    levers=measures.LEVERS,
    tables=(files.DEFECTS, files.LOG),
    tabs=(
        Tab("overview", "Overview", (blocks.curve, blocks.measures, blocks.expected)),
        Tab("decision", "The decision", (blocks.plans,)),
        Tab("comparison", "Comparison", (blocks.comparison,)),
        Tab("net", "Net and inputs", (blocks.net, locations)),
    ),
    commands=(
        Command(
            "rail-breaks",
            "The probability of an undetected rail break, by simulating a Petri net.",
            files.add_arguments,
            files.load,
            prints=(blocks.measures, blocks.expected, blocks.plans, blocks.comparison),
            source="model",
        ),
    ),
    example=Example(
        study="Iron ore line",
        brief="Ten kilometres of a heavy-haul line that carries 24 million gross tonnes (MGT) a year.",
        name="Undetected rail breaks",
        note=(
            "Example data. The Weibull parameters, intervals, detection probabilities and welds are published. The 40 "
            "locations of each rail defect, K, the target and the costs are made up."
        ),
        load=files.load_example,
    ),
)
