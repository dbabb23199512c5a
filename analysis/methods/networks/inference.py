"""Exact inference over pgmpy's factors. Importing this module takes seconds, so the web process never does."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np
from pgmpy.factors.discrete import DiscreteFactor

from analysis.methods.elimination import differentiate, elimination_order
from analysis.methods.networks.model import Network, most_severe
from analysis.methods.trees.solution import Dependence
from elicitation.methods.weights import Floats

Likelihoods = Mapping[str, Floats]  # hard evidence is 1 for one state and 0 for the others


@dataclass(frozen=True)
class Pass:
    total: float  # the probability of the evidence
    masses: dict[str, Floats]  # of each node's states, jointly with the evidence
    derivatives: dict[str, Floats]  # of the total, in the shape of each node's rows

    @property
    def marginals(self) -> dict[str, Floats]:
        return {id_: mass / mass.sum() for id_, mass in self.masses.items()}


def _factor(variables: list[str], values: Floats) -> DiscreteFactor:
    return DiscreteFactor(variables, values.shape, values)


class Inference:
    def __init__(self, network: Network) -> None:
        """A noisy-MAX node becomes a chain, with a hidden node for each parent's effect, so that it can be wide."""
        self.network = network
        self._own: dict[str, list[DiscreteFactor]] = {}  # the factors that hold each node's rows, in their order
        self._glue: list[DiscreteFactor] = []
        for id_, node in network.nodes.items():
            if node.type != "noisy-max":
                self._own[id_] = [_factor([*node.parents, id_], network.full_table(id_))]
                continue
            *effects, leak = network.blocks(id_)
            stages, self._own[id_] = [*(f"{id_}\t{n}" for n in range(len(effects))), id_], []
            for n, (parent, effect) in enumerate(zip(node.parents, effects, strict=True)):
                self._own[id_].append(_factor([parent, hidden := f"{id_}\tby {n}"], effect))
                self._glue.append(_factor([stages[n], hidden, stages[n + 1]], most_severe(len(node.states))))
            self._own[id_].append(_factor([stages[0]], leak[0]))
        self._factors = [*(factor for own in self._own.values() for factor in own), *self._glue]
        self._order = elimination_order(self._factors)

    def given(self, likelihoods: Likelihoods) -> Pass:
        seen = {id_: likelihoods.get(id_, np.ones(len(node.states))) for id_, node in self.network.nodes.items()}
        found = differentiate([*(_factor([id_], values) for id_, values in seen.items()), *self._factors], self._order)
        derivatives = iter(found.derivatives)
        masses = {id_: values * next(derivatives) for id_, values in seen.items()}
        rows = {id_: [next(derivatives).reshape(-1, len(seen[id_])) for _ in own] for id_, own in self._own.items()}
        return Pass(found.total, masses, {id_: np.concatenate(parts) for id_, parts in rows.items()})

    def dependences(self, id_: str, joint: Pass, given: Pass) -> Iterator[tuple[int, int, float, Dependence]]:
        """Each free entry's row, state and value. As it moves, the rest of its row keeps its proportions.

        A row's largest entry is not free but follows from the others, as does "absent" in a noisy-MAX node.
        """
        node = self.network.nodes[id_]
        rows = node.rows
        rest = _others(rows)
        lines = []
        for each in (joint, given):
            derivative = each.derivatives[id_]
            masses = derivative * rows
            # Each parent of a noisy-MAX node has a table of its own, which alone sums to the total.
            cuts = np.cumsum(self.network.sizes(id_) * (node.type == "noisy-max"), dtype=int)
            other_rows = np.concatenate([_others(part) for part in np.split(masses.sum(axis=1), cuts)])[:, None]
            at_zero = np.divide(_others(masses), rest, out=derivative[:, -1:] * np.ones_like(rows), where=rest > 0)
            lines.append(np.stack([other_rows + at_zero, other_rows + derivative], axis=-1).tolist())
        free = rows > 0
        free[np.arange(len(rows)), -1 if node.type == "noisy-max" else rows.argmax(axis=1)] = False
        for row, state in np.argwhere(free).tolist():
            yield (
                row,
                state,
                float(rows[row, state]),
                Dependence(tuple(lines[0][row][state]), tuple(lines[1][row][state])),
            )


def _others(values: Floats) -> Floats:
    """For each value, the sum of the others along the last axis; by adding, since subtracting would cancel."""
    padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(1, 1)])
    return padded.cumsum(axis=-1)[..., :-2] + padded[..., ::-1].cumsum(axis=-1)[..., ::-1][..., 2:]


def most_probable(network: Network, likelihoods: Likelihoods) -> tuple[dict[str, int], float]:
    """The likeliest state of all nodes together, and the logarithm of its mass. pgmpy's own search lists every one."""
    factors = [_factor([*node.parents, id_], network.full_table(id_)) for id_, node in network.nodes.items()]
    factors += [_factor([id_], values) for id_, values in likelihoods.items()]
    step = {variable: n for n, variable in enumerate(elimination_order(factors))}
    buckets: list[list[DiscreteFactor]] = [[] for _ in range(len(step) + 1)]
    tables, log_mass = [], 0.0
    for factor in factors:
        buckets[min(map(step.__getitem__, factor.variables))].append(factor)
    for variable, bucket in zip(step, buckets, strict=False):
        tables.append(table := reduce(DiscreteFactor.__mul__, bucket))
        best = table.maximize([variable], inplace=False)
        log_mass += float(np.log(scale := best.values.max()))  # scaled at each step, lest a large network underflow
        best.values = best.values / scale
        buckets[min(map(step.__getitem__, best.variables), default=-1)].append(best)
    states: dict = {}
    for variable, table in reversed(list(zip(step, tables, strict=True))):
        states[variable] = int(table.values[tuple(states.get(name, slice(None)) for name in table.variables)].argmax())
    return states, log_mass
