"""A tree drawn as SVG, from the top event on the left to the basic events on the right, so that names fit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from html import escape

from analysis.methods.trees.model import Tree
from analysis.report.outline import MOST_MATCHES, Outline, Row
from elicitation.wording import count, shorten

GATE_WIDTH, EVENT_WIDTH, HEIGHT, GAP, ROW = 226, 300, 40, 34, 46
MOST_BOXES = 1_500
ARROW = (
    '<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="8" markerHeight="8" orient="auto">'
    '<path d="M0 0 8 4 0 8z" fill="#55626f"/></marker>'
)


@dataclass(frozen=True)
class Box:
    """What a node's box says under its name, how it is styled, and where it leads."""

    detail: str = ""
    tone: str = ""
    link: str = ""


def draw(
    tree: Tree, box: Callable[[str, str | None], Box], query: Mapping[str, str] | None = None, chosen: str = ""
) -> str:
    """`box` is asked with each node and the gate above it. With a page's `query`, gates can be folded and opened."""
    outline = Outline(tree, query or {}, chosen)
    shapes, lines, corners = [_caption(outline)], [], {}
    row, width, previous_depth = int(bool(shapes[0])), 560, -1
    for item in outline.rows():
        row += item.depth <= previous_depth  # a gate's first input sits beside it
        previous_depth = item.depth
        x, y = corners[item.depth] = 2 + item.depth * (GATE_WIDTH + GAP), 2 + row * ROW
        if len(shapes) > MOST_BOXES:
            shapes.append(f'<text x="2" y="{y + ROW}">Only {MOST_BOXES:,} boxes are drawn. Search for the rest.</text>')
            row += 1
            break
        if item.depth:
            left, top = corners[item.depth - 1]
            lines.append(f"M{left + GATE_WIDTH} {top + HEIGHT // 2}h{GAP // 2}V{y + HEIGHT // 2}H{x}")
        controls = _controls(outline, item, x + GATE_WIDTH, y) if query is not None and item.id in tree.gates else ""
        shapes.append(_shape(tree, item.id, x, y, box(item.id, item.parent), item.repeated) + controls)
        width = max(width, x + (GATE_WIDTH + GAP if item.id in tree.gates else EVENT_WIDTH) + 2)
    return svg(
        width, (row + 1) * ROW, "The tree", f'<path class="wire" d="{"".join(lines)}"/>{"".join(shapes)}', "tree"
    )


def svg(width: float, height: float, label: str, content: str, style: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="diagram {style}" width="{width:g}" height="{height:g}" '
        f'viewBox="0 0 {width:g} {height:g}" role="group" aria-label="{label}">{content}</svg>'
    )


def _caption(outline: Outline) -> str:
    """The way back, where only a part of the tree is shown."""
    tree, parts = outline.tree, []
    if outline.find:
        more = f", of which {MOST_MATCHES} are shown" * (len(outline.matches) > MOST_MATCHES)
        parts.append(f"{count(len(outline.matches), 'match', 'matches')}{more}")
    elif outline.root != tree.top:
        above = tree.parents[outline.root][0]
        parts.append(f'<a href="{escape(outline.opening(above))}">Up to {escape(shorten(tree.title(above), 50))}</a>')
    whole = f'<a href="{escape(outline.opening(tree.top))}">Back to the top</a>'
    return f'<text class="caption" x="2" y="24">{parts[0]} · {whole}</text>' if parts else ""


def _controls(outline: Outline, row: Row, right: int, y: int) -> str:
    buttons = []
    if row.id != outline.root or outline.find:
        buttons.append((-13, 12, "↗", f"Show only the part under {row.id}", outline.opening(row.id)))
    if outline.tree.gates[row.id].inputs and not (row.repeated or outline.find):
        sign, verb = ("+", "Unfold") if row.folded else ("−", "Fold")
        buttons.append((6, HEIGHT // 2, sign, f"{verb} {row.id}", outline.toggling(row)))
    return "".join(
        f'<a class="control" href="{escape(link)}" aria-label="{escape(label)}"><title>{escape(label)}</title>'
        f'<circle cx="{right + dx}" cy="{y + dy}" r="9"/><text x="{right + dx}" y="{y + dy + 4}">{sign}</text></a>'
        for dx, dy, sign, label, link in buttons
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
        '<text class="name" x="9" '
        f'y="16">{escape(shorten(tree.label(id_), int((width - 18 * bool(gate)) / 6.7)))}</text>'
        f'<text class="detail" x="9" y="32">{escape(shorten(detail, int(width / 5.2)))}</text></g>'
    )
    return f'<a href="{escape(box.link)}">{shape}</a>' if box.link else shape
