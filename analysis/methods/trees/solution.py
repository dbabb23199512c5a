"""What a solver finds out about a fault tree, and the importance measures that follow from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self


class Parameter(NamedTuple):
    kind: Literal["prior", "link", "leak"]
    node: str
    input: str = ""


def _conditional(joint: float, given: float) -> float | None:
    return min(1.0, joint / given) if given > 0 else None


@dataclass(frozen=True)
class Dependence:
    """P(top, evidence) and P(evidence) with one parameter at 0 and at 1. Both are linear in between."""

    joint: tuple[float, float]
    evidence: tuple[float, float]

    def at(self, value: float) -> float | None:
        """P(top | evidence) with the parameter at this value; None where that rules the evidence out."""
        joint, evidence = (zero * (1 - value) + one * value for zero, one in (self.joint, self.evidence))
        return _conditional(joint, evidence)

    def swing(self, value: float, spread: float) -> tuple[float | None, float | None]:
        """With the parameter lowered, and raised, by this share of its value."""
        return self.at(value * (1 - spread)), self.at(min(1.0, value * (1 + spread)))

    @property
    def birnbaum(self) -> float | None:
        absent, present = self.at(0), self.at(1)
        return None if absent is None or present is None else present - absent


@dataclass(frozen=True)
class Solution:
    probability: float  # of the top event, given the evidence
    marginals: dict[str, float]  # of each node, given the evidence
    posteriors: dict[str, float | None]  # given also the top event; None if that cannot occur
    dependences: dict[Parameter, Dependence]

    @classmethod
    def from_masses(
        cls,
        evidence: float,
        top: float,
        with_evidence: Mapping[str, float],
        with_top: Mapping[str, float],
        dependences: dict[Parameter, Dependence],
    ) -> Self:
        """From P(evidence) > 0, P(top, evidence), and each node's joint probability with either."""
        return cls(
            probability=min(1.0, top / evidence),
            marginals={id_: min(1.0, mass / evidence) for id_, mass in with_evidence.items()},
            posteriors={id_: _conditional(mass, top) for id_, mass in with_top.items()},
            dependences=dependences,
        )

    def contribution(self, event: str) -> float | None:
        """The share of the top event's probability that would go if this event were ruled out."""
        without = self.dependences[Parameter("prior", event)].at(0)
        if without is None or self.probability == 0:
            return None
        share = 1 - without / self.probability
        return share if abs(share) > 1e-13 else 0.0  # less is rounding


def ratio_of_variation(prior: float, posterior: float | None) -> float | None:
    return (posterior - prior) / prior if prior > 0 and posterior is not None else None
