"""A network with its evidence and its target, and what it asks of the panel."""

from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from analysis.methods.measures import Lever
from analysis.methods.networks.model import Network
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Document, Identifier, Number
from elicitation.methods.panel import Ask, Panel
from elicitation.methods.scales import LIKELIHOODS
from elicitation.methods.weights import Floats
from elicitation.wording import listing


class Target(Document):
    node: Identifier
    state: Identifier


class BayesianNetwork(Network):
    scale: Identifier = "likelihood"
    yearly: bool = Field(False, title="The target's probability is one a year")
    target: Target | None = None
    evidence: dict[Identifier, Identifier] = {}
    # Soft evidence: how likely what was seen is under each state. Only the ratios matter.
    likelihoods: dict[Identifier, dict[Identifier, Annotated[Number, Field(ge=0, le=1e12)]]] = {}

    @model_validator(mode="after")
    def _check_observed(self) -> Self:
        named = [("evidence", *item) for item in self.evidence.items()]
        named += [("likelihoods", id_, state) for id_, row in self.likelihoods.items() for state in row or [""]]
        for place, id_, state in named + ([("target", self.target.node, self.target.state)] if self.target else []):
            if id_ not in self.nodes:
                raise InputError(Problem(f"There is no node “{id_}”.", place))
            if state not in (states := self.nodes[id_].states):
                raise InputError(Problem(f"“{state}” is not a state of “{id_}”. It has {listing(states)}.", place))
        for id_, row in self.likelihoods.items():
            if len(row) < len(self.nodes[id_].states) or not any(row.values()) or id_ in self.evidence:
                message = f"“{id_}” needs a likelihood for each state, not all 0, and no other evidence."
                raise InputError(Problem(message, "likelihoods"))
        return self

    @cached_property
    def aim(self) -> Target:
        """The target, or else the first state of the last effect."""
        return self.target or Target(node=(last := self.downward[-1]), state=self.nodes[last].states[0])

    @property
    def rated(self) -> list[str]:
        return [id_ for id_, node in self.nodes.items() if node.type == "rated"]

    def observed(self) -> dict[str, Floats]:
        rows = {id_: {state: 1.0} for id_, state in self.evidence.items()} | self.likelihoods
        return {
            id_: np.array([row.get(s, 0) for s in self.nodes[id_].states]) / max(row.values())
            for id_, row in rows.items()
        }

    def completed(self, panel: Panel) -> Network:
        """With the panel's probabilities in its tables. Refuses a network that lacks any."""
        gaps = self.gaps() + ["The network has no nodes yet. Add some, or open a file."] * (not self.nodes)
        if unrated := [f"“{self.label(id_)}”" for id_ in self.rated if not panel.given(id_)]:
            gaps.append(f"Nobody has rated {listing(unrated, most=50)}. A probability is never taken as 0.")
        if gaps:
            raise InputError(*gaps)
        nodes = dict(self.nodes)
        for id_ in self.rated:
            p = panel.scales[self.scale].probability(panel.pool(id_, self.scale).pooled.possibility)
            nodes[id_] = nodes[id_].model_copy(update={"type": "table", "table": ((p, 1 - p),)})
        return Network(nodes=nodes)


def asks(network: BayesianNetwork) -> list[Ask]:
    def text(id_: str) -> str:
        state = network.nodes[id_].states[0]
        return network.label(id_) + f": {state}" * (state.casefold() not in ("yes", "true"))

    prompt = "How likely is this to happen within a year?"
    return [
        Ask(id_, text(id_), network.scale, LIKELIHOODS, prompt=prompt, description=network.nodes[id_].description)
        for id_ in network.rated
    ]


def levers(network: BayesianNetwork) -> dict[str, Lever]:
    """The first state of each root with two."""
    plain = {
        id_: node for id_, node in network.nodes.items() if node.type in ("table", "rated") and len(node.states) == 2
    }
    return {id_: Lever(f"{network.label(id_)}: {node.states[0]}") for id_, node in plain.items() if not node.parents}
