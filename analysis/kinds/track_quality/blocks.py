"""The fitted decline, beside the measurements."""

from itertools import pairwise

from analysis.kinds.track_quality.model import TrackQuality
from analysis.methods.track import QualityFit, cycles
from analysis.report import charts
from analysis.report.blocks import Block, View, numbers
from analysis.report.charts import hover
from elicitation.wording import listing, number


def decline(view: View[TrackQuality]) -> Block:
    model, fit = view.model, QualityFit(**view.result["quality_fit"])
    mgts, qualities = zip(*model.measured, strict=True)
    fitted = [float(fit.quality(*cycle)) for cycle in zip(*cycles(mgts, model.tampings), strict=True)]
    edges = [0, *(mgt for mgt in model.tampings if mgt < mgts[-1]), mgts[-1]]
    teeth = [(mgt, fit.quality(n, mgt - ends[0])) for n, ends in enumerate(pairwise(edges)) for mgt in ends]
    traces = [
        charts.line(
            "Fitted", [mgt for mgt, _ in teeth], [q for _, q in teeth], (f"Fitted: {number(q)}" for _, q in teeth)
        ),
        charts.level("Maintenance limit", edges, model.limit),
        charts.dots(
            "Measured",
            mgts,
            (hover(f"{number(mgt)} MGT", f"Q = {number(q)}") for mgt, q in model.measured),
            1,
            y=qualities,
        ),
    ]
    start, slope = model.scatter
    return Block(
        "The decline of track quality",
        "Quality falls in a straight line with traffic. Each tamping restores it, to a little less than before.",
        numbers("MGT", "Measured Q", "Fitted Q"),
        list(zip(mgts, qualities, fitted, strict=True)),
        charts.figure(traces, charts.axis("Traffic, MGT"), charts.axis("Quality index, Q")),
        facts={
            "Start": number(fit.start, 5),
            "Loss per MGT": number(fit.loss_per_mgt),
            "Loss per tamping": "not known" if fit.loss_per_tamping is None else number(fit.loss_per_tamping),
            "Scatter of a cycle": f"{number(start, 3)} in its start, {number(slope, 3)} in its slope",
            "Tampings without scatter": listing(f"{number(mgt)} MGT" for mgt in view.result["first_tampings"])
            or "none",
        },
    )
