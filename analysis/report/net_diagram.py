"""A Petri net drawn as SVG, with each node where the net puts it."""

import math
from html import escape

from analysis.methods.petri.net import Immediate, Net, Place, Spot, Transition
from analysis.report.diagram import ARROW, svg
from elicitation.wording import percent, shorten

COLUMN, ROW, MARGIN, RADIUS = 138, 92, 72, 18
_MARKERS = (
    f'<defs>{ARROW}<marker id="ring" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="8" markerHeight="8">'
    '<circle cx="4" cy="4" r="3" fill="#fff" stroke="#55626f"/></marker></defs>'
)


def _point(spot: Spot) -> tuple[float, float]:
    return MARGIN + spot[0] * COLUMN, 48 + spot[1] * ROW


def draw_net(net: Net) -> str:
    at = {place.name: place.at for place in net.places}
    arcs = []
    for t in net.transitions:
        arcs += [_arc(at[name], t.at, _weight(n), into_place=False) for name, n in t.inputs.items()]
        arcs += [_arc(at[name], t.at, _weight(n), into_place=False, head="ring") for name, n in t.inhibitors.items()]
        arcs += [_arc(t.at, at[name], _weight(n)) for name, n in t.outputs.items()]
        arcs += [_arc(t.at, at[name], f"{percent(p)} {_weight(n)}") for p, to in t.branches for name, n in to.items()]
        if t.marking:
            arcs.append(_arc(at[t.marking[0]], t.at, f"{t.marking[1]:+.3g} each", into_place=False, dashed=True))
    xs, ys = zip(*(_point(node.at) for nodes in (net.places, net.transitions) for node in nodes), strict=True)
    width, height = max(xs) + MARGIN, max(ys) + 56
    shapes = "".join([_MARKERS, *arcs, *map(_place, net.places), *map(_transition, net.transitions)])
    return svg(width, height, "The Petri net", shapes, "net")


def _weight(tokens: int) -> str:
    return f"× {tokens}" * (tokens > 1)


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text class="{style}" x="{x:g}" y="{y:g}">{escape(shorten(text, 24))}</text>'


def _arc(start: Spot, end: Spot, label: str, into_place: bool = True, head: str = "arrow", dashed: bool = False) -> str:
    (x1, y1), (x2, y2) = _point(start), _point(end)
    if end[0] < start[0] - 2:  # the way back runs along the top or the bottom, clear of the nodes between
        clear = min(y1, y2) - 40
        path, middle = f"M{x1:g} {y1:g}V{clear:g}H{x2:g}V{y2 - RADIUS:g}", ((x1 + x2) / 2, clear + 18)
    else:
        short = 1 - (RADIUS if into_place else 8) / (math.dist((x1, y1), (x2, y2)) or 1)
        path = f"M{x1:g} {y1:g}L{x1 + (x2 - x1) * short:g} {y1 + (y2 - y1) * short:g}"
        middle = x1 + (x2 - x1) * 0.55, y1 + (y2 - y1) * 0.55
    line = f'<path class="wire{" dashed" * dashed}" d="{path}" marker-end="url(#{head})"/>'
    return line + (_text(middle[0], middle[1] - 5, label, "detail") if label.strip() else "")


def _place(place: Place) -> str:
    x, y = _point(place.at)
    tokens = _text(x, y + 4, f"{place.tokens:,}") if place.tokens else ""
    return f'<circle cx="{x:g}" cy="{y:g}" r="{RADIUS}"/>{tokens}{_text(x, y + 33, place.name)}'


def _transition(t: Transition) -> str:
    x, y = _point(t.at)
    style = "immediate" * isinstance(t.delay, Immediate)
    bar = f'<rect class="{style}" x="{x - 5:g}" y="{y - 15:g}" width="10" height="30"/>'
    return bar + _text(x, y + 30, t.name) + _text(x, y + 44, str(t.delay), "detail")
