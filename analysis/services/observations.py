"""Observations in, one at a time or by the sheet."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from functools import partial

from django.db import transaction
from django.utils import timezone

from analysis.kinds.listings import one_of
from analysis.models import Analysis, Observation
from analysis.services.runs import revise
from elicitation.errors import ConflictError, InputError, Problem
from elicitation.services import activity
from elicitation.services.consistency import locked
from elicitation.services.sheets import Plan, Sheet
from elicitation.sheets.headers import Column
from elicitation.sheets.table import Table
from elicitation.wording import count

CONTENT = ("event", "type", "occurrences", "opportunities", "unit")
CLOCK_DRIFT = timedelta(minutes=10)
COLUMNS = (
    Column("event", "Event", ("event id",), required=True),
    Column("type", "Type", ("what was seen", "state")),
    Column("occurrences", "Occurrences", ("k",)),
    Column("opportunities", "Opportunities", ("n",)),
    Column("unit", "Unit"),
    Column("at", "When", ("time", "date"), required=True),
    Column("key", "Key", ("idempotency key", "id")),
    Column("source", "Source"),
)


def check(analysis: Analysis, observation: Observation) -> None:
    if not analysis.method.observe:
        raise InputError(
            Problem(f"An analysis of the kind “{analysis.method.title}” takes no observations.", "analysis")
        )
    if observation.at > timezone.now() + CLOCK_DRIFT:
        raise InputError(Problem("This time lies in the future.", "at"))
    if max(len(observation.key), len(observation.source)) > 200:
        raise InputError("A key and a source have at most 200 characters.")
    check_numbers(observation)
    unit = observation.unit if observation.type == Observation.Type.COUNT else None
    analysis.method.check_observed(analysis.parsed, observation.event, unit)


def check_numbers(observation: Observation) -> None:
    k, n, counts = observation.occurrences, observation.opportunities, observation.type == Observation.Type.COUNT
    if not counts and (k is not None or n is not None):
        raise InputError(Problem("Only a count has occurrences and opportunities.", "type"))
    if counts and (k is None or k < 0 or k != int(k)):
        raise InputError(Problem("A count needs its occurrences, a whole number that is not negative.", "occurrences"))
    if counts and (n is None or not 0 < n <= 1e15):
        raise InputError(Problem("A count needs its opportunities, a number above 0.", "opportunities"))
    if (k or 0) > (n or 0):
        raise InputError(Problem(f"{k:,} occurrences cannot come from {n:g} opportunities.", "occurrences"))


@transaction.atomic
def observe(analysis: Analysis, observations: Sequence[Observation]) -> list[Observation]:
    """Returns those that were new. One whose key is known must say the same again. One without a time is of now."""
    locked(Analysis.objects.only("pk")).get(pk=analysis.pk)  # so that a retry cannot pass its original
    keys, known, new = [each.key for each in observations], dict[str, Observation](), []
    for start in range(0, len(keys), 500):
        known |= {each.key: each for each in analysis.observations.filter(key__in=keys[start : start + 500])}
    for each in observations:
        if (first := known.setdefault(each.key, each)) is each:
            each.at = each.at or timezone.now()
            check(analysis, each)
            new.append(each)
        elif each.at not in (None, first.at) or any(getattr(first, name) != getattr(each, name) for name in CONTENT):
            raise ConflictError(
                Problem(
                    f"The key “{each.key}” already stands for another observation, {first} at "
                    f"{first.at:%Y-%m-%d %H:%M} UTC.",
                    "key",
                )
            )
    if new:
        Observation.objects.bulk_create(new)
        activity.record(
            analysis.study_id, f"reported {new[0] if len(new) == 1 else count(len(new), 'observation')} to “{analysis}”"
        )
        revise(analysis)
    return new


@transaction.atomic
def withdraw(observation: Observation) -> None:
    activity.record(observation.analysis.study_id, f"withdrew the observation {observation}")
    observation.delete()
    revise(observation.analysis)


def _moment(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(
            f"“{text}” is not a time that is beyond doubt. Write it as 2026-03-31 or 2026-03-31 14:05."
        ) from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def observations_sheet(analysis: Analysis) -> Sheet:
    def plan(table: Table, options: Mapping[str, str]) -> Plan:
        table.note_unread()
        cells = {
            **{key: table.texts(key) for key in ("event", "unit", "key", "source")},
            **{key: table.numbers(key) for key in ("occurrences", "opportunities")},
            "type": table.values("type", one_of(dict.fromkeys(Observation.Type.values, ()))),
            "at": table.values("at", _moment),
        }
        rows, met = [], Counter[str]()
        for n in range(len(table.rows)):
            row = Observation(analysis=analysis, **{key: column[n] for key, column in cells.items()})  # type: ignore[index]
            if row.at is None:
                table.complain(n, "at", "The time is missing.")
                continue
            row.type, words = (
                row.type or Observation.Type.COUNT,
                repr([getattr(row, name) for name in (*CONTENT, "at", "source")]),
            )
            met[words] += 1  # a row without a key is known by what it says, so that a second import adds nothing
            row.key = row.key or hashlib.sha256(f"{words} {met[words]}".encode()).hexdigest()[:32]
            table.build(n, partial(check, analysis, row))
            rows.append(row)
        table.check()
        known = set(analysis.observations.values_list("key", flat=True))
        new = len({row.key for row in rows} - known)
        return Plan(
            f"{count(new, 'new observation')}, and {len(rows) - new} known already", lambda _: observe(analysis, rows)
        )

    def export() -> list:
        rows = analysis.observations.order_by("at", "id").values_list(*(column.key for column in COLUMNS))
        return [
            [column.title for column in COLUMNS],
            *([c.isoformat() if isinstance(c, datetime) else c for c in row] for row in rows),
        ]

    help_ = (
        "A row for each. Type is count, present or cleared. A time without a zone is UTC. "
        "Those already known count once."
    )
    return Sheet("observations", "Observations", help_, COLUMNS, plan, export)
