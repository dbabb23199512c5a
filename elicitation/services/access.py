"""Who may reach what. Pages and the API both ask here."""

from functools import reduce
from typing import TypeVar

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from elicitation.models import InStudy, Membership

Row = TypeVar("Row", bound=InStudy)


def visible(rows: QuerySet[Row], user: User) -> QuerySet[Row]:
    memberships = Membership.objects.filter(user=user)
    if rows.model.managers_only:
        memberships = memberships.filter(role=Membership.Role.MANAGER)
    return rows.filter(**{f"{rows.model.study_path}__in": memberships.values("study")})


def membership_for(row: InStudy, user: User) -> Membership:
    """The user's place in the study of a row that they can see."""
    study = reduce(getattr, row.study_path.split("__"), row)
    return Membership.objects.select_related("study").get(user=user, study=study)


def require_manager(membership: Membership) -> None:
    if not membership.manages:
        raise PermissionDenied("Only a manager of this study can do that. You are a viewer.")
