"""A time that is known only as a least and a greatest value."""

from typing import Annotated

from pydantic import AfterValidator

from elicitation.errors import InputError
from elicitation.methods.documents import Number

LONGEST = 1e12


def checked(interval: tuple[float, float]) -> tuple[float, float]:
    least, most = interval
    if min(interval) < 0:
        raise InputError(f"A time cannot be negative, and {min(interval):g} is.")
    if least > most:
        raise InputError(f"The minimum, {least:g}, is above the maximum, {most:g}. Are the two swapped?")
    if most > LONGEST:
        raise InputError(f"{most:g} is too long a time. Choose a larger unit.")
    return interval


Interval = Annotated[tuple[Number, Number], AfterValidator(checked)]
