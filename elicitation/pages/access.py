"""Decorators that hand a view its row only if the user may have it."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import never_cache

from elicitation.models import InStudy, Membership
from elicitation.services.access import membership_for, require_manager, visible

View = Callable[..., HttpResponseBase]
Rows = type[InStudy] | QuerySet[Any]


class SignedIn(HttpRequest):
    """Every page needs a signed-in user, unless it is marked `login_not_required`."""

    user: User


class StudyRequest(SignedIn):
    membership: Membership


def _guard(rows: Rows, viewers_may_read: bool) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @never_cache
        @wraps(view)
        def guarded(request: StudyRequest, pk: int, **arguments: Any) -> HttpResponseBase:
            everything = rows.all() if isinstance(rows, QuerySet) else rows._default_manager.all()
            row = get_object_or_404(visible(everything, request.user), pk=pk)
            request.membership = membership_for(row, request.user)
            if not viewers_may_read or request.method not in ("GET", "HEAD"):
                require_manager(request.membership)
            return view(request, row, **arguments)

        return guarded

    return decorate


def for_members(rows: Rows) -> Callable[[View], View]:
    """Any member may read; only a manager may post."""
    return _guard(rows, viewers_may_read=True)


def for_managers(rows: Rows) -> Callable[[View], View]:
    return _guard(rows, viewers_may_read=False)
