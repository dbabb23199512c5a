"""A Bayesian network drawn as SVG, with causes to the left of their effects."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from html import escape
from statistics import fmean

from analysis.methods.networks.model import Network
from analysis.report.diagram import ARROW, Box, svg
from elicitation.wording import probability, shorten

WIDTH, GAP, LINE, MOST_STATES = 216, 56, 15, 6


def spots(network: Network) -> dict[str, tuple[int, int]]:
    """Each node's column and row. A node stands just before its nearest child, and near its children's rows."""
    children = defaultdict(list)
    for id_, node in network.nodes.items():
        for parent in node.parents:
            children[parent].append(id_)
    column: dict[str, int] = {}
    for id_ in network.downward:
        column[id_] = 1 + max((column[name] for name in network.nodes[id_].parents), default=-1)
    for id_ in reversed(network.downward):
        column[id_] = min((column[name] - 1 for name in children[id_]), default=column[id_])
    columns, height = defaultdict(list), dict.fromkeys(network.nodes, 1.0)
    for id_ in network.nodes:
        columns[column[id_]].append(id_)
    found = {}
    for x in sorted(columns, reverse=True):
        columns[x].sort(key=lambda id_: fmean([height[name] for name in children[id_]] or [1]))
        for y, id_ in enumerate(columns[x]):
            found[id_], height[id_] = (x, y), (y + 0.5) / len(columns[x])
    return found


def draw_network(network: Network, box: Callable[[str], Box], marginals: Mapping[str, Mapping[str, float]]) -> str:
    def size(id_: str) -> int:
        return 26 + LINE * (min(MOST_STATES, len(marginals[id_])) if marginals else 1)

    places = spots(network)
    corners: dict[str, tuple[int, float]] = {}
    bottoms: dict[int, float] = defaultdict(float)
    for id_ in sorted(places, key=places.__getitem__):  # each as near the height of its parents as there is room
        column, parents = places[id_][0], network.nodes[id_].parents
        wanted = min((corners[name][1] for name in parents if places[name][0] == column - 1), default=0)
        corners[id_] = 2 + column * (WIDTH + GAP), (y := max(2, bottoms[column], wanted))
        bottoms[column] = y + size(id_) + 10
    arcs = []
    for id_, (x, y) in corners.items():
        for left, top, middle in ((*corners[name], size(name) / 2) for name in network.nodes[id_].parents):
            start, end = (left + WIDTH, top + middle), (x, y + size(id_) / 2)
            curve = f"M{start[0]} {start[1]:g}C{start[0] + 34} {start[1]:g} {x - 34} {end[1]:g} {x} {end[1]:g}"
            arcs.append(f'<path class="wire" d="{curve}" marker-end="url(#arrow)"/>')
    shapes = [_shape(network, id_, *corners[id_], size(id_), box(id_), marginals.get(id_, {})) for id_ in corners]
    width = max((x + WIDTH + 2 for x, _ in corners.values()), default=0)
    return svg(
        width,
        max(bottoms.values(), default=0),
        "The network",
        f"<defs>{ARROW}</defs>{''.join(arcs + shapes)}",
        "network",
    )


def _shape(network: Network, id_: str, x: float, y: float, height: int, box: Box, marginal: Mapping[str, float]) -> str:
    likeliest = sorted(marginal, key=lambda state: -marginal[state])[:MOST_STATES]
    lines = [f'<text class="detail" x="9" y="33">{escape(shorten(box.detail, 38))}</text>'] * (not marginal)
    for n, state in enumerate(state for state in marginal if state in likeliest):
        top = 22 + n * LINE
        lines.append(
            f'<path class="share" d="M5 {top}h{(WIDTH - 10) * marginal[state]:.1f}v{LINE - 2}H5z"/>'
            f'<text class="detail" x="9" y="{top + 10}">{escape(shorten(state, 22))}</text>'
            f'<text class="detail value" x="{WIDTH - 9}" y="{top + 10}">{escape(probability(marginal[state]))}</text>'
        )
    shape = (
        f'<g class="node gate {box.tone}" transform="translate({x:g} {y:g})">'
        f"<title>{escape(id_)}: {escape(network.label(id_))}</title>"
        f'<rect width="{WIDTH}" height="{height}" rx="6"/>'
        f'<text class="name" x="9" y="16">{escape(shorten(network.label(id_), 31))}</text>{"".join(lines)}</g>'
    )
    return f'<a href="{escape(box.link)}">{shape}</a>' if box.link else shape
