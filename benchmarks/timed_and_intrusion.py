"""A large timed tree, a large sheet of trains, and fits to many records."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from analysis.kinds import kind_named
from benchmarks.measure import best_of
from elicitation.methods.panel import Panel
from elicitation.sheets.writer import write_csv

ROWS = 100_000


def timed_tree(size: int) -> dict:
    """Gates of two to five inputs, a third of them AND. Every tenth gate repeats an event from near by."""
    rng = random.Random(1)
    events = {f"X{n}": {"duration": [rng.random(), 1 + 9 * rng.random()], "repair": [5, 60]} for n in range(size)}
    gates, loose = {}, list(events)
    while len(loose) > 1:
        width = rng.randint(2, 5)
        inputs, loose = loose[:width], [*loose[width:], name := f"G{len(gates)}"]
        if len(gates) % 10 == 0 and loose[0] in events:
            inputs.append(loose[0])
        gates[name] = {"type": rng.choice(["and", "or", "or"]), "inputs": inputs, "delay": [1, 4]}
    return {"top": loose[0], "gates": gates, "events": events}


def command(title: str, *arguments: object) -> None:
    """From the start of the process to its JSON."""
    start = time.perf_counter()
    line = [sys.executable, "-m", "railrisk_site", "analyse", *map(str, arguments), "--json"]
    _, status, usage = os.wait4(subprocess.Popen(line, stdout=subprocess.DEVNULL).pid, 0)
    assert status == 0
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"{title}: {time.perf_counter() - start:.1f} s, {megabytes:.0f} MB")


def main() -> None:
    kind, model = kind_named("timed-tree"), timed_tree(2_000)
    seconds = best_of(3, lambda: kind.run(kind.schema.parse(model), Panel()))
    print(f"A timed tree of 2,000 events, whole run: {seconds:.2f} s")
    rng = np.random.default_rng(1)
    wagons, per_wagon, units = rng.integers(30, 80, ROWS), rng.integers(24, 92, ROWS), rng.geometric(0.2, ROWS)
    intruded = rng.normal(size=ROWS) < -2.43 + 1.87 * (per_wagon / 69 - 1 / 3) + 0.19 * units
    sheets = {
        "trains": {"speed": rng.integers(10, 100, ROWS), "locomotives": rng.integers(1, 4, ROWS)},
        "records": {"derailed_units": units, "intruded": intruded},
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, own in sheets.items():
            columns = own | {"weight": wagons * per_wagon, "wagons": wagons}
            Path(folder, name).write_bytes(
                write_csv([list(columns), *np.column_stack(list(columns.values())).tolist()])
            )
        command(f"{ROWS:,} trains", "intrusion", "--trains", Path(folder, "trains"))
        command(f"Three fits of {ROWS:,} records", "intrusion-fit", Path(folder, "records"))


if __name__ == "__main__":
    main()
