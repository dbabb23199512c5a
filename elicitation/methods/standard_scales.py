"""The scales that every study can use. A study gets its own copy of one, which it may reword."""

import re

from elicitation.errors import InputError
from elicitation.methods.scales import Scale, Shape, Term

LIKELIHOOD = Scale(
    name="Likelihood",
    shape="likelihood",
    terms=(
        Term(code="VL", label="Very low", points=(0, 0.04, 0.08, 0, 0.08)),
        Term(code="L", label="Low", points=(0.06, 0.13, 0.20, 0.05, 0.21)),
        Term(code="RL", label="Reasonably low", points=(0.17, 0.285, 0.40, 0.16, 0.41)),
        Term(code="M", label="Moderate", points=(0.35, 0.5, 0.65, 0.31, 0.69)),
        Term(code="RH", label="Reasonably high", points=(0.60, 0.715, 0.83, 0.59, 0.84)),
        Term(code="H", label="High", points=(0.81, 0.87, 0.93, 0.80, 0.94)),
        Term(code="VH", label="Very high", points=(0.91, 0.955, 1, 0.91, 1)),
    ),
)


def _likelihood(name: str, shape: Shape, *points: tuple[float, ...]) -> Scale:
    terms = (term.model_copy(update={"points": own}) for term, own in zip(LIKELIHOOD.terms, points, strict=True))
    return Scale(name=name, shape=shape, terms=tuple(terms))


TRIANGLES = _likelihood(
    "Likelihood, triangles",
    "triangular-likelihood",
    *((0, 0, 0.1), (0, 0.1, 0.3), (0.1, 0.3, 0.5), (0.3, 0.5, 0.7), (0.5, 0.7, 0.9), (0.7, 0.9, 1), (0.9, 1, 1)),
)
TRAPEZOIDS = _likelihood(
    "Likelihood, trapezoids",
    "trapezoidal-likelihood",
    *((0, 0, 0.1, 0.2), (0.1, 0.2, 0.2, 0.3), (0.2, 0.3, 0.4, 0.5), (0.4, 0.5, 0.5, 0.6)),
    *((0.5, 0.6, 0.7, 0.8), (0.7, 0.8, 0.8, 0.9), (0.8, 0.9, 1, 1)),
)
FIVE_TERMS = Scale(
    name="Five terms",
    shape="triangular",
    terms=(
        Term(code="VL", label="Very low", points=(0, 0, 0.25)),
        Term(code="L", label="Low", points=(0, 0.25, 0.5)),
        Term(code="M", label="Medium", points=(0.25, 0.5, 0.75)),
        Term(code="H", label="High", points=(0.5, 0.75, 1)),
        Term(code="VH", label="Very high", points=(0.75, 1, 1)),
    ),
)

_STRENGTHS = {3: "somewhat", 5: "clearly", 7: "far", 9: "overwhelmingly"}
COMPARISON = Scale(
    name="Which matters more",
    shape="comparison",
    terms=(
        *(Term(code=f"1/{n}", label=f"{{second}}, {_STRENGTHS[n]} more", points=(1 / n,)) for n in (9, 7, 5, 3)),
        Term(code="1", label="Equally", points=(1,)),
        *(Term(code=str(n), label=f"{{first}}, {how} more", points=(n,)) for n, how in _STRENGTHS.items()),
    ),
)


def _scores(name: str, descriptions: list[str], low: float = 1, step: float = 1) -> Scale:
    codes = [f"{low + n * step:g}" for n in range(len(descriptions))]
    terms = (Term(code=c, label=c, description=d, points=(float(c),)) for c, d in zip(codes, descriptions, strict=True))
    return Scale(name=name, shape="score", terms=tuple(terms))


_SEVERITY = [
    "No effect on safety or on the service.",
    "A slight fault, put right as soon as it is seen.",
    "A slight fault that takes a while to mend; the service goes on.",
    "Part of the service is delayed or has to be redone.",
    "The whole service is delayed or has to be redone.",
    "Part of the service is lost, and recovery takes some time.",
    "Part of the service is lost, and recovery takes long.",
    "The whole service is lost, and recovery takes long.",
    "People or the environment are endangered, with warning.",
    "People or the environment are endangered, without warning.",
]
_OCCURRENCE = [
    "Hardly conceivable.",
    "Very rare.",
    "Rare.",
    "Now and then, with long gaps.",
    "From time to time.",
    "Fairly often.",
    "Often.",
    "Again and again.",
    "About as often as not.",
    "Almost unavoidable.",
]
_DETECTION = [
    "Almost sure to be found in time.",
    "Very likely to be found.",
    "Likely to be found.",
    "Found more often than not.",
    "Found about half of the time.",
    "Missed more often than not.",
    "Likely to be missed.",
    "Very likely to be missed.",
    "Found only by luck.",
    "Nothing would find it.",
]
_DEGREES = ["Very low.", "Low.", "Fairly low.", "A little below the middle.", "Middling."]
_DEGREES += ["A little above the middle.", "Fairly high.", "High.", "Very high."]


def score_scale(low: int, high: int) -> Scale:
    """Any range of scores, in at most eleven steps."""
    steps = high - low if 1 < high - low <= 10 else 10
    between = [_DEGREES[round((n - 0.5) / (steps - 1) * 9 - 0.5)] for n in range(1, steps)]
    return _scores(f"Scores {low} to {high}", ["The lowest.", *between, "The highest."], low, (high - low) / steps)


STANDARD = {
    "likelihood": LIKELIHOOD,
    "triangles": TRIANGLES,
    "trapezoids": TRAPEZOIDS,
    "five-terms": FIVE_TERMS,
    "severity-1-10": _scores("Severity, 1 to 10", _SEVERITY),
    "occurrence-1-10": _scores("Occurrence, 1 to 10", _OCCURRENCE),
    "detection-1-10": _scores("Detection, 1 to 10", _DETECTION),
    "score-1-10": score_scale(1, 10),
    "score-1-5": score_scale(1, 5),
    "comparison": COMPARISON,
}


class Scales(dict[str, Scale]):
    """Scales by key. Any `score-LOW-HIGH` is made when asked for, since worksheets come with all sorts of ranges."""

    def __missing__(self, key: str) -> Scale:
        if (found := re.fullmatch(r"score-([0-9]{1,6})-([0-9]{1,6})", key)) and int(found[1]) < int(found[2]):
            return score_scale(int(found[1]), int(found[2]))
        raise InputError(f"This study has no scale “{key}”.")
