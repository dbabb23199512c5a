"""The home page: every study's hazards, and what needs attention."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import F, OuterRef, Prefetch, Subquery
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from analysis.services.analyses import with_state
from decisions.methods.frequency import per_year
from decisions.models import Change, Hazard
from decisions.services.examples import add_examples
from decisions.services.grid import cell_key, grid
from decisions.services.hazards import Assessment, assess, is_uncalibrated
from elicitation.pages.access import SignedIn
from elicitation.services.access import visible
from elicitation.services.rounds import with_turnout
from elicitation.wording import count

RECENT = timedelta(days=30)
SELECTIONS: dict[str, tuple[str, Callable[[Assessment], bool]]] = {
    "over": ("Over their targets", lambda each: each.over_target),
    "stale": ("Out of date or not known", lambda each: each.out_of_date or each.frequency is None),
}


def _standing(request: SignedIn) -> list[Assessment]:
    return assess(visible(Hazard.objects.exclude(status=Hazard.Status.CLOSED), request.user))


@never_cache
def home(request: SignedIn) -> HttpResponse:
    hazards = _standing(request)
    memberships = request.user.memberships.select_related("study").order_by("study__is_example", "id")
    memberships = memberships.filter(study__name__icontains=request.GET.get("find", "").replace("\0", ""))
    latest = Subquery(Change.objects.filter(hazard=OuterRef("hazard")).values("pk")[:1])
    changes = visible(Change.objects.filter(at__gt=timezone.now() - RECENT, pk=latest), request.user)
    rounds = visible(with_turnout().filter(closed_at=None), request.user).select_related("study")
    context = {
        "hazards": hazards,
        "grid": grid(hazards),
        "uncalibrated": any(is_uncalibrated(each.hazard.study) for each in hazards),
        **{key: list(filter(chosen, hazards)) for key, (_, chosen) in SELECTIONS.items()},
        "changes": changes.exclude(frequency_before__in=("", per_year(None))).select_related("hazard__study")[:5],
        "rounds": [each for each in rounds.order_by(F("deadline").asc(nulls_last=True), "id") if _waits(each)],
        "page": Paginator(memberships.prefetch_related(Prefetch("study__analyses", with_state())), 20).get_page(
            request.GET.get("page")
        ),
    }
    return render(request, "decisions/home.html", context)


def _waits(round_: Any) -> bool:
    return round_.is_open and round_.submitted < round_.invited


@never_cache
def all_hazards(request: SignedIn) -> HttpResponse:
    show, hazards, title = request.GET.get("show", ""), _standing(request), "All hazards"
    if study := request.GET.get("study"):
        hazards = [each for each in hazards if str(each.hazard.study_id) == study]
    if show:
        title, chosen = SELECTIONS.get(show, ("Hazards in one cell", lambda each: cell_key(each) == show))
        hazards = list(filter(chosen, hazards))
    page = Paginator(hazards, 100).get_page(request.GET.get("page"))
    return render(request, "decisions/all_hazards.html", {"title": title, "page": page})


@require_POST
def examples(request: SignedIn) -> HttpResponse:
    added = add_examples(request.user)
    messages.success(request, f"Added {count(len(added), 'example study', 'example studies')}.")
    return redirect("home")
