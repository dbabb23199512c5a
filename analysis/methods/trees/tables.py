"""Gates as probability tables."""

import math
from collections.abc import Collection

import numpy as np

from analysis.methods.trees.model import Gate
from elicitation.methods.weights import Floats

_INVERTED = ("not", "nand", "nor")


def gate_probability(gate: Gate, occurring: Collection[str]) -> float:
    """The chance of a gate's event when just these of its inputs occur."""
    if gate.type == "noisy-or":
        chances = [gate.leak or 0.0, *map(gate.link, occurring)]
        return 1.0 if 1 in chances else abs(math.expm1(sum(math.log1p(-p) for p in chances)))
    n, of = len(occurring), len(gate.inputs)
    holds = n % 2 == 1 if gate.type == "xor" else n >= (of if gate.type in ("and", "nand") else gate.k or 1)
    return float(holds != (gate.type in _INVERTED))


def noisy_step(link: float) -> Floats:
    """[after, before, input] for one input of a noisy-OR. It is linear in the link."""
    table = np.zeros((2, 2, 2))
    table[1, 1, :] = table[0, 0, 0] = 1
    table[:, 0, 1] = 1 - link, link
    return table


def chain(gate: Gate) -> tuple[Floats, list[Floats]]:
    """A gate as a state that takes in one input at a time: the first state's distribution, and a table for each input.

    One table over n inputs has 2ⁿ rows; the chain grows only with n. Its last state is the gate's event.
    """
    if gate.type == "noisy-or":
        leak = gate.leak or 0.0
        return np.array([1 - leak, leak]), [noisy_step(gate.link(name)) for name in gate.inputs]
    states = (gate.k or 1) + 1
    before, occurs = np.indices((states, 2))
    conjunction = gate.type in ("and", "nand")
    after = before & occurs if conjunction else before ^ occurs
    if not conjunction and gate.type != "xor":
        after = np.minimum(before + occurs, states - 1)  # counts up to k
    outcome = (after == states - 1) != (gate.type in _INVERTED)
    steps = [_certain(after, states)] * (len(gate.inputs) - 1)
    return np.eye(states)[int(conjunction)], [*steps, _certain(outcome, 2)]


def _certain(outcomes: np.ndarray, states: int) -> Floats:
    return (np.arange(states)[:, None, None] == outcomes).astype(float)
