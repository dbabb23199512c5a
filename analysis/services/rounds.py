"""What the rounds have done to the results, and what the next one should ask."""

from itertools import accumulate

from analysis.kinds.base import DISAGREEMENT
from analysis.models import Analysis, Run
from elicitation.errors import InputError
from elicitation.models import Question, Round, Study
from elicitation.services.rounds import next_round

COVERED = 0.8  # of all that the disagreements explain
MOST_QUESTIONS = 10


def results_by_round(study: Study) -> dict[int, dict[int, Run]]:
    """For each analysis's id and each round's number, the last result that had the answers up to that round."""
    runs = Run.objects.filter(analysis__study=study, status=Run.Status.SUCCEEDED, round_number__isnull=False)
    found: dict[int, dict[int, Run]] = {}
    for run in runs.defer(*Run.BULK).order_by("model_version", "panel_revision", "id"):
        found.setdefault(run.analysis_id, {})[run.round_number or 0] = run
    return found


def shares_of(analysis: Analysis) -> dict[str, float]:
    """Each question's key, with how much the disagreement on it moves the current result; the most first."""
    return ((analysis.current_run and analysis.current_run.result) or {}).get(DISAGREEMENT) or {}


def what_matters(analysis: Analysis) -> list[Question]:
    ranked = shares_of(analysis)
    before = accumulate(ranked.values(), initial=0.0)
    wanted = COVERED * sum(ranked.values())
    keys = [key for key, sum_ in zip(ranked, before, strict=False) if sum_ < wanted][:MOST_QUESTIONS]
    return [question for question in analysis.questionnaire.questions.filter(set_aside=False) if question.key in keys]


def narrow_round(analysis: Analysis, origin: str) -> Round:
    if not (questions := what_matters(analysis)):
        raise InputError("No disagreement moves this result, or it has not been computed yet.")
    return next_round(analysis.study, questions, origin)
