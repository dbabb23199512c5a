"""Django's checks on a row, reported as any other bad input."""

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Model

from elicitation.errors import InputError, Problem


def validate(row: Model) -> None:
    try:
        row.full_clean(validate_constraints=False)
    except ValidationError as error:
        problems = (
            Problem(message, "" if field == NON_FIELD_ERRORS else field)
            for field, messages in error.message_dict.items()
            for message in messages
        )
        raise InputError(*problems) from None
