"""Keeps a questionnaire in step with the model that asks it, without ever losing an answer."""

from collections.abc import Mapping, Sequence

from django.db import transaction
from django.db.models import Count, QuerySet

from elicitation.errors import InputError, UnconfirmedError
from elicitation.methods.panel import Ask, question_key
from elicitation.models import Question, Questionnaire, Round, Study, TrueValue
from elicitation.services.scales import provide_scale
from elicitation.signals import announce_answered
from elicitation.wording import count, listing, plain

_WORDING = ("subject", "aspect", "text", "prompt", "group", "description")


def asked(study: Study) -> QuerySet[Question]:
    return Question.objects.filter(questionnaire__study=study, set_aside=False)


def asked_in(round_: Round) -> QuerySet[Question]:
    questions = asked(round_.study)
    return questions.filter(rounds=round_) if round_.questions.exists() else questions


@transaction.atomic
def sync_questions(
    questionnaire: Questionnaire, asks: Sequence[Ask], renames: Mapping[str, str], set_aside: bool
) -> None:
    """`renames` maps old ids to new ones. Questions that go are set aside, if `set_aside` agrees to that."""
    scales = {
        key: provide_scale(questionnaire.study, key, shapes).pk
        for key, shapes in dict.fromkeys((ask.scale, ask.shapes) for ask in asks)
        if key
    }
    current: dict[tuple[str, int | str], Question] = {}
    dormant: dict[tuple[str, int | str, str], Question] = {}
    existing = list(questionnaire.questions.order_by("id"))
    # The renamed come last, and so win their new ids.
    for q in sorted(existing, key=lambda q: (q.subject in renames) + (q.aspect in renames)):
        if q.set_aside:
            dormant[q.key, q.scale_id or q.form, plain(q.text)] = q
        else:
            key = question_key(renames.get(q.subject, q.subject), renames.get(q.aspect, q.aspect))
            current[key, q.scale_id or q.form] = q

    new, changed, kept = [], [], set()
    for position, ask in enumerate(asks):
        scale, form = scales.get(ask.scale), str(ask.form or "")
        wanted = {name: getattr(ask, name) for name in _WORDING} | {
            "position": position,
            "set_aside": False,
            "form": form,
        }
        # Old answers come back only to the same id with the same words: an id alone may now mean something else.
        if question := current.get((ask.key, scale or form)) or dormant.get((ask.key, scale or form, plain(ask.text))):
            kept.add(question.pk)
            if any(getattr(question, name) != value for name, value in wanted.items()):
                changed.append(Question(pk=question.pk, questionnaire=questionnaire, scale_id=scale, **wanted))
        else:
            new.append(Question(questionnaire=questionnaire, scale_id=scale, **wanted))

    if going := [q for q in existing if not q.set_aside and q.pk not in kept]:
        _retire(questionnaire, going, set_aside)
    fields = [*_WORDING, "position", "set_aside"]
    Question.objects.bulk_create(changed, update_conflicts=True, update_fields=fields, unique_fields=["id"])
    Question.objects.bulk_create(new)
    _sync_truths(questionnaire, asks)


def _sync_truths(questionnaire: Questionnaire, asks: Sequence[Ask]) -> None:
    stored = TrueValue.objects.filter(question__questionnaire=questionnaire)
    if not (stored.exists() or any(ask.truth for ask in asks)):
        return
    questions = questionnaire.questions.filter(set_aside=False)
    wanted = {question.pk: ask.truth for question, ask in zip(questions, asks, strict=True) if ask.truth}
    others = TrueValue.objects.filter(question__questionnaire__study=questionnaire.study).exclude(pk__in=stored)
    if wanted and (other := others.first()):
        raise InputError(
            f"A study has one set of calibration questions, and this one's is “{other.question.questionnaire}”."
        )
    if wanted != {truth.question_id: (truth.value, *truth.spanned) for truth in stored}:
        stored.delete()
        TrueValue.objects.bulk_create(TrueValue(question_id=pk, value=t[0], spanned=t[1:]) for pk, t in wanted.items())
        announce_answered(questionnaire.study)  # the weights that experts have earned change with it


def _retire(questionnaire: Questionnaire, going: list[Question], confirmed: bool) -> None:
    answers = dict(questionnaire.questions.values_list("pk").annotate(n=Count("answers__expert", distinct=True)))
    if (rated := [q for q in going if answers[q.pk]]) and not confirmed:
        names = listing(dict.fromkeys(f"“{q.subject} {q.text}”" if q.text != q.subject else q.text for q in rated))
        raise UnconfirmedError(
            f"This takes {count(sum(answers[q.pk] for q in rated), 'answer')} out of use, to {names}. "
            "They stay on record, and count again if the same id and name return. Confirm to go on."
        )
    # Even an unanswered question stays: an expert may be answering it at this moment.
    for start in range(0, len(going), 500):
        Question.objects.filter(pk__in=[q.pk for q in going[start : start + 500]]).update(set_aside=True)
