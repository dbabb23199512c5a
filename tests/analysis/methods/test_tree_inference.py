import random
from copy import deepcopy
from math import comb

import pytest
from pgmpy.inference import VariableElimination

from analysis.methods.trees.logic import check_evidence
from analysis.methods.trees.model import Gate, Tree
from analysis.methods.trees.network import solve, to_network
from analysis.methods.trees.tables import gate_probability
from elicitation.errors import InputError
from tests.analysis.methods.random_trees import given, mass, random_tree
from tests.support import CASES, rows_of


def close(expected):
    return expected if expected is None else pytest.approx(expected, rel=1e-6, abs=1e-14)


def priors_of(tree):
    return {id_: event.probability for id_, event in tree.events.items()}


@pytest.mark.parametrize("seed", range(150))
def test_inference_equals_brute_force(seed):
    rng = random.Random(seed)
    tree = Tree.parse(model := random_tree(rng))
    evidence = {id_: rng.random() < 0.6 for id_ in rng.sample(list(tree.parents), rng.randint(0, 2))}
    if mass(model, evidence) == 0:
        for refusing in (check_evidence, solve):
            with pytest.raises(InputError, match=r"[Ii]mpossible"):
                refusing(tree, priors_of(tree), evidence)
        return
    check_evidence(tree, priors_of(tree), evidence)
    solution = solve(tree, priors_of(tree), evidence)
    assert solution.probability == close(given(model, tree.top, evidence))
    for id_ in tree.parents:
        assert solution.marginals[id_] == close(given(model, id_, evidence))
        posterior = given(model, id_, evidence | {tree.top: True}) if evidence.get(tree.top, True) else None
        assert solution.posteriors[id_] == close(posterior)
    for (kind, node, name), dependence in solution.dependences.items():
        changed, value = deepcopy(model), rng.uniform(0.05, 0.95)
        if kind == "prior":
            changed["events"][node]["probability"] = value
        else:
            (changed["gates"][node]["links"] if kind == "link" else changed["gates"][node])[name or "leak"] = value
        if not (kind == "prior" and node in evidence):
            assert dependence.at(value) == close(given(changed, tree.top, evidence))


@pytest.mark.parametrize("seed", range(10))
def test_pgmpy_accepts_the_network_and_its_own_query_agrees(seed):
    tree = Tree.parse(model := random_tree(random.Random(seed)))
    network = to_network(tree, priors_of(tree))
    assert network.check_model()
    assert VariableElimination(network).query([tree.top]).values[1] == close(mass(model, {tree.top: True}))


def test_table_5_reproduces_from_the_conditionals():
    pairs = {"X18": (0.92, 0.82), "X19": (0.96, 0.70), "X20": (0.95, 0.83), "X21": (0.63, 0.30)}
    links = {id_: {"with_cause": a, "without_cause": b} for id_, (a, b) in pairs.items()}
    gate = Gate.parse({"type": "noisy-or", "leak": 0.01, "links": links})
    table = rows_of(CASES / "yard" / "published-cpt-m5.csv")
    computed = [gate_probability(gate, [id_ for id_ in pairs if row[id_] == "Y"]) for row in table]
    assert computed == pytest.approx([float(row["p_m5"]) for row in table], abs=0.005)


WIDE = [f"X{n}" for n in range(40)]


@pytest.mark.parametrize(
    ("gate", "expected"),
    [
        ({"type": "or", "inputs": WIDE}, 1 - 0.9**40),
        ({"type": "and", "inputs": WIDE}, 1e-40),
        (
            {"type": "atleast", "k": 7, "inputs": WIDE},
            sum(comb(40, n) * 0.1**n * 0.9 ** (40 - n) for n in range(7, 41)),
        ),
        ({"type": "noisy-or", "leak": 0.01, "links": dict.fromkeys(WIDE, 0.5)}, 1 - 0.99 * 0.95**40),
    ],
)
def test_a_gate_with_forty_inputs_gives_its_closed_form(gate, expected):
    solution = solve(Tree.parse({"top": "T", "gates": {"T": gate}}), dict.fromkeys(WIDE, 0.1), {})
    assert solution.probability == pytest.approx(expected, rel=1e-12, abs=0)


def test_an_observed_fault_contributes_what_clearing_it_would_remove():
    tree = Tree.parse({"top": "T", "gates": {"T": {"type": "noisy-or", "links": {"A": 0.5}, "leak": 0.1}}})
    assert solve(tree, {"A": 0.01}, {"A": True}).contribution("A") == pytest.approx(1 - 0.1 / 0.55)
