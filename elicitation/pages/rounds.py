"""The manager's view of a round: who is invited, who has answered, and what they said."""

from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicitation.models import Answer, Expert, Invitation, Round, Study
from elicitation.pages.access import StudyRequest, for_managers
from elicitation.pages.forms import MomentField, attempt, posted, reported
from elicitation.services import delphi, mail, rounds
from elicitation.services.questions import asked, asked_in


class DeadlineForm(forms.Form):
    deadline = MomentField(
        required=False, help_text="Optional. Those who have not finished get one reminder before it."
    )


@for_managers(Study)
def study_rounds(request: StudyRequest, study: Study) -> HttpResponse:
    running, origin = rounds.current_round(study), mail.origin(request)
    form = DeadlineForm(posted(request), initial={"deadline": running and running.deadline})

    def save() -> None:
        if running and "move" in request.POST:
            rounds.set_deadline(running, form.cleaned_data["deadline"], origin)
        else:
            rounds.open_round(study, deadline=form.cleaned_data["deadline"], origin=origin)

    if attempt(form, save):
        messages.success(
            request, "The deadline is saved." if running else "The round is open. Now send each expert their link."
        )
        return redirect("rounds", study.pk)
    *earlier, latest = [None, *study.rounds.all()]
    questions = asked_in(latest) if latest else asked(study)
    context = {"round": latest, "earlier": earlier[:0:-1], "questions": questions.count(), "form": form}
    if latest:
        context |= {
            "invitations": rounds.with_progress(latest.invitations.filter(expert__on_panel=True)),
            "drafting": Expert.objects.filter(pk__in=rounds.drafts(latest).values("expert")),
            "origin": origin,
            "narrowed": latest.questions.exists(),
            "can_mail": mail.is_configured(),
        }
    return render(request, "elicitation/rounds.html", context)


@require_POST
@for_managers(Round)
def close_round(request: StudyRequest, round_: Round) -> HttpResponse:
    with reported(request, f"{round_} is closed."):
        rounds.close_round(round_, count_drafts="count_drafts" in request.POST)
    return redirect("rounds", round_.study_id)


@require_POST
@for_managers(Round)
def send_invitations(request: StudyRequest, round_: Round) -> HttpResponse:
    for invitation in round_.invitations.filter(
        sent_at=None, submitted_at=None, revoked_at=None, expert__on_panel=True
    ):
        _send(request, invitation)
    return redirect("rounds", round_.study_id)


@require_POST
@for_managers(Invitation)
def change_invitation(request: StudyRequest, invitation: Invitation) -> HttpResponse:
    match request.POST.get("action"):
        case "send":
            _send(request, invitation)
        case "revoke":
            with reported(request, f"The link of {invitation.expert} no longer works."):
                rounds.revoke(invitation)
        case "reissue":
            with reported(request, f"{invitation.expert} has a new link, and the old one no longer works."):
                rounds.reissue(invitation)
    return redirect("rounds", invitation.round.study_id)


def _send(request: StudyRequest, invitation: Invitation) -> None:
    with reported(request, f"{invitation.expert} was mailed their link."):
        rounds.send_invitation(invitation, mail.origin(request))


@for_managers(Expert)
def expert_answers(request: StudyRequest, expert: Expert) -> HttpResponse:
    answers = Answer.objects.filter(expert=expert).select_related("question", "round", "entered_by").order_by("-id")
    page = Paginator(answers, 200).get_page(request.GET.get("page"))
    return render(request, "elicitation/answers.html", {"expert": expert, "page": page})


@for_managers(Study)
def reasons(request: StudyRequest, study: Study) -> HttpResponse:
    given = delphi.reasons(study).select_related("question", "round", "expert")
    latest = given.order_by().values("question", "expert", "round").annotate(last=Max("id")).values("last")
    ordered = given.filter(pk__in=latest).order_by("question__questionnaire", "question__position", "id")
    return render(
        request, "elicitation/reasons.html", {"page": Paginator(ordered, 200).get_page(request.GET.get("page"))}
    )


@require_POST
@for_managers(Answer)
def hide_reason(request: StudyRequest, answer: Answer) -> HttpResponse:
    delphi.hide_reason(answer, "hide" in request.POST)
    page = urlencode({"page": request.POST.get("page", 1)})
    return redirect(f"{reverse('reasons', args=[answer.expert.study_id])}?{page}#answer-{answer.pk}")
