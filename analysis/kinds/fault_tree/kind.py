from analysis.kinds import trees
from analysis.kinds.base import Command, Example, Kind, lazily
from analysis.kinds.fault_tree import files, measures, model, observations
from analysis.kinds.fault_tree import method_blocks as method
from analysis.kinds.fault_tree import panel_blocks as panel
from analysis.kinds.fault_tree import risk_blocks as risk
from analysis.kinds.fault_tree import spread_blocks as spread
from analysis.kinds.fault_tree.formats import FORMATS
from analysis.kinds.fault_tree.sheet import EVENTS
from analysis.report.blocks import Tab

_MEASURES = [
    {"name": name, "cost": cost, "effects": [{"subject": id_, "scale": factor} for id_, factor in effects.items()]}
    for name, cost, effects in (
        ("Move the retarder away from the turnout", 180_000, {"X2": 0.3, "X5": 0.6}),
        (
            "Inspect and monitor the turnout's geometry",
            90_000,
            dict.fromkeys(("X12", "X13", "X14", "X25", "X26", "X27"), 0.4),
        ),
        ("Lubricate the switch rail", 15_000, {"X24": 0.2, "X9": 0.7, "X10": 0.6}),
        ("Ease the alignment before the turnout", 400_000, {"X18": 0.3, "X19": 0.1, "X21": 0.5}),
    )
]

KIND = Kind(
    title="Fault tree",
    purpose="How likely is an accident, and which causes drive it?",
    schema=model.FaultTree,
    blank=trees.blank,
    asks=model.asks,
    check=model.check,
    compute=lazily("analysis.kinds.fault_tree.compute"),
    heavy_modules=("analysis.kinds.fault_tree.compute",),
    formats=FORMATS,
    figures=measures.figures,
    levers=measures.LEVERS,
    observe=observations.observe,
    check_observed=observations.check_observed,
    headline=risk.headline,
    tables=(EVENTS,),
    tabs=(
        Tab("overview", "Overview", (risk.drivers, spread.counts, spread.over_time, risk.diagram)),
        Tab("uncertainty", "How sure", (spread.histogram, spread.levels, spread.sources)),
        Tab("events", "Events", (risk.prior_and_posterior, risk.ratio_of_variation, risk.events)),
        Tab("cut_sets", "Cut sets", (method.cut_sets,)),
        Tab("sensitivity", "Sensitivity", (risk.tornado,)),
        Tab("panel", "Panel", (panel.agreement, panel.expert_weights)),
        Tab("influence", "What to ask next", (panel.priorities, panel.left_out, panel.other_weights), in_report=False),
        Tab("trail", "Trail", (panel.trail,), in_report=False),
        Tab("gates", "Gates", (method.gate_table,), in_report=False),
        Tab("validation", "Validation", (method.conversions, method.noisy_against_plain), in_report=False),
    ),
    commands=(
        Command(
            "fault-tree",
            "The top event's probability and each event's importance, from ratings or known probabilities.",
            files.add_arguments,
            files.load,
            prints=(risk.events, panel.expert_weights, spread.sources, method.cut_sets),
        ),
    ),
    example=Example(
        study="Yard derailment",
        brief=(
            "Freight trains are shunted over the turnouts of a marshalling yard. For each condition below, say how "
            "likely it is to arise there within a year. Judge the condition itself, not whether it would derail a "
            "train. “RT” means railway turnout."
        ),
        name="Derailment at the turnout",
        note=(
            "Example data. The 28 events, the seven groups' names and the links of “Track alignment risk” are "
            "published. The experts, their ratings, the descriptions, the other groupings, and every other "
            "link and leak are filled in, so the result describes no real yard. "
            "The four measures are published, but their costs and effects are made up."
        ),
        load=files.load_example,
        measures=_MEASURES,
        budget=300_000,
    ),
)
