"""The options that both commands take."""

from argparse import ArgumentParser, Namespace

from analysis.kinds import files
from elicitation.methods.documents import Json


def add_simulation_options(parser: ArgumentParser) -> None:
    parser.add_argument("--histories", type=int, metavar="N", help="default 100,000; with --precision, the most")
    parser.add_argument("--precision", type=files.number, metavar="SHARE", help="such as 0.05, for the window's mean")
    parser.add_argument("--seed", type=int, metavar="S")
    parser.add_argument("--horizon", type=files.number, metavar="MGT")
    parser.add_argument("--window", type=files.number, nargs=2, metavar=("FROM", "TO"))
    parser.add_argument("--k", type=files.number, help="the chance of a derailment, given the hazardous state")
    parser.add_argument("--target", type=files.number, metavar="P")


def simulation_from(arguments: Namespace) -> Json:
    return files.given(arguments, "histories", "precision", "seed", "horizon", "window", "k", "target")
