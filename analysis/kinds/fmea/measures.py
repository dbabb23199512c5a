"""What measures can change in an FMEA, and the risk that they are judged by."""

import numpy as np

from analysis.kinds.fmea.compute import prepared
from analysis.kinds.fmea.model import Fmea
from analysis.methods.measures import Effect, Lever, Levers, Trial
from elicitation.methods.panel import Panel, question_key
from elicitation.methods.weights import Floats


def _levers(fmea: Fmea) -> dict[str, Lever]:
    return {
        question_key(failure.id, c.name): Lever(
            f"{c.name.capitalize()} of {failure.title}", 0, 1e6, c.direction == "benefit"
        )
        for failure in fmea.failures
        for c in fmea.criteria
    }


def _trial(fmea: Fmea, panel: Panel) -> Trial:
    """Closeness only compares failures with each other, so it cannot show that all of them got safer. An RPN can."""
    _, complete, ranking = prepared(fmea, panel)
    ratings, (low, high) = ranking.opinions.means.mean(axis=2), ranking.spans.T
    cells = {
        question_key(fmea.failures[n].id, criterion.name): (row, column)
        for row, n in enumerate(complete)
        for column, criterion in enumerate(ranking.criteria)
    }

    def total(values: Floats) -> Floats:
        return np.where(ranking.benefit, low + high - values, values).prod(axis=-1).sum(axis=-1)

    def risks(changes: dict[str, Floats], cases: int) -> Floats:
        rows = sorted({cells[key][0] for key in changes})
        changed = np.repeat(ratings[None, rows], cases, axis=0)
        for key, values in changes.items():
            changed[:, rows.index(cells[key][0]), cells[key][1]] = values
        return total(np.delete(ratings, rows, axis=0)) + total(changed.clip(low, high))

    def doubt(effect: Effect) -> str:
        least, most = ranking.spans[cells[effect.key][1]]
        outside = effect.set is not None and not least <= effect.set <= most
        return f"{effect.aspect} runs from {least:g} to {most:g} here, so the nearer end is used." * bool(outside)

    values = {key: float(ratings[cell]) for key, cell in cells.items()}
    return Trial(
        "The sum of every failure's product of ratings, as in an RPN",
        values,
        risks,
        2**15,
        is_probability=False,
        doubt=doubt,
    )


LEVERS = Levers(
    _levers,
    _trial,
    "A rating is a number on its scale, and stays within it. In five terms, very low is 0.08, low 0.25, medium "
    "0.5, high 0.75.",
)
