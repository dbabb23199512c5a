"""The demo: a manager named `demo`, with the example studies already computed."""

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction

from analysis.services.examples import NEWCOMER
from decisions.services.examples import add_examples
from elicitation.models import Invitation
from elicitation.services.rounds import reissue
from railrisk_site.data import kept_secret

USERNAME = "demo"


def _password() -> str:
    return kept_secret(settings.DATA_DIR / "demo-password", 9)


@transaction.atomic
def load_demo() -> None:
    """Does nothing if the demo is there, so that whatever was changed or deleted stays so."""
    if not User.objects.filter(username=USERNAME).exists():
        add_examples(User.objects.create_user(USERNAME, password=_password()))


def describe_demo(address: str) -> list[str]:
    user = User.objects.get(username=USERNAME)
    password = _password() if user.check_password(_password()) else "(as you changed it)"
    lines = [f"Manager:       {USERNAME}", f"Password:      {password}"]
    invitation = Invitation.objects.filter(
        round__study__memberships__user=user,
        round__study__is_example=True,
        round__closed_at=None,
        expert__code=NEWCOMER,
    ).first()
    if invitation and invitation.link_state == "expired":
        reissue(invitation)
    if invitation and invitation.link_state == "valid":
        lines.append(f"Expert's link: {address}{invitation.path}")
    return lines
