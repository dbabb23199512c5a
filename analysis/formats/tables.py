"""What the network formats share: tables of numbers, and our own words where a format has no place for them."""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from urllib.parse import quote, unquote

from analysis.formats.markup import Aliases, number
from analysis.methods.networks.model import Network
from elicitation.errors import InputError
from elicitation.methods.documents import Json

OWN = "railrisk"  # the property that holds a node's id, states and words as they are here
NOISE = 1e-9


def rows_of(words: Iterable[str], states: Sequence[str]) -> list[list[float]]:
    """Files hold rounding noise, such as an entry of −2e-16."""
    values = [value if not -NOISE < value < 1 + NOISE else min(1.0, max(0.0, value)) for value in map(number, words)]
    if not states or len(values) % len(states):
        raise InputError(f"Its {len(values):,} probabilities do not fit its {len(states)} states.")
    return [values[n : n + len(states)] for n in range(0, len(values), len(states))]


def sizes_of(nodes: Json, parents: Sequence[str]) -> list[int]:
    if unknown := [name for name in parents if name not in nodes]:
        raise InputError(f"Its parent “{unknown[0]}” is not a node.")
    return [len(nodes[name]["states"]) for name in parents]


def spelt(values: Iterable[float], between: str = " ") -> str:
    return between.join(repr(float(value)) for value in values)


class Exported:
    """A network's ids and states as plain identifiers."""

    def __init__(self, network: Network, reserved: Sequence[str] = ()) -> None:
        self.network, self.ids = network, Aliases(network.nodes, reserved)
        self._states = {id_: Aliases(node.states, reserved) for id_, node in network.nodes.items()}

    def states(self, id_: str) -> list[str]:
        return [self._states[id_][state] for state in self.network.nodes[id_].states]

    def parents(self, id_: str) -> list[str]:
        return [self.ids[name] for name in self.network.nodes[id_].parents]

    def own(self, id_: str, *words: str) -> str:
        """The property from which `restored` gets back what was changed; empty if nothing was."""
        node = self.network.nodes[id_]
        own = {
            "id": id_ * (id_ != self.ids[id_]),
            "states": list(node.states) * (list(node.states) != self.states(id_)),
        }
        kept = {key: value for key, value in (own | {word: getattr(node, word) for word in words}).items() if value}
        return quote(json.dumps(kept, ensure_ascii=False), safe="") if kept else ""


def restored(nodes: Json, properties: dict[str, str]) -> Json:
    """A property that no longer fits its node, since another tool has changed that, is passed over."""
    ids = {id_: id_ for id_ in nodes}
    for id_, text in properties.items():
        with suppress(ValueError, TypeError, AttributeError, RecursionError):
            own, node = json.loads(unquote(text)), nodes[id_]
            states = dict(zip(node["states"], own.get("states", node["states"]), strict=True))
            node |= {key: own[key] for key in ("label", "description") if key in own} | {
                "states": list(states.values())
            }
            node["outcomes"] = [states.get(state, state) for state in node.get("outcomes", [])]
            ids[id_] = str(own.get("id", id_))
    if len(set(ids.values())) < len(ids):
        return nodes
    return {
        ids[id_]: node | {"parents": [ids.get(name, name) for name in node.get("parents", [])]}
        for id_, node in nodes.items()
    }
