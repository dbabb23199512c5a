"""The errors that a user can mend. Anything else that is raised is a fault of ours."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """A cause, and where it lies: a field's dotted path, or a file with its row and column."""

    message: str
    place: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """Bad input, with everything that is wrong with it."""

    def __init__(self, *problems: str | Problem) -> None:
        self.problems = [Problem(p) if isinstance(p, str) else p for p in problems]
        super().__init__("\n".join(map(str, self.problems)))

    def within(self, source: str) -> "InputError":
        """The same problems, placed in the file or the item that holds them."""
        return InputError(*(Problem(p.message, f"{source}, {p.place}" if p.place else source) for p in self.problems))


class ConflictError(InputError):
    """Someone else changed the same thing first."""


class UnconfirmedError(InputError):
    """The change would set answers aside, and the user has not agreed to that."""


class UnknownLinkError(InputError):
    """No expert holds this link."""


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Problems raised inside are placed in this file or item."""
    try:
        yield
    except InputError as error:
        raise error.within(str(source)) from None
