"""Where two JSON documents differ."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from elicitation.wording import shorten

_NAMING = ("id", "code", "name")


class Difference(NamedTuple):
    path: tuple[str, ...]
    before: Any  # None where it is absent
    after: Any

    @property
    def place(self) -> str:
        return " › ".join(self.path).replace("\t", ", ")


def shown(value: Any) -> str:
    text = value if isinstance(value, str) else "nothing" if value is None else json.dumps(value, ensure_ascii=False)
    return shorten(text, 120)


def _keyed(value: Any) -> dict[str, Any] | None:
    """A list of entries is taken by their names, so that adding one does not seem to change all that follow."""
    if not (isinstance(value, list) and all(isinstance(entry, dict) for entry in value)):
        return value if isinstance(value, dict) else None
    key = next((key for key in _NAMING if all(key in entry for entry in value)), "")
    named = {str(entry.get(key)): entry for entry in value}
    return named if key and len(named) == len(value) else {str(n): entry for n, entry in enumerate(value, start=1)}


def differences(before: Any, after: Any, path: tuple[str, ...] = ()) -> Iterator[Difference]:
    if before == after:
        return
    if (old := _keyed(before)) is None or (new := _keyed(after)) is None:
        yield Difference(path, before, after)
        return
    for key in old | new:
        yield from differences(old.get(key), new.get(key), (*path, key))


def summary(before: Any, after: Any, most: int = 5) -> str:
    found = list(islice(differences(before, after), most + 1))
    parts = [f"{each.place} from {shown(each.before)} to {shown(each.after)}" for each in found[:most]]
    return "; ".join(parts + ["and more"] * (len(found) > most))
