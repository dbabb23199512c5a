"""Plotly figures, as the JSON that plotly.js draws. The theme is in charts.js.

Plain dictionaries keep the Plotly package out of the web process; tests hold them to its schema.
"""

import html
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from elicitation.methods.documents import Json
from elicitation.wording import percent, shorten

# Okabe and Ito's colours stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, PURPLE, SKY, GREY = "#0b5c8e", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#7b8794"
PALE = "#bcd7e8"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, GREY)
SYMBOLS = ("circle", "diamond-open", "square-open", "triangle-up-open", "x-thin-open", "cross-thin-open")
MOST_ROWS = 30


def text(users: str, width: int = 200) -> str:
    """Plotly reads a little HTML in labels, and users' text must stay text."""
    return html.escape(shorten(users, width), quote=False)


def hover(title: str, *lines: str) -> str:
    return "<br>".join([*(f"<b>{text(part)}</b>" for part in textwrap.wrap(title, 50)[:4]), *map(text, lines)])


def axis(title: str, log: bool = False, **options: Any) -> Json:
    scale = {"type": "log", "exponentformat": "power", "dtick": 1} if log else {"exponentformat": "power"}
    return {"title": {"text": text(title)}, **scale, **options}


def figure(traces: Sequence[Json], x: Json, y: Json, **layout: Any) -> Json:
    legend = sum(trace.get("showlegend", True) for trace in traces) > 1
    return {"data": list(traces), "layout": {"xaxis": x, "yaxis": y, "height": 380, "showlegend": legend, **layout}}


def by_row(names: Sequence[str], traces: Sequence[Json], x: Json, **layout: Any) -> Json:
    """A figure with a named row for each item, the first on top. Rows are numbered, so equal names stay apart."""
    rows = list(range(len(names)))
    y = {
        "tickvals": rows,
        "ticktext": [text(name, 52) for name in names],
        "range": [len(names) - 0.5, -0.5],
        "zeroline": False,
        "fixedrange": True,
    }
    return figure([{"y": rows, **trace} for trace in traces], x, y, height=120 + 24 * len(names), **layout)


def _hovering(hovers: Iterable[str]) -> Json:
    return {"hovertext": list(hovers), "hoverinfo": "text"}


def bars(name: str, values: Iterable[float | None], hovers: Iterable[str], colour: Any = BLUE, **options: Any) -> Json:
    trace = {"type": "bar", "orientation": "h", "name": text(name), "x": list(values), "marker": {"color": colour}}
    return {**trace, **_hovering(hovers), **options}


def dots(name: str, values: Iterable[float | None], hovers: Iterable[str], series: int = 0, **options: Any) -> Json:
    marker = {
        "color": SERIES[series],
        "symbol": SYMBOLS[series],
        "size": 12 if series else 8,
        "line": {"width": 1.5 * bool(series)},
    }
    trace = {"type": "scatter", "mode": "markers", "name": text(name), "x": list(values), "marker": marker}
    return {**trace, **_hovering(hovers), **options}


def line(name: str, xs: Sequence[float], ys: Sequence[float | None], hovers: Iterable[str], series: int = 0) -> Json:
    trace = {"type": "scatter", "mode": "lines", "name": text(name), "x": list(xs), "y": list(ys)}
    return {**trace, "line": {"color": SERIES[series], "width": 2}, **_hovering(hovers)}


def band(name: str, xs: Sequence[float], low: Sequence[float], high: Sequence[float], series: int = 0) -> Json:
    outline = {"x": [*xs, *xs[::-1]], "y": [*high, *low[::-1]], "line": {"width": 0}, "hoverinfo": "skip"}
    return {
        "type": "scatter",
        "mode": "lines",
        "name": text(name),
        "fill": "toself",
        "fillcolor": f"rgba({', '.join(map(str, bytes.fromhex(SERIES[series][1:])))}, 0.2)",
        **outline,
    }


def level(name: str, xs: Sequence[float], value: float) -> Json:
    """A dashed line across the chart, such as a limit."""
    ends = {"x": [min(xs), max(xs)], "y": [value, value], "line": {"color": GREY, "dash": "dash", "width": 1.5}}
    return {"type": "scatter", "mode": "lines", "name": text(name), "hoverinfo": "skip", **ends}


def whiskers(values: Sequence[float], low: Sequence[float], high: Sequence[float]) -> Json:
    up, down = (np.abs(np.subtract(ends, values)).tolist() for ends in (high, low))
    return {"array": up, "arrayminus": down, "symmetric": False, "thickness": 1, "width": 3}


def top_rows(total: int) -> str:
    """What a reading adds where the chart shows only the first rows of its table."""
    return f" The chart shows the first {MOST_ROWS} of {total:,}; the table has all." if total > MOST_ROWS else ""


def shares(rows: Sequence[tuple[str, float]], title: str) -> Json:
    trace = bars(title, (share for _, share in rows), (hover(name, percent(share)) for name, share in rows))
    return by_row([name for name, _ in rows], [trace], axis(title, tickformat=".0%"))
