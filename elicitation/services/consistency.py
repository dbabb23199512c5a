"""How work that touches the same rows takes turns, and how many tables are read as they stood at one moment."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from django.db import connection
from django.db.models import Model, QuerySet

Row = TypeVar("Row", bound=Model)

# Django's own transactions would take SQLite's write lock, and in PostgreSQL would see each new commit.
BEGIN = {"sqlite": "BEGIN DEFERRED", "postgresql": "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"}


def locked(rows: QuerySet[Row]) -> QuerySet[Row]:
    """Until the transaction ends, others wait to change these rows, but not to add rows that point to them.

    A plain FOR UPDATE would make an expert's save, which adds a run, wait for a worker of low priority.
    """
    return rows.select_for_update(no_key=True)


@contextmanager
def snapshot() -> Iterator[None]:
    """For reading only. The site goes on meanwhile."""
    if connection.in_atomic_block:
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute(BEGIN[connection.vendor])
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")
