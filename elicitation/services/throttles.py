"""Limits on what can be tried without an account. They need neither the database nor the queue."""

import hashlib
from typing import Any

from django.contrib.auth.models import User
from django.core.cache import caches
from django.http import HttpRequest
from rest_framework.exceptions import Throttled
from rest_framework.throttling import BaseThrottle, SimpleRateThrottle

from elicitation.errors import UnknownLinkError
from elicitation.models import Invitation
from elicitation.services import rounds


class Limit(SimpleRateThrottle):
    """The framework's sliding window, with checking and counting apart, so that only failures need count."""

    def __init__(self, rate: str, *key: object, cache: str = "default") -> None:
        self.rate, self.cache = rate, caches[cache]
        self.name = hashlib.sha256(repr((rate, key)).encode()).hexdigest()
        super().__init__()

    def get_cache_key(self, request: Any, view: Any) -> str:
        return self.name

    def throttle_success(self) -> bool:
        return True

    def check(self) -> None:
        if not self.allow_request(None, None):  # type: ignore[arg-type]
            raise Throttled(self.wait())

    def count(self) -> None:
        self.check()
        super().throttle_success()


def _address(request: Any) -> str:
    return BaseThrottle().get_ident(request)


def sign_in_limits(request: HttpRequest, username: str) -> list[Limit]:
    """Never by the name alone, or anyone could lock a manager out."""
    address, name = _address(request), User.normalize_username(username).strip().casefold()
    return [Limit("10/hour", "sign-in", address, name), Limit("100/hour", "sign-in", address)]


def count_reset(request: HttpRequest, email: str) -> None:
    Limit("20/hour", "reset", _address(request)).count()
    Limit("5/hour", "reset", email.casefold()).count()


def follow_link(request: Any, token: str) -> Invitation:
    guesses = Limit("30/minute", "link", _address(request))  # short, since a whole office may share the address
    guesses.check()
    try:
        invitation = rounds.follow_link(token)
    except UnknownLinkError:
        guesses.count()
        raise
    Limit("600/minute", invitation.pk, cache="process").count()
    return invitation
