"""A fault tree mapped to a Bayesian network in pgmpy, and solved exactly.

Importing this module takes seconds and 200 MB, so only workers and `railrisk analyse` do.
"""

from collections.abc import Mapping

import numpy as np
from pgmpy.factors.discrete import DiscreteFactor, TabularCPD
from pgmpy.models import DiscreteBayesianNetwork

from analysis.methods.elimination import MAX_ENTRIES, differentiate, elimination_order
from analysis.methods.trees.model import Tree
from analysis.methods.trees.solution import IMPOSSIBLE, Dependence, Parameter, Solution, conditional
from analysis.methods.trees.tables import chain, noisy_step
from elicitation.errors import InputError
from elicitation.methods.weights import Floats


def to_network(tree: Tree, priors: Mapping[str, float]) -> DiscreteBayesianNetwork:
    """Events and gates keep their ids, and state 1 means that they occur. A gate's chain adds nodes between them."""
    if sum(len(gate.inputs) * (gate.k or 1) ** 2 for gate in tree.gates.values()) > MAX_ENTRIES:
        raise InputError(f"The k-of-n gates are too wide to solve: their tables pass {MAX_ENTRIES:,} entries.")
    tables = [_table(id_, np.array([1 - priors[id_], priors[id_]])) for id_ in tree.basic_events]
    for id_ in tree.gates_upward:
        first, steps = chain(tree.gates[id_])
        tables.append(_table(_stage(tree, id_, 0), first))
        for n, (name, step) in enumerate(zip(tree.gates[id_].inputs, steps, strict=True)):
            tables.append(_table(_stage(tree, id_, n + 1), step, _stage(tree, id_, n), name))
    network = DiscreteBayesianNetwork([(parent, table.variable) for table in tables for parent in table.variables[1:]])
    network.cpds = tables  # add_cpds compares each table with all earlier ones
    return network


def _stage(tree: Tree, gate: str, taken: int) -> str:
    """The node for a gate's state after so many inputs. No id holds a tab."""
    return gate if taken == len(tree.gates[gate].inputs) else f"{gate}\t{taken}"


def _table(node: str, values: Floats, *parents: str) -> TabularCPD:
    return TabularCPD(node, len(values), values.reshape(len(values), -1), list(parents), list(values.shape[1:]))


def solve(tree: Tree, priors: Mapping[str, float], evidence: Mapping[str, bool]) -> Solution:
    factors = {table.variable: table.to_factor() for table in to_network(tree, priors).cpds}
    order = elimination_order(list(factors.values()))
    place = {node: n for n, node in enumerate(factors)}
    # Evidence on a basic event is folded into its table, so that its derivatives ask "and if it were otherwise?".
    for id_, occurred in evidence.items():
        factors[id_].values[int(not occurred)] = 0
    top_occurs = DiscreteFactor([tree.top], [2], [0, 1])
    passes = [differentiate([*factors.values(), *extra], order) for extra in ([], [top_occurs])]
    if passes[0].total == 0:
        raise InputError(IMPOSSIBLE)

    def occurs(node: str, which: int) -> float:
        return float((passes[which].derivatives[place[node]][1] * factors[node].values[1]).sum())

    def dependence(node: str, at_zero: Floats, at_one: Floats) -> Dependence:
        if node in evidence and node in tree.gates:
            at_zero[int(not evidence[node])] = at_one[int(not evidence[node])] = 0
        given, joint = (
            (float((d * at_zero).sum()), float((d * at_one).sum()))
            for d in (p.derivatives[place[node]] for p in passes)
        )
        return Dependence(joint, given)

    dependences = {Parameter("prior", id_): dependence(id_, *np.eye(2)) for id_ in tree.basic_events}
    for id_ in tree.gates_upward:
        if (gate := tree.gates[id_]).type == "noisy-or":
            dependences[Parameter("leak", id_)] = dependence(_stage(tree, id_, 0), *np.eye(2))
            for n, name in enumerate(gate.inputs, start=1):
                ends = noisy_step(0), noisy_step(1)
                dependences[Parameter("link", id_, name)] = dependence(_stage(tree, id_, n), *ends)
    given, joint = ({id_: occurs(id_, which) for id_ in tree.parents} for which in (0, 1))
    total, top = passes[0].total, passes[1].total
    marginals = {id_: min(1.0, mass / total) for id_, mass in given.items()}
    posteriors = {id_: conditional(mass, top) for id_, mass in joint.items()}
    return Solution(min(1.0, top / total), marginals, posteriors, dependences)
