"""`railrisk analyse`: any kind of analysis on files, with no database or server."""

import json
import sys
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from tabulate import tabulate

from analysis.kinds import all_kinds
from analysis.kinds.files import warn
from analysis.report.blocks import Block, View
from elicitation.errors import InputError, naming

MOST_ROWS = 200


def main(argv: Sequence[str]) -> int:
    parser = ArgumentParser(prog="railrisk analyse", description="Analyse files, with no database or server.")
    commands = parser.add_subparsers(metavar="KIND", required=True)
    for kind in all_kinds().values():
        for command in kind.commands:
            sub = commands.add_parser(command.name, help=command.help, description=command.help)
            sub.add_argument("--json", action="store_true", help="print only the result, as JSON")
            if kind.formats:
                endings = ", ".join(f".{extension}" for extension in kind.formats.writers)
                sub.add_argument("--export", type=Path, metavar="FILE", help=f"write the model instead, as {endings}")
            command.add_arguments(sub)
            sub.set_defaults(kind=kind, command=command)
    try:
        _analyse(parser.parse_args(argv))
    except InputError as error:
        print("\n".join(f"Error: {problem}" for problem in error.problems), file=sys.stderr)
        if any(hint in str(error) for hint in ("Choose", "Say whether", "name the", "Name its")):
            print("--help lists the options with which to say so.", file=sys.stderr)
        return 2
    return 0


def _analyse(arguments: Namespace) -> None:
    model, panel = arguments.command.load(arguments)
    if path := getattr(arguments, "export", None):
        try:
            path.write_bytes(arguments.kind.formats.write(path.suffix.lower()[1:], model, panel))
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror}.") from None
        return
    with naming(getattr(arguments, arguments.command.source)) if arguments.command.source else nullcontext():
        result = arguments.kind.run(model, panel)
    for warning in result["warnings"]:
        warn(warning)
    if arguments.json:
        print(json.dumps(result, allow_nan=False, indent=1 if sys.stdout.isatty() else None))
        return
    headline = arguments.kind.headline(model, result)
    print(headline)
    print(headline.sentence)
    for build in arguments.command.prints:
        if (block := build(View(model, result))) and block.headings:
            print(
                f"\n{block.title}",
                *(f"{name}: {fact}" for name, fact in block.facts.items()),
                _as_text(block),
                sep="\n",
            )


def _as_text(block: Block) -> str:
    # Wrapped here: asked to do it, tabulate takes "6,200" for a number and fails.
    shown = [
        [textwrap.fill(h.text(cell), 48) for h, cell in zip(block.headings, row, strict=True)]
        for row in block.rows[:MOST_ROWS]
    ]
    titles, sides = [h.title for h in block.headings], ["right" if h.is_numeric else "left" for h in block.headings]
    table = tabulate(shown, titles, colalign=sides, disable_numparse=True) if shown else "None."
    more = len(block.rows) - MOST_ROWS
    return table + (f"\n… and {more:,} more rows; --json has all." if more > 0 else "")
