"""The syntax that BIF and Hugin files share: blocks with a head, and statements between braces."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from analysis.formats.markup import text_of
from elicitation.errors import InputError, Problem


class Block(NamedTuple):
    line: int
    head: list[str]
    statements: list[list[str]]  # words, quoted texts and the signs ( ) [ ] | =; commas and inner braces are dropped


def unquoted(word: str) -> str:
    return re.sub(r"\\(.)", lambda m: m[1].replace("n", "\n"), word[1:-1]) if word.startswith('"') else word


def blocks(data: bytes, comment: str, signs: str) -> Iterator[Block]:
    """`comment` is a pattern, and each of `signs` is a word by itself."""
    text, signs = text_of(data), re.escape(signs + "{};,")
    words: list[str] = []
    block, depth, line, counted = Block(1, [], []), 0, 1, 0
    for found in re.finditer(rf'({comment})|"(?:[^"\\]|\\.)*"|[{signs}]|[^\s"{signs}]+', text, re.DOTALL):
        if found[1] or (word := found[0]) == ",":
            continue
        if word == "{" and not depth:
            line, counted = line + text.count("\n", counted, found.start()), found.start()
            block, words = Block(line, words, []), []
        elif word == ";" or (word == "}" and depth == 1):
            block.statements.extend([words] if words else [])
            words = []
        elif word not in "{}":
            words.append(word)
        depth += (word == "{") - (word == "}")
        if word == "}" and not depth:
            yield block
    if depth or words:
        raise InputError(Problem("The file is cut short, or its braces do not match.", f"after line {line}"))


def family(head: list[str]) -> tuple[str, list[str]]:
    """The node and its parents, from a head such as `probability ( A | B C )`."""
    if not (names := [unquoted(word) for word in head[1:] if word not in ("(", ")", "|")]):
        raise InputError("It names no node.")
    return names[0], names[1:]
