"""The solver beside SCRAM and pgmpy. Pass the folder that holds the Aralia trees as Open-PSA files."""

import contextlib
import io
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree

from analysis import command
from analysis.kinds import kind_named
from analysis.kinds.fault_tree.compute import tornado
from analysis.kinds.fault_tree.inputs import Inputs
from analysis.methods.trees.solver import Solver
from benchmarks.measure import best_of

UNSOLVED = ("das9701", "nus9601")  # by SCRAM, in 30 s
TINY = (
    '<opsa-mef><define-fault-tree name="F"><define-gate name="T"><event name="A"/></define-gate><define-basic-event '
    'name="A"><float value="0.1"/></define-basic-event></define-fault-tree></opsa-mef>'
)


def ours(path: Path, *options: str) -> dict:
    """The whole command, from the file to its JSON, but in this process."""
    with contextlib.redirect_stdout(io.StringIO()) as out:
        code = command.main(["fault-tree", str(path), "--probability-only", "--json", *options])
    return {} if code else json.loads(out.getvalue())


def scram(path: Path, *options: str) -> None:
    line = ["scram", "--bdd", "--probability", "true", "--limit-order", "1", *options, path]
    subprocess.run(line, check=True, stdout=subprocess.DEVNULL)


def start_up(tiny: Path) -> float:
    ours(tiny, "--samples", "100")
    line = [sys.executable, "-m", "railrisk_site", "analyse", "fault-tree", tiny]
    mine, theirs = (
        best_of(3, lambda: subprocess.run(line, check=True, capture_output=True)),
        best_of(3, lambda: scram(tiny)),
    )
    print(f"Start-up: {mine:.2f} s, SCRAM {theirs:.3f} s")
    return theirs


def aralia(folder: Path, their_start: float) -> None:
    paths = [path for path in sorted(folder.glob("*.xml")) if path.stem not in UNSOLVED]
    times = [(best_of(1, lambda p=path: ours(p)), best_of(1, lambda p=path: scram(p)) - their_start) for path in paths]
    mine, theirs = map(sum, zip(*times, strict=True))
    print(f"{len(paths)} trees, without start-up: {mine:.1f} s within {peak()} MB, SCRAM {theirs:.1f} s")


def peak() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (10**6 if sys.platform == "darwin" else 10**3)


def uncertainty(source: Path, path: Path, their_start: float) -> None:
    """Every event gets a lognormal distribution. Both times include reading and solving the tree."""
    document = ElementTree.parse(source)
    for event in document.iter("define-basic-event"):
        event[0].tag, values = "lognormal-deviate", (event[0].attrib.pop("value"), "3", "0.95")
        event[0].extend(ElementTree.Element("float", value=value) for value in values)
    document.write(path)
    mine = best_of(3, lambda: ours(path, "--samples", "10000"))
    theirs = best_of(2, lambda: scram(path, "--uncertainty", "true", "--num-trials", "10000")) - their_start
    print(f"10,000 samples of {source.stem}: {mine:.2f} s, SCRAM {theirs:.2f} s, ratio {theirs / mine:.1f}")


def yard() -> None:
    from pgmpy.factors.discrete import TabularCPD
    from pgmpy.inference import VariableElimination
    from pgmpy.models import DiscreteBayesianNetwork

    network = kind_named("network")
    model, panel = kind_named("fault-tree").example.load()
    plain = network.schema.parse(network.made_from["fault-tree"](model, panel))
    theirs = DiscreteBayesianNetwork([(parent, id_) for id_, node in plain.nodes.items() for parent in node.parents])
    for id_, node in plain.nodes.items():
        theirs.add_cpds(
            TabularCPD(id_, 2, plain.full_table(id_).reshape(-1, 2).T, list(node.parents), plain.sizes(id_))
        )

    def posteriors() -> None:
        inference = VariableElimination(theirs)
        for id_ in model.basic_events:
            inference.query([id_], {model.top: 0}, show_progress=False)

    def from_the_ratings() -> None:
        inputs = Inputs(model, panel)
        tornado(inputs, Solver(model, {}).solve(inputs.values))

    mine, slow = best_of(20, from_the_ratings), best_of(10, posteriors)
    print(f"The yard: {mine * 1e3:.1f} ms, pgmpy's posteriors alone {slow * 1e3:.0f} ms, ratio {slow / mine:.1f}")


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        (path := Path(scratch, "tree.xml")).write_text(TINY)
        their_start = start_up(path)
        aralia(folder, their_start)
        for name in ("baobab1", "edfpa15p"):
            uncertainty(folder / f"{name}.xml", path, their_start)
    yard()
    for name in UNSOLVED:
        start = time.perf_counter()
        outcome = ours(folder / f"{name}.xml").get("probability", "refused")
        print(f"{name}: {outcome} after {time.perf_counter() - start:.0f} s, within {peak()} MB")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
