"""How far a panel agrees on one question, and how its answers are spread."""

from collections.abc import Sequence
from statistics import median, median_low

from elicitation.methods.forms import Form
from elicitation.methods.scales import Scale

COUNT_STEP = 10  # of 100 cases, which stands for one step of a scale


def agreeing(answers: Sequence, scale: Scale | None, form: Form | None, steps: int) -> float | None:
    """The share of the answers that lie close to their median; None for fewer than two.

    On a scale, close is within so many terms. An interval or a set of quantiles is close if it takes in the median of
    everyone's middle value.
    """
    if len(answers) < 2:
        return None
    if scale:
        places = [list(scale.by_code).index(code) for code in answers]
        close = [abs(place - median_low(places)) <= steps for place in places]
    elif form and form.type in ("interval", "quantiles"):
        middle = median(map(median, answers))
        close = [answer[0] <= middle <= answer[-1] for answer in answers]
    else:
        middles = [median(column) for column in zip(*answers, strict=True)]
        close = [
            all(abs(a - m) <= COUNT_STEP * steps for a, m in zip(answer, middles, strict=True)) for answer in answers
        ]
    return sum(close) / len(close)


def spread(answers: Sequence, scale: Scale | None, form: Form | None) -> dict[str, int | list[float]]:
    """How many chose each term; or for each of a form's numbers, the least, the median and the greatest."""
    if scale:
        return {code: answers.count(code) for code in scale.by_code}
    columns = zip(form.labels if form else (), zip(*answers, strict=True), strict=True)
    return {label: [min(column), median(column), max(column)] for label, column in columns}
