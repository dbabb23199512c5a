"""Consensus and results from round to round, and the way to a round with fewer questions."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from analysis.models import Analysis
from analysis.services.rounds import narrow_round, results_by_round, shares_of
from elicitation.models import Study
from elicitation.pages.access import StudyRequest, for_managers
from elicitation.pages.forms import model_field, reported
from elicitation.services import delphi, mail, rounds
from elicitation.services.questions import asked
from elicitation.services.studies import save_study

OPENED = "The round is open, with just those questions. Now send each expert their new link."


class RuleForm(forms.ModelForm):
    class Meta:
        model = Study
        fields = ("consensus_share", "consensus_steps")
        formfield_callback = model_field


@for_managers(Study)
def consensus(request: StudyRequest, study: Study) -> HttpResponse:
    form = RuleForm(request.POST if "rule" in request.POST else None, instance=Study.objects.get(pk=study.pk))
    if form.is_valid():
        save_study(form.instance)
        messages.success(request, "The rule is saved.")
        return redirect("consensus", study.pk)
    if "ask" in request.POST:
        chosen = set(request.POST.getlist("question"))
        with reported(request, OPENED):
            rounds.next_round(study, [q for q in asked(study) if str(q.pk) in chosen], mail.origin(request))
            return redirect("rounds", study.pk)
    analyses = list(
        study.analyses.filter(questionnaire__questions__set_aside=False)
        .distinct()
        .select_related("current_run")
        .defer("model", "current_run__model", "current_run__panel")
    )
    shares = {analysis.questionnaire_id: shares_of(analysis) for analysis in analyses}
    weighed = [(q, shares.get(q.questionnaire_id, {}).get(q.key)) for q in delphi.open_to_debate(study)]
    page = Paginator(sorted(weighed, key=lambda row: -(row[1] or 0)), 100).get_page(request.GET.get("page"))
    standings, by_round = delphi.standings(study, (q for q, _ in page)), results_by_round(study)
    every = list(study.rounds.all())
    context = {
        "form": form,
        "page": page,
        "rounds": every,
        "running": rounds.current_round(study),
        "rows": [(q, share, standings[q.pk]) for q, share in page],
        "totals": [sum(own[n].reached for own in standings.values()) for n in range(len(every))],
        "results": [(a, [by_round[a.pk].get(r.number) for r in every]) for a in analyses if a.pk in by_round],
    }
    return render(request, "analysis/consensus.html", context)


@require_POST
@for_managers(Analysis)
def narrow(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    with reported(request, OPENED):
        narrow_round(analysis, mail.origin(request))
    return redirect("rounds", analysis.study_id)
