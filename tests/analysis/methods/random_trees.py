"""Small random trees with repeated events, and their exact answers by listing every state."""

import math
from itertools import product


def random_tree(rng, types=("and", "or", "atleast", "noisy-or", "xor", "not", "nand", "nor")):
    events = {f"X{n}": {"probability": rng.choice([0, 1, 1e-9, *[rng.random()] * 9])} for n in range(rng.randint(2, 5))}
    gates = {}
    for n in range(rng.randint(1, 4)):
        type_, nodes = rng.choice(types), [*events, *gates]
        inputs = rng.sample(nodes, 1 if type_ == "not" else rng.randint(1, min(4, len(nodes))))
        if gates and type_ != "not" and nodes[-1] not in inputs:
            inputs.append(nodes[-1])
        gates[f"G{n}"] = {"type": type_, "inputs": inputs}
        if type_ == "atleast":
            gates[f"G{n}"]["k"] = rng.randint(1, len(inputs))
        if type_ == "noisy-or":
            links = {name: rng.choice([0, 1, *[rng.random()] * 4]) for name in inputs}
            gates[f"G{n}"] |= {"links": links, "leak": rng.choice([0, rng.random() / 5])}
    return {"top": list(gates)[-1], "gates": gates, "events": events}


def chance_against(gate, state):
    on = [name for name in gate["inputs"] if state[name]]
    if gate["type"] == "noisy-or":
        return (1 - gate["leak"]) * math.prod(1 - gate["links"][name] for name in on)
    n, every = len(on), len(on) == len(gate["inputs"])
    holds = {"and": every, "nand": not every, "or": n > 0, "nor": n == 0, "not": n == 0, "xor": n % 2 == 1}
    return 1 - holds.get(gate["type"], n >= gate.get("k", 0))


def mass(model, condition):
    """P(condition), where the condition maps nodes to whether they occur."""
    nodes, total = [*model["events"], *model["gates"]], 0
    for values in product(*([condition[node]] if node in condition else [False, True] for node in nodes)):
        state = dict(zip(nodes, values, strict=True))
        chances = [e["probability"] if state[id_] else 1 - e["probability"] for id_, e in model["events"].items()]
        for id_, gate in model["gates"].items():
            chances.append(1 - chance_against(gate, state) if state[id_] else chance_against(gate, state))
        total += math.prod(chances)
    return total


def given(model, node, condition):
    """P(node | condition), or None."""
    if not (below := mass(model, condition)):
        return None
    return float(condition[node]) if node in condition else mass(model, condition | {node: True}) / below
