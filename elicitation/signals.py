"""How this app tells others of new answers and erasures, without knowing who listens."""

from django.db.models import F, QuerySet
from django.dispatch import Signal

from elicitation.models import Questionnaire, Study

# Sent inside the transaction that made the change, with `questionnaires`, a list of ids.
answers_changed = Signal()
# Sent inside the transaction that erases an expert, with the `study` and an `eraser`.
expert_erased = Signal()


def announce(questionnaires: QuerySet[Questionnaire]) -> None:
    if ids := list(questionnaires.values_list("pk", flat=True).distinct()):
        # Answers to calibration questions change the earned weights, which every analysis of the study shows.
        if calibrated := Study.objects.filter(
            questionnaires__in=ids, questionnaires__questions__truth__isnull=False
        ).first():
            answered = calibrated.questionnaires.filter(questions__set_aside=False, questions__answers__counted=True)
            ids = list({*ids, *answered.values_list("pk", flat=True).distinct()})
        Questionnaire.objects.filter(pk__in=ids).update(revision=F("revision") + 1)
        answers_changed.send(Questionnaire, questionnaires=ids)


def announce_answered(study: Study, **answers: object) -> None:
    """For the questionnaires that use a counted answer, or one of those that `answers` selects."""
    lookups = {f"questions__answers__{name}": value for name, value in {"counted": True, **answers}.items()}
    announce(study.questionnaires.filter(questions__set_aside=False, **lookups))
