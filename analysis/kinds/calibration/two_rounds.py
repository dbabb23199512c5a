"""The rest of the calibration example's study: a small fault tree, rated in two rounds."""

from django.contrib.auth.models import User

from analysis.kinds.calibration.files import EXAMPLE
from analysis.kinds.files import read_json
from analysis.models import Analysis
from analysis.services.analyses import create_analysis
from analysis.services.runs import start_run
from elicitation.models import Study
from elicitation.services.answers import record_ratings
from elicitation.services.rounds import next_round
from elicitation.services.studies import save_study
from elicitation.sheets.ratings import Ratings


def build(study: Study, user: User) -> None:
    example = read_json(EXAMPLE / "two-rounds.json")
    study.weights = "global"
    save_study(study)
    note = "Made-up example data, weighted by the panel's calibration. Rounds shows how the answers moved."
    analysis = create_analysis(
        Analysis(study=study, kind="fault-tree", name="Fire in the tunnel", note=note, model=example["model"])
    )
    first, second = (Ratings(**each) for each in example["rounds"])
    record_ratings(analysis.questionnaire, first, user)
    start_run(analysis, user)  # frozen now, with the first round's answers
    next_round(study, [q for q in analysis.questionnaire.questions.all() if q.key in second.answers], "")
    record_ratings(analysis.questionnaire, second, user)
