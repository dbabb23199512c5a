"""A timed tree from its file."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from analysis.kinds import files
from analysis.kinds.timed_tree.compute import require_complete
from analysis.kinds.timed_tree.model import RULES, TimedTree
from elicitation.errors import naming
from elicitation.methods.panel import Panel


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a timed tree in JSON")
    parser.add_argument("--rule", choices=list(RULES), help="for a gate's time; the model's own, or else envelope")
    parser.add_argument("--draws", type=int, metavar="N")
    parser.add_argument("--seed", type=int)


def load(arguments: Namespace) -> tuple[TimedTree, Panel]:
    document = files.read_json(arguments.model) | files.given(arguments, "rule", "draws", "seed")
    with naming(arguments.model):
        require_complete(tree := TimedTree.parse(document), Panel())
    return tree, Panel()


def load_example() -> tuple[TimedTree, Panel]:
    return TimedTree.parse(files.read_json(Path(__file__).parent / "example" / "model.json")), Panel()
