import random
from copy import deepcopy
from itertools import combinations
from math import comb, inf, prod

import pytest
from pgmpy.inference import VariableElimination

from analysis.methods.trees import network
from analysis.methods.trees.cut_sets import CutSets
from analysis.methods.trees.diagram import MAX_NODES, TooLarge, build
from analysis.methods.trees.formula import Formula
from analysis.methods.trees.logic import check_evidence
from analysis.methods.trees.model import Gate, Tree
from analysis.methods.trees.solution import parameters_of
from analysis.methods.trees.solver import Solver
from analysis.methods.trees.tables import gate_probability
from elicitation.errors import InputError
from tests.analysis.methods.random_trees import given, mass, random_tree
from tests.support import CASES, rows_of


def close(expected):
    return expected if expected is None else pytest.approx(expected, rel=1e-6, abs=1e-14)


def priors_of(tree):
    return {id_: event.probability for id_, event in tree.events.items()}


def by_diagram(tree, priors, evidence):
    solver, values = Solver(tree, evidence), parameters_of(tree, priors)
    solution = solver.solve(values)
    assert solver.probabilities(values, 17) == pytest.approx([solution.probability] * 17)
    solution.marginals.update(solver.gates(values, MAX_NODES))
    solution.posteriors.update(solver.gates(values, MAX_NODES, given_top=True))
    return solution


both_solvers = pytest.mark.parametrize("solve", [by_diagram, network.solve])


@both_solvers
@pytest.mark.parametrize("seed", range(150))
def test_inference_equals_brute_force(seed, solve):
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
    mapped = network.to_network(tree, priors_of(tree))
    assert mapped.check_model()
    assert VariableElimination(mapped).query([tree.top]).values[1] == close(mass(model, {tree.top: True}))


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
@both_solvers
def test_a_gate_with_forty_inputs_gives_its_closed_form(gate, expected, solve):
    solution = solve(Tree.parse({"top": "T", "gates": {"T": gate}}), dict.fromkeys(WIDE, 0.1), {})
    assert solution.probability == pytest.approx(expected, rel=1e-12, abs=0)


@both_solvers
def test_an_observed_fault_contributes_what_clearing_it_would_remove(solve):
    tree = Tree.parse({"top": "T", "gates": {"T": {"type": "noisy-or", "links": {"A": 0.5}, "leak": 0.1}}})
    assert solve(tree, {"A": 0.01}, {"A": True}).importance("A")["fussell_vesely"] == pytest.approx(1 - 0.1 / 0.55)


def larger_tree(rng, types, events=14, gates=12):
    """With enough room for modules and merged gates."""
    nodes, made = [f"X{n}" for n in range(events)], {}
    loose = nodes[:]
    for n in range(gates):
        rng.shuffle(loose)
        type_ = rng.choice(types)
        width = 1 if type_ == "not" else rng.randint(2, 3)
        inputs = loose if n == gates - 1 and type_ != "not" else loose[:width]
        inputs = list(dict.fromkeys(inputs + rng.sample(nodes, rng.random() < 0.5 and type_ != "not")))
        made[f"G{n}"] = {"type": type_, "inputs": inputs} | ({"k": min(2, len(inputs))} if type_ == "atleast" else {})
        loose = [name for name in loose if name not in inputs] + [f"G{n}"]
        nodes.append(f"G{n}")
    return Tree.parse({"top": nodes[-1], "gates": made})


MONOTONE = ["and", "or", "or", "atleast"]


@pytest.mark.parametrize("seed", range(40))
def test_the_diagram_and_pgmpy_agree_on_larger_trees(seed):
    rng = random.Random(seed)
    tree = larger_tree(rng, [*MONOTONE, "xor", "nand", "nor", "not"], 30, 25)
    priors = {id_: rng.random() for id_ in tree.basic_events}
    evidence = {
        id_: network.solve(tree, priors, {}).marginals[id_] > 0.5 for id_ in rng.sample(list(tree.parents), seed % 2)
    }
    ours, theirs = (solve(tree, priors, evidence) for solve in (by_diagram, network.solve))
    assert ours.marginals == pytest.approx(theirs.marginals)
    for name, dependence in theirs.dependences.items():
        assert ours.dependences[name].birnbaum == close(dependence.birnbaum)


@pytest.mark.parametrize("seed", range(60))
def test_cut_sets_equal_brute_force(seed):
    rng = random.Random(seed)
    tree = larger_tree(rng, MONOTONE + ["xor", "nand", "not"] * (seed % 2), 9, 7)
    priors, minimal = {id_: rng.random() for id_ in tree.basic_events}, []
    for faults in (set(c) for n in range(len(priors) + 1) for c in combinations(priors, n)):
        occurring = set(faults)
        for id_ in tree.gates_upward:
            occurring |= {id_} if gate_probability(tree.gates[id_], occurring & set(tree.gates[id_].inputs)) else set()
        minimal += [faults] * (tree.top in occurring and not any(smaller <= faults for smaller in minimal))
    minimal.sort(key=lambda faults: -prod(map(priors.get, faults)))
    found, values = CutSets(tree), parameters_of(tree, priors)

    def listed(**limits):
        return [{part.node for part in parts} for parts in found.listed(values, **limits)]

    assert (found.count, listed()) == (len(minimal), minimal)
    assert listed(most_order=2, cut_off=0.1) == [s for s in minimal if len(s) <= 2 and prod(map(priors.get, s)) >= 0.1]


def test_tiny_probabilities_do_not_cancel_and_an_infinite_measure_stays_so():
    gates = {
        "T": {"type": "not", "inputs": ["N"]},
        "N": {"type": "nand", "inputs": ["A", "O"]},
        "O": {"type": "or", "inputs": ["B", "S"]},
        "S": {"type": "and", "inputs": ["C", "D"]},
    }
    solution = by_diagram(Tree.parse({"top": "T", "gates": gates}), {"A": 1e-10, "B": 1e-10, "C": 0.5, "D": 1e-40}, {})
    assert solution.probability == pytest.approx(1e-20, rel=1e-12, abs=0)
    assert solution.importance("C")["birnbaum"] == pytest.approx(1e-50, rel=1e-9, abs=0)
    assert solution.importance("B")["rrw"] == pytest.approx(2e30)
    assert solution.importance("A") == pytest.approx(
        {"birnbaum": 1e-10, "criticality": 1, "fussell_vesely": 1, "raw": 1e10, "rrw": inf}
    )


def test_a_diagram_past_its_limit_is_refused():
    formula = Formula(tree := Tree.parse({"top": "T", "gates": {"T": {"type": "atleast", "k": 20, "inputs": WIDE}}}))
    with pytest.raises(TooLarge, match="passes 100 nodes"):
        build(formula, [formula.nodes[tree.top]], 100)
