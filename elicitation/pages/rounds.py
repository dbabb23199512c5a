"""The manager's view of a round: who is invited, who has answered, and what they said."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from elicitation.models import Answer, Expert, Invitation, Round, Study
from elicitation.pages.access import StudyRequest, for_managers
from elicitation.pages.forms import reported
from elicitation.services import mail, rounds
from elicitation.services.questions import asked


@for_managers(Study)
def study_rounds(request: StudyRequest, study: Study) -> HttpResponse:
    if request.method == "POST":
        with reported(request, "The round is open. Now send each expert their link."):
            rounds.open_round(study)
        return redirect("rounds", study.pk)
    *earlier, latest = [None, *study.rounds.all()]
    context = {"round": latest, "earlier": earlier[:0:-1], "questions": asked(study).count()}
    if latest:
        context |= {
            "invitations": rounds.with_progress(latest.invitations.filter(expert__on_panel=True)),
            "drafting": Expert.objects.filter(pk__in=rounds.drafts(latest).values("expert")),
            "origin": mail.origin(request),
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
