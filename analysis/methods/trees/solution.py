"""What a solver finds out about a fault tree, and the importance measures that follow from it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from analysis.methods.trees.model import Tree

DEFAULT_SPREAD = 0.2  # of a tornado
IMPOSSIBLE = "The evidence is impossible in this model, or too unlikely to compute with."


class Parameter(NamedTuple):
    kind: Literal["prior", "link", "leak"]
    node: str
    input: str = ""


def parameters_of(tree: Tree, priors: Mapping[str, Any]) -> dict[Parameter, Any]:
    values = {Parameter("prior", id_): priors[id_] for id_ in tree.basic_events}
    for id_ in tree.gates_upward:
        if (gate := tree.gates[id_]).type == "noisy-or":
            values[Parameter("leak", id_)] = gate.leak or 0.0
            values |= {Parameter("link", id_, name): gate.link(name) for name in gate.inputs}
    return values


def conditional(joint: float, given: float) -> float | None:
    return min(1.0, joint / given) if given > 0 else None


@dataclass(frozen=True)
class Dependence:
    """P(target, evidence) and P(evidence) with one parameter at 0 and at 1. Both are linear in between."""

    joint: tuple[float, float]
    evidence: tuple[float, float]
    rise: float | None = None  # of P(target | evidence), where a solver knows it more exactly than a difference would

    def at(self, value: float) -> float | None:
        """P(target | evidence) with the parameter at this value; None where that rules the evidence out."""
        (joint_0, joint_1), (given_0, given_1) = self.joint, self.evidence
        return conditional(joint_0 * (1 - value) + joint_1 * value, given_0 * (1 - value) + given_1 * value)

    def swing(self, value: float, spread: float) -> tuple[float | None, float | None]:
        """With the parameter lowered, and raised, by this share of its value."""
        return self.at(value * (1 - spread)), self.at(min(1.0, value * (1 + spread)))

    def bar(self, value: float) -> dict[str, Any]:
        """A tornado's entry. It keeps the two lines, so that any other spread follows without solving again."""
        low, high = self.swing(value, DEFAULT_SPREAD)
        lines = {"joint": list(self.joint), "evidence": list(self.evidence)}
        return {"value": value, "lowered": low, "raised": high, **lines}

    @property
    def birnbaum(self) -> float | None:
        absent, present = self.at(0), self.at(1)
        if absent is None or present is None:
            return None
        return present - absent if self.rise is None else self.rise


@dataclass(frozen=True)
class Solution:
    probability: float  # of the top event, given the evidence
    marginals: dict[str, float]  # of each node, given the evidence
    posteriors: dict[str, float | None]  # given also the top event; None if that cannot occur
    dependences: dict[Parameter, Dependence]

    def importance(self, event: str) -> dict[str, float | None]:
        """Each measure compares the top event's probability with the event absent, present, and as it is."""
        dependence = self.dependences[Parameter("prior", event)]
        top, birnbaum, absent = self.probability, dependence.birnbaum, dependence.at(0)
        criticality = None if birnbaum is None else ratio(birnbaum * self.marginals[event], top)
        return {
            "birnbaum": birnbaum,
            "criticality": criticality,
            "fussell_vesely": criticality if top else None,  # (P − P(absent)) / P, which multiplies out to the same
            "raw": ratio(dependence.at(1), top),
            "rrw": None if absent is None else ratio(top, absent),
        }


def ratio(above: float | None, below: float) -> float | None:
    """Infinite where only the divisor is 0, and undefined where both are."""
    return None if above is None or not (above or below) else above / below if below else math.inf


def ratio_of_variation(prior: float, posterior: float | None) -> float | None:
    return (posterior - prior) / prior if prior > 0 and posterior is not None else None
