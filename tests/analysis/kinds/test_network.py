import math
import random
from copy import deepcopy
from itertools import product

import pytest
from pgmpy.inference import VariableElimination
from pgmpy.readwrite import BIFReader, XDSLReader

from analysis.kinds import kind_named
from analysis.kinds.fault_tree.model import FaultTree
from analysis.kinds.network.files import from_tree
from analysis.methods.networks import edits
from analysis.methods.trees.solution import Dependence
from elicitation.errors import InputError
from elicitation.methods.panel import Panel
from elicitation.methods.standard_scales import LIKELIHOOD
from tests.analysis.methods.random_trees import mass, random_tree
from tests.support import PUBLIC, json_of, needs_public

KIND, NETWORKS = kind_named("network"), PUBLIC / "networks"
EXPECTED = json_of(NETWORKS / "expected.json") if PUBLIC.is_dir() else {}


def solve(model, panel=None):
    return KIND.run(KIND.schema.parse(model), panel or Panel())


def flat(marginals):
    return {(id_, state): p for id_, row in marginals.items() for state, p in row.items()}


def random_network(rng):
    nodes = {}
    for n in range(5):
        states, parents = list("abc")[: rng.randint(2, 3)], rng.sample(list(nodes), rng.randint(0, min(n, 3)))
        type_, sizes = (
            rng.choice(["table", "noisy-max", "deterministic"][: 2 + bool(parents)]),
            [len(nodes[p]["states"]) for p in parents],
        )
        rows = [
            [rng.random() for _ in states] for _ in range(sum(sizes) + 1 if type_ == "noisy-max" else math.prod(sizes))
        ]
        numbers = (
            {"outcomes": [rng.choice(states) for _ in rows]}
            if type_ == "deterministic"
            else {"table": [[p / sum(r) for p in r] for r in rows]}
        )
        nodes[f"N{n}"] = {"type": type_, "states": states, "parents": parents, **numbers}
    return nodes


def joint(nodes, weights):
    """Every state of all nodes, with its probability times the evidence's weights."""

    def chance(id_, state):
        node, own = nodes[id_], nodes[id_]["states"].index(state[id_])
        row, rows = 0, []
        for parent in node["parents"]:
            states = nodes[parent]["states"]
            rows.append(
                sum(len(nodes[p]["states"]) for p in node["parents"][: len(rows)]) + states.index(state[parent])
            )
            row = row * len(states) + states.index(state[parent])
        if node["type"] == "noisy-max":
            at_most = [math.prod(sum(node["table"][r][k:]) for r in [*rows, -1]) for k in (own, own + 1)]
            return at_most[0] - at_most[1]
        return node["outcomes"][row] == state[id_] if node["type"] == "deterministic" else node["table"][row][own]

    states = (dict(zip(nodes, s, strict=True)) for s in product(*(node["states"] for node in nodes.values())))
    return [
        (s, math.prod(chance(id_, s) * weights.get(id_, {s[id_]: 1}).get(s[id_], 0) for id_ in nodes)) for s in states
    ]


def share(cases, id_, state):
    return sum(p for s, p in cases if s[id_] == state) / sum(p for _, p in cases)


@pytest.mark.parametrize("seed", range(30))
def test_posteriors_explanation_and_tornado_equal_brute_force(seed):
    nodes = random_network(rng := random.Random(seed))
    soft = {"N2": {state: rng.random() for state in nodes["N2"]["states"]}}
    model, weights = (
        {"nodes": nodes, "evidence": {"N4": "a"}, "likelihoods": soft, "target": {"node": "N1", "state": "b"}},
        soft | {"N4": {"a": 1}},
    )
    if not any(p for _, p in joint(nodes, weights)):
        with pytest.raises(InputError, match="Impossible evidence: “N4” cannot be a"):
            solve(model)
        return
    result, cases = solve(model), joint(nodes, weights)
    assert flat(result["marginals"]) == pytest.approx({key: share(cases, *key) for key in flat(result["marginals"])})
    best = max(cases, key=lambda case: case[1])
    assert result["explanation"] == {
        "states": best[0],
        "probability": pytest.approx(best[1] / sum(p for _, p in cases)),
    }
    for entry in result["tornado"][:4]:
        changed = deepcopy(nodes)
        node, moved = changed[entry["node"]], entry["value"] / 2
        row = node["table"][entry["row"]]
        row[:] = [
            moved if s == entry["state"] else p * (1 - moved) / (1 - entry["value"])
            for s, p in zip(node["states"], row, strict=True)
        ]
        assert Dependence(entry["joint"], entry["evidence"]).at(moved) == pytest.approx(
            share(joint(changed, weights), "N1", "b")
        )


@needs_public
@pytest.mark.parametrize("name", EXPECTED)
def test_the_public_networks_reproduce_also_after_an_export(analyse, tmp_path, name):
    expected = EXPECTED[name]
    evidence = [f"--evidence={id_}={state}" for id_, state in expected["evidence"].items()]
    analyse("network", NETWORKS / name, "--export", out := tmp_path / ("n.bif" if "xdsl" in name else "n.xdsl"))
    for path in (NETWORKS / name, out):
        result = analyse("network", path, *evidence, "--json").result
        assert flat(result["priors"]) == pytest.approx(flat(expected["priors"]), abs=1e-5)
        assert flat({id_: result["marginals"][id_] for id_ in expected["posteriors"]}) == pytest.approx(
            flat(expected["posteriors"]), abs=1e-5
        )
        assert result["evidence_probability"] == pytest.approx(expected["p_evidence"], rel=1e-4)


@needs_public
@pytest.mark.parametrize(
    ("name", "complaint"), [("decision", "“Produzione” (decision)"), ("dynamic", "dynamic network")]
)
def test_what_is_not_a_plain_network_is_refused_by_name(analyse, name, complaint):
    assert complaint in analyse("network", NETWORKS / f"unsupported_{name}.xdsl").err


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("ending", "reader"), [("bif", BIFReader), ("xdsl", XDSLReader)])
def test_an_exported_network_gives_the_same_answer_in_pgmpy(analyse, file, tmp_path, seed, ending, reader):
    nodes = random_network(random.Random(seed))
    if ending == "xdsl":  # pgmpy's reader knows GeNIe's plain tables only
        model = KIND.schema.parse({"nodes": nodes}).dump()
        for id_, node in nodes.items():
            edits.reshape(model, id_, "table", node["states"], node["parents"])
    analyse(
        "network",
        file("n.json", model if ending == "xdsl" else {"nodes": nodes}),
        "--export",
        out := tmp_path / f"n.{ending}",
    )
    found = VariableElimination(reader(str(out)).get_model()).query(["N4"]).values[0]
    assert found == pytest.approx(share(joint(nodes, {}), "N4", "a"))


@pytest.mark.parametrize("ending", ["bif", "xdsl"])
def test_names_and_noisy_max_nodes_survive_an_export(analyse, file, tmp_path, ending):
    nodes = {
        "天气, 今天": {"label": 'Wetter; "schön"', "states": ["< 0 °C", "晴"], "table": [[0.3, 0.7]]},
        "table": {"type": "noisy-max", "parents": ["天气, 今天"], "table": [[0, 1], [0.5, 0.5], [0.1, 0.9]]},
    }
    analyse("network", file("n.json", {"nodes": nodes}), "--export", out := tmp_path / f"n.{ending}")
    run = analyse("network", out, "--evidence", "table=yes", "--json")
    assert run.result["marginals"]["天气, 今天"]["< 0 °C"] == pytest.approx(0.03 / (0.03 + 0.7 * 0.55))
    assert 'Wetter; "schön"' in analyse("network", out).out


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("variable A { type discrete [2] {x, y}; }\nprobability (A) { table 0.5, 0.9; }", "must add up to 1"),
        ("variable A { type discrete [2] {x, y}; }\nprobability (A | B) { }", "line 2: Its parent “B” is not a node"),
        ("variable A { type discrete [2] {x, y}; }", "It needs 1 row"),
        ("variable A { type", "cut short"),
        ('net {}\ndecision D { states = ("a" "b"); }', "“decision D” is not one"),
    ],
)
def test_a_bad_file_is_refused_with_its_place_and_cause(analyse, file, text, complaint):
    assert complaint in analyse("network", file("n.txt", text)).err


@pytest.mark.parametrize("seed", range(40))
def test_a_tree_keeps_its_probability_as_a_network(seed, monkeypatch):
    monkeypatch.setattr("analysis.methods.networks.from_tree.WIDEST_TABLE", (0, 8)[seed % 4 == 0])
    model = random_tree(random.Random(seed))
    assert solve(from_tree(FaultTree.parse(model), Panel()))["probability"] == pytest.approx(
        mass(model, {model["top"]: True})
    )


def test_a_root_takes_its_probability_from_the_panel_and_is_never_0_unrated():
    panel = Panel(experts=[{"code": "E1"}], scales={"likelihood": LIKELIHOOD}, answers={"A": {"E1": "M"}})
    assert solve({"nodes": {"A": {"type": "rated"}}}, panel)["probability"] == pytest.approx(1e-3)
    with pytest.raises(InputError, match="Nobody has rated “A”"):
        solve({"nodes": {"A": {"type": "rated"}}})


def test_a_table_keeps_what_still_holds_when_its_network_changes():
    nodes = {
        "A": {"table": [[0.2, 0.8]]},
        "B": {"parents": ["A"], "table": [[0.9, 0.1], [0.3, 0.7]]},
        "C": {"table": [None]},
    }
    model = KIND.schema.parse({"nodes": nodes}).dump()
    edits.reshape(model, "A", "table", ["no", "maybe", "yes"], [])
    assert [model["nodes"][id_]["table"] for id_ in "AB"] == [[[0.8, 0, 0.2]], [[0.3, 0.7], None, [0.9, 0.1]]]
    edits.reshape(model, "B", "table", ["yes", "no"], ["C", "A"])
    assert model["nodes"]["B"]["table"] == [[0.3, 0.7], None, [0.9, 0.1]] * 2
    edits.remove(model, "A")
    assert model["nodes"]["B"]["table"] == [None, None]
