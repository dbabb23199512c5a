from analysis.kinds.base import Command, Example, Kind, lazily
from analysis.kinds.fault_tree.kind import KIND as FAULT_TREE
from analysis.kinds.network import blocks, files, model
from analysis.methods.measures import Levers
from analysis.report.blocks import Tab

KIND = Kind(
    title="Bayesian network",
    purpose="How likely is each state, where causes have degrees or depend on each other?",
    schema=model.BayesianNetwork,
    asks=model.asks,
    compute=lazily("analysis.kinds.network.compute"),
    heavy_modules=("analysis.kinds.network.compute",),
    headline=blocks.headline,
    formats=files.FORMATS,
    figures=blocks.figures,
    levers=Levers(
        model.levers, lazily("analysis.kinds.network.compute", "trial"), "A factor of 0.5 halves a probability."
    ),
    made_from={"fault-tree": files.from_tree},
    tabs=(
        Tab("overview", "Overview", (blocks.marginals,)),
        Tab("variation", "Given the target", (blocks.variation,)),
        Tab("sensitivity", "Sensitivity", (blocks.tornado,)),
        Tab("explanation", "Explanation", (blocks.explanation,)),
        Tab("tables", "Tables", (blocks.table,), in_report=False),
    ),
    commands=(
        Command(
            "network",
            "Every node's probabilities in a Bayesian network, given any evidence.",
            files.add_arguments,
            files.load,
            prints=(blocks.marginals,),
            source="file",
        ),
    ),
    example=Example(
        study=FAULT_TREE.example.study,
        brief="",
        name="Derailment and the weather",
        note=(
            "Example data: the yard's fault tree as a network, with a made-up weather node. Frost and heat make four "
            "events likelier. Set the weather as evidence to see its effect."
        ),
        load=files.load_example,
    ),
)
