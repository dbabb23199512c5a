"""Plain-text mail."""

import time
from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import Any, TypeVar

from django.conf import settings
from django.core.mail import send_mail
from django.http import HttpRequest
from django.template.loader import render_to_string

Row = TypeVar("Row")
BATCH_SECONDS = 5


def is_configured() -> bool:
    return bool(settings.EMAIL_HOST)


def send(address: str, subject: str, template: str, context: dict[str, Any]) -> str:
    """Returns why the mail was not sent, or nothing if it was."""
    if not is_configured():
        return "This site has no mail server."
    if not address:
        return "There is no e-mail address."
    body = render_to_string(f"mail/{template}.txt", context)
    try:
        send_mail(" ".join(subject.split()), body, None, [address])
    except OSError as error:
        return f"The mail server did not take the message ({error})."
    return ""


def origin(request: HttpRequest) -> str:
    """What links that leave the site start with."""
    return settings.SITE_URL or f"{request.scheme}://{request.get_host()}"


def for_a_while(waiting: Iterable[Row]) -> Iterator[Row]:
    """A mail server that hangs must not hold the workers up. The next scheduled call goes on with the rest."""
    deadline = time.monotonic() + BATCH_SECONDS
    return takewhile(lambda _: time.monotonic() < deadline, waiting)
