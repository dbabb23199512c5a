"""A study's log of who changed what and when."""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from datetime import date

from django.db.models import Model
from django.http import HttpRequest, HttpResponse

from elicitation.methods.differences import summary
from elicitation.models import Activity

Handler = Callable[[HttpRequest], HttpResponse]
_request: ContextVar[HttpRequest | None] = ContextVar("request", default=None)


def remember_request(respond: Handler) -> Handler:
    """Middleware, so that no service has to be handed the user just to log them."""

    def middleware(request: HttpRequest) -> HttpResponse:
        token = _request.set(request)
        try:
            return respond(request)
        finally:
            _request.reset(token)

    return middleware


def record(study_id: int, what: str, who: str = "") -> None:
    user = getattr(_request.get(), "user", None)
    Activity.objects.create(study_id=study_id, who=who or getattr(user, "username", "") or "RailRisk", what=what)


def record_saving(study_id: int, row: Model, what: str, fields: Sequence[str]) -> None:
    """Before a row is saved: that it is new, or which of these fields change."""
    if not (old := type(row)._default_manager.filter(pk=row.pk).first()):
        record(study_id, f"added {what}")
        return
    before, after = ({name: _plain(getattr(each, name)) for name in fields} for each in (old, row))
    if changes := summary(before, after):
        record(study_id, f"changed {what}: {changes}")


def _plain(value: object) -> object:
    return str(value) if isinstance(value, date) else value
