"""Accounts and their API tokens."""

import hashlib
import secrets
from datetime import timedelta

from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from elicitation.models import ApiToken
from elicitation.services import mail
from elicitation.services.validation import validate


def _digest(token: str) -> str:
    # A token has 256 random bits, so a fast hash is enough.
    return hashlib.sha256(token.encode()).hexdigest()


def new_token(user: User, name: str) -> str:
    """The only time that the token itself is known."""
    token = f"rr_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=user, name=name, digest=_digest(token))
    return token


def token_owner(token: str) -> User | None:
    found = ApiToken.objects.select_related("user").filter(digest=_digest(token), user__is_active=True).first()
    if found is None:
        return None
    if not found.last_used_at or timezone.now() - found.last_used_at > timedelta(minutes=5):
        ApiToken.objects.filter(pk=found.pk).update(last_used_at=timezone.now())
    return found.user


def new_account(username: str, email: str) -> User:
    user = User(username=username, email=email)
    user.set_password(secrets.token_urlsafe(32))  # known to nobody; an unusable one would also bar a reset
    validate(user)
    user.save()
    return user


def welcome(user: User, origin: str) -> str:
    """Mails a new user the link that sets their password. If it cannot be mailed, returns it to be passed on."""
    uid = urlsafe_base64_encode(str(user.pk).encode())
    link = origin + reverse("password_reset_confirm", args=[uid, default_token_generator.make_token(user)])
    failure = mail.send(user.email, "Your RailRisk account", "welcome", {"user": user, "link": link})
    return link if failure else ""
