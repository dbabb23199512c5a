"""What the formats share: text in any encoding, safe XML, and names that other tools accept."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import count
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException, ElementTree

from elicitation.errors import InputError, Problem
from elicitation.sheets.text import decode
from elicitation.wording import shorten

MOST_DEPTH = 100


def text_of(data: bytes) -> str:
    """A declared encoding counts only where the bytes show none, since editors change one and not the other."""
    text, guessed = decode(data)
    declared = re.match(r"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", text)
    return decode(data, declared[1])[0] if guessed and declared and "utf" not in declared[1].lower() else text


def first_sign(data: bytes) -> str:
    """The first ASCII character that is not blank, in any encoding. It tells XML and JSON from the rest."""
    return found[0].decode() if (found := re.search(rb"[!-~]", data)) else ""


def parse_xml(data: bytes, root_tag: str) -> Element:
    try:
        root = ElementTree.fromstring(re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text_of(data)))
    except ParseError as error:
        place = f"line {error.position[0]}, column {error.position[1] + 1}"
        raise InputError(Problem(f"This is not valid XML: {ErrorString(error.code)}.", place)) from None
    except DefusedXmlException:
        raise InputError("The file defines XML entities, which are not allowed.") from None
    level = [root]
    for _ in range(MOST_DEPTH):
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
        level = [child for element in level for child in element]
    if level:
        raise InputError(f"The XML is nested more than {MOST_DEPTH} deep.")
    if root.tag != root_tag:
        raise InputError(f"The file starts with <{shorten(root.tag, 40)}>, where <{root_tag}> is expected.")
    return root


def required(element: Element, attribute: str) -> str:
    if not (value := element.get(attribute, "").strip()):
        raise InputError(f"A <{element.tag}> has no “{attribute}”.")
    return value


def number(text: str) -> float:
    try:
        if abs(value := float(text)) < float("inf"):
            return value
    except ValueError:
        pass
    raise InputError(f"“{shorten(text, 40)}” is not a number.")


def child(parent: Element, tag: str, text: str | None = None, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    element.text = text and re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", text)
    return element


def xml_bytes(root: Element) -> bytes:
    indent(root)
    return tostring(root, "utf-8", xml_declaration=True) + b"\n"


class Aliases(dict[str, str]):
    """For each of our ids, a plain identifier that no other has, in any letter case."""

    def __init__(self, ids: Iterable[str] = (), reserved: Iterable[str] = ()) -> None:
        self._taken = set(reserved)
        for id_ in sorted(ids, key=lambda id_: not (id_.isascii() and id_.isidentifier())):
            self[id_] = self.fresh(id_)

    def fresh(self, wanted: str) -> str:
        plain = re.sub(r"\W+", "_", unicodedata.normalize("NFKD", wanted), flags=re.ASCII)[:80]
        stem = name = plain if plain[:1].isalpha() else f"n{plain}"
        suffixes = count(len(self._taken))
        while name.lower() in self._taken:
            name = f"{stem}_{next(suffixes)}"
        self._taken.add(name.lower())
        return name
