from analysis.kinds.base import Command, Example, Kind
from analysis.kinds.inspections import blocks, measures
from analysis.kinds.inspections.campaign import check_budget
from analysis.kinds.inspections.summary import CAMPAIGN
from analysis.kinds.track_quality import files, model
from analysis.kinds.track_quality.blocks import decline
from analysis.report.blocks import Tab

KIND = Kind(
    title="Track quality",
    purpose="How often must the geometry be measured, and what does that cost?",
    schema=model.TrackQuality,
    check=check_budget,
    compute=CAMPAIGN,
    heavy_modules=("analysis.methods.petri.simulate",),
    headline=blocks.headline,
    figures=measures.figures,
    levers=measures.LEVERS,
    tables=(files.MEASUREMENTS,),
    tabs=(
        Tab("overview", "Overview", (blocks.curve, blocks.measures, blocks.expected)),
        Tab("decision", "The decision", (blocks.plans,)),
        Tab("comparison", "Comparison", (blocks.comparison,)),
        Tab("net", "Fit and net", (decline, blocks.net)),
    ),
    commands=(
        Command(
            "track-quality",
            "Fits the decline of track quality, and simulates measuring and tamping.",
            files.add_arguments,
            files.load,
            prints=(decline, blocks.measures, blocks.expected, blocks.plans),
            source="measurements",
        ),
    ),
    example=Example(
        study="Iron ore line",
        brief="",
        name="Track quality below the limit",
        note="Example data. The measurements, tampings and limit are published. K, target and costs are made up.",
        load=files.load_example,
    ),
)
