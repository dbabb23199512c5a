"""A tree drawn as SVG, from the top event on the left to the basic events on the right, so that names fit."""

from collections.abc import Callable
from dataclasses import dataclass
from html import escape

from analysis.methods.trees.model import Tree
from elicitation.wording import shorten

GATE_WIDTH, EVENT_WIDTH, HEIGHT, GAP, ROW = 226, 300, 40, 22, 46
MOST_BOXES = 1_500


@dataclass(frozen=True)
class Box:
    """What a node's box says under its name, how it is styled, and where it leads."""

    detail: str = ""
    tone: str = ""
    link: str = ""


def draw(tree: Tree, box: Callable[[str, str | None], Box]) -> str:
    """`box` is asked with each node and the gate above it. A gate that feeds several is opened only once."""
    shapes: list[str] = []
    lines: list[str] = []
    corners: dict[str, tuple[int, int]] = {}
    row, width, previous_depth = 0, 0, -1
    for id_, parent, depth, repeated in tree.walk():
        row += depth <= previous_depth  # a gate's first input sits beside it
        previous_depth = depth
        x, y = 2 + depth * (GATE_WIDTH + GAP), 2 + row * ROW
        if len(shapes) == MOST_BOXES:
            shapes.append(f'<text x="2" y="{y + ROW}">Only the first {MOST_BOXES:,} boxes are drawn.</text>')
            row += 1
            break
        if not repeated:
            corners[id_] = x, y
        if parent:
            left, top = corners[parent]
            lines.append(f"M{left + GATE_WIDTH} {top + HEIGHT // 2}h{GAP // 2}V{y + HEIGHT // 2}H{x}")
        shapes.append(_shape(tree, id_, x, y, box(id_, parent), repeated))
        width = max(width, x + (GATE_WIDTH if id_ in tree.gates else EVENT_WIDTH) + 2)
    height = (row + 1) * ROW
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="diagram" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="group" aria-label="The tree">'
        f'<path class="wire" d="{"".join(lines)}"/>{"".join(shapes)}</svg>'
    )


def _shape(tree: Tree, id_: str, x: int, y: int, box: Box, repeated: bool) -> str:
    gate = tree.gates.get(id_)
    width = GATE_WIDTH if gate else EVENT_WIDTH
    named = tree.label(id_) != id_
    parts = [shorten(id_, 12) * named, gate.symbol if gate else "", box.detail, "as above" * repeated]
    detail = " · ".join(filter(None, parts))
    shape = (
        f'<g class="node {"gate" if gate else "event"} {box.tone}" transform="translate({x} {y})">'
        f"<title>{escape(tree.title(id_))}\n{escape(detail)}</title>"
        f'<rect width="{width}" height="{HEIGHT}" rx="{2 if gate else 9}"/>'
        f'<text class="name" x="9" y="16">{escape(shorten(tree.label(id_), int(width / 6.7)))}</text>'
        f'<text class="detail" x="9" y="32">{escape(shorten(detail, int(width / 5.2)))}</text></g>'
    )
    return f'<a href="{escape(box.link)}">{shape}</a>' if box.link else shape
