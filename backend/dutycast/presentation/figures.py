"""Plotly figures as plain dictionaries, in the house style. Pass users' text through `escape`."""

import html
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from dutycast.records import Json
from dutycast.wording import decimals_for

# Okabe and Ito's colours, which stay distinct under every common colour blindness.
BLUE, VERMILION, GREEN, PURPLE, ORANGE = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"
INK, MUTED, GRID = "#1f2933", "#7b8794", "#e4e7eb"
FAN_BANDS = (("0.05", "0.95", "90%", 0.12), ("0.1", "0.9", "80%", 0.32), ("0.25", "0.75", "50%", 0.58))

Values = Sequence[float | None]


def escape(text: str) -> str:
    """Plotly reads tags and entities in any label, `%{...}` in hover text, and `$...$` as mathematics."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def wrapped(text: str, width: int, lines: int = 2) -> str:
    """Escaped text, broken into lines."""
    return "<br>".join(map(escape, textwrap.wrap(text, width, max_lines=lines, placeholder="…")))


def tint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def rounded(values: Iterable[float | None], digits: int = 5) -> list[float | None]:
    return [None if value is None else float(f"{value:.{digits}g}") for value in values]


def hover_format(values: Values) -> str:
    """Enough decimals for the last value to show four digits."""
    return f",.{min(decimals_for(values[-1] or 0.0), 8)}f"


def dates(periods: Iterable[str]) -> list[str]:
    """Each period's first month, which Plotly reads as a date."""
    return [f"{period[:4]}-{3 * int(period[-1]) - 2:02d}" if "Q" in period else period for period in periods]


def axis(title: str = "", **options: object) -> Json:
    """`title` is markup."""
    return {
        "title": {"text": title, "standoff": 10, "font": {"size": 12}},
        "gridcolor": GRID,
        "zerolinecolor": MUTED,
        "ticklabelstandoff": 4,
        "automargin": True,
        "separatethousands": True,
        "exponentformat": "B",
        "minexponent": 6,
        **options,
    }


def date_axis(periods: Sequence[str], **options: object) -> Json:
    return {
        "type": "date",
        "hoverformat": "%Y Q%q" if "Q" in periods[0] else "%B %Y" if "-" in periods[0] else "%Y",
        "showgrid": False,
        "showline": True,
        "linecolor": MUTED,
        "ticks": "outside",
        "tickcolor": MUTED,
        "automargin": True,
        **options,
    }


def figure(traces: Sequence[Json], height: int = 380, **layout: object) -> Json:
    return {
        "data": list(traces),
        "layout": {
            "height": height,
            "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "margin": {"l": 60, "r": 20, "t": 40, "b": 40},
            "hovermode": "x unified",
            "hoverlabel": {"namelength": -1},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
            **layout,
        },
    }


def line(
    x: Sequence[object], y: Values, name: str, colour: str, width: float = 1.6, **options: object
) -> Json:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": list(x),
        "y": rounded(y),
        "name": name,
        "line": {"color": colour, "width": width},
        **options,
    }


def band(
    x: Sequence[object], lower: Values, upper: Values, name: str, fill: str, **options: object
) -> list[Json]:
    """A shaded range, with one entry in the legend."""
    shared = {"legendgroup": name, "hovertemplate": "%{y}", **options}
    top = line(x, upper, name, fill, 0, **shared) | {"showlegend": False}
    return [top, line(x, lower, name, fill, 0, fill="tonexty", fillcolor=fill, **shared)]


def fan(x: Sequence[object], quantiles: Mapping[str, Values], colour: str = BLUE) -> list[Json]:
    """Strips that deepen toward the centre. They do not overlap, so the legend shows their true shades."""
    edges = [(high, "top", coverage) for _, high, coverage, _ in FAN_BANDS]
    edges += [(low, "bottom", coverage) for low, _, coverage, _ in reversed(FAN_BANDS)]
    # Each edge fills back to the one before it.
    strips = [None, *FAN_BANDS, *reversed(FAN_BANDS[:-1])]
    traces: list[Json] = []
    for (key, side, coverage), strip in zip(edges, strips, strict=True):
        hover = f"%{{y}}<extra>{coverage} range, {side}</extra>"
        trace = line(x, quantiles[key], key, colour, 0, hovertemplate=hover, showlegend=False)
        if strip:
            name = f"{strip[2]} range"
            trace |= {"name": name, "fill": "tonexty", "fillcolor": tint(colour, strip[3])}
            trace["showlegend"] = len(traces) <= len(FAN_BANDS)
        traces.append(trace | {"legendgroup": "fan"})
    return traces


def shading(periods: Sequence[str], shaded: Sequence[bool], name: str) -> list[Json]:
    """Layout shapes behind each run of shaded periods, centred on their points, with one legend entry."""
    x, half = dates(periods), 3 if "Q" in periods[0] else 1
    shapes: list[Json] = []
    for on, run in groupby(range(len(x)), key=shaded.__getitem__):
        if on:
            spell = list(run)
            shapes.append(
                {
                    "type": "rect",
                    "xref": "x",
                    "yref": "paper",
                    "x0": _mid_month(x[spell[0]], -(half + 1) // 2),
                    "x1": _mid_month(x[spell[-1]], half // 2),
                    "y0": 0,
                    "y1": 1,
                    "fillcolor": tint(ORANGE, 0.2),
                    "line": {"width": 0},
                    "layer": "below",
                    "name": name,
                    "legendgroup": "shading",
                    "showlegend": not shapes,
                }
            )
    return shapes


def _mid_month(month: str, shift: int) -> str:
    year, index = divmod(12 * int(month[:4]) + int(month[5:] or 1) - 1 + shift, 12)
    return f"{year}-{index + 1:02d}-16"


def label(text: str, x: float, y: float, **options: object) -> Json:
    """An annotation placed by fractions of the plotting area. `text` is markup."""
    return {"text": text, "x": x, "y": y, "xref": "paper", "yref": "paper", "showarrow": False, **options}
