"""Results: the dashboard, its live status, past runs and downloads."""

from datetime import timedelta
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from analysis.models import Analysis, Run
from analysis.pages.blocks import ShownBlock
from analysis.pages.editors import pages_of
from analysis.services import results, runs
from analysis.services.analyses import outlines
from analysis.services.history import compare, finished_run, risk_history
from elicitation.pages.access import StudyRequest, for_managers, for_members
from elicitation.pages.forms import reported
from elicitation.services.sheets import download

RESULTS = Run.objects.select_related("analysis").defer("panel", "analysis__model")
LONG_WAIT = timedelta(seconds=15)


@for_members(outlines())
def dashboard(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    context = _status(analysis)
    if request.membership.manages and (controls := getattr(pages_of(analysis), "controls", None)):
        context["controls"] = controls(request, analysis)
        if isinstance(context["controls"], HttpResponse):
            return context["controls"]
    if analysis.current_run_id:
        context |= _result(request, RESULTS.get(pk=analysis.current_run_id))
    return render(request, "analysis/dashboard.html", context)


def _result(request: StudyRequest, run: Run) -> dict[str, Any]:
    tabs = run.analysis.method.views
    tab = next((tab for tab in tabs if tab.key == request.GET.get("tab")), tabs[0])
    view = results.view_of(run, request.membership.manages, request.GET.get("pick", ""), _query(request))
    blocks = [ShownBlock(run, build.__name__, block, {}) for build in tab.builders if (block := build(view))]
    return {"run": run, "tabs": tabs, "tab": tab, "blocks": blocks, "warnings": view.result["warnings"]}


def _query(request: StudyRequest) -> dict[str, str]:
    return {key: str(value) for key, value in request.GET.items()}


def _status(analysis: Analysis) -> dict[str, Any]:
    recent = analysis.runs.defer(*Run.BULK)
    latest = recent.filter(status__in=Run.OWED).order_by("id").first() or recent.first()
    waiting = latest and latest.status == Run.Status.QUEUED and timezone.now() - latest.created_at > LONG_WAIT
    state = (
        latest and (latest.pk, latest.status, round(latest.progress * 100), latest.stage),
        analysis.outdated_by,
        waiting,
    )
    return {"analysis": analysis, "latest": latest, "waiting": waiting, "state": f"{analysis.current_run_id} {state}"}


@for_members(outlines())
def status(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    """Polled by the dashboard. Unless something changed, the page is left alone, and so is its focus."""
    context = _status(analysis)
    seen = request.GET.get("state", "")
    if seen == context["state"]:
        return HttpResponse(status=204)
    response = render(request, "analysis/status.html", context)
    if seen.partition(" ")[0] != str(analysis.current_run_id):
        response["HX-Trigger"] = "new-result"
    return response


@for_members(outlines())
def history(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    if request.method == "POST":
        with reported(request):
            runs.start_run(analysis, request.user)
        return redirect(analysis)
    past = analysis.runs.defer(*Run.BULK).select_related("started_by")
    page = Paginator(past, 50).get_page(request.GET.get("page"))
    return render(
        request,
        "analysis/history.html",
        {
            "analysis": analysis,
            "page": page,
            "history": risk_history(analysis),
            "results": [run for run in page if run.headline],
        },
    )


@for_members(outlines())
def comparison(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    first, second = (finished_run(analysis, request.GET.get(name, "")) for name in ("first", "second"))
    context = {
        "analysis": analysis,
        "first": first,
        "second": second,
        "blocks": compare(first, second, request.membership.manages),
    }
    return render(request, "analysis/compare.html", context)


@for_members(RESULTS)
def past_run(request: StudyRequest, run: Run) -> HttpResponse:
    context = _result(request, run) if run.result else {"run": run}
    return render(request, "analysis/run.html", {"analysis": run.analysis, **context})


@require_POST
@for_managers(Run)
def change_run(request: StudyRequest, run: Run) -> HttpResponse:
    if "repeat" in request.POST:
        with reported(request, f"{run} is being computed again, from its frozen input."):
            runs.repeat_run(run, request.user)
        return redirect("history", run.analysis_id)
    with reported(request):
        runs.cancel_run(run)
    return redirect(run.analysis)


@for_members(RESULTS)
def block(request: StudyRequest, run: Run, key: str, extension: str = "") -> HttpResponse:
    query = {"tab": run.analysis.method.tab_of(key)}
    found = results.block_of(run, key, request.membership.manages, request.GET.get("pick", ""), query)
    if extension:
        return download(found.sheet(), f"{found.title} run {run.pk}", extension)
    return render(request, "analysis/block.html", {"shown": ShownBlock(run, key, found, request.GET)})
