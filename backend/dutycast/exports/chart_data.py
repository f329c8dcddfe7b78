"""The numbers that a chart draws, as a table."""

import html
import re
from dataclasses import dataclass, replace
from typing import Any

from dutycast.presentation.sections import Cell, Chart, Column, Row, Table
from dutycast.records import Json

_NOTE = "These are the values as drawn, which may be rounded. The tables hold full precision."


@dataclass(frozen=True)
class _Curve:
    column: Column
    points: list[tuple[Any, Any]]


def plain(markup: str) -> str:
    """Undoes Plotly's markup. Users' own brackets are entities in it, so they survive."""
    return html.unescape(re.sub(r"<[^>]*>", "", markup.replace("<br>", " ")))


def axis_title(axis: Json) -> str:
    title = axis.get("title", "")
    return plain(title.get("text", "") if isinstance(title, dict) else title)


def trace_name(trace: Json) -> str:
    """A fan's edges have their own names only in their hover labels."""
    hover = re.search(r"<extra>([^%<][^<]*)</extra>", str(trace.get("hovertemplate", "")))
    return plain(hover[1] if hover and "%{" not in hover[1] else trace.get("name", "Value"))


def chart_table(chart: Chart) -> Table:
    """A column for each curve or, where a curve passes the same place twice, a row for each point."""
    layout, traces = chart.figure.get("layout", {}), chart.figure["data"]
    sideways = any(trace.get("orientation") == "h" for trace in traces)
    along = [axis for key, axis in layout.items() if key.startswith("yaxis" if sideways else "xaxis")]
    dated = any(axis.get("type") == "date" for axis in along)
    quarterly = any("Q" in axis.get("hoverformat", "") for axis in along)
    label = next(filter(None, map(axis_title, along)), "Period" if dated else "")
    first = Column(label=label, format="period" if dated else "text")
    curves = [curve for trace in traces for curve in _curves(trace, traces, layout, sideways)]

    def spelt(place: Any) -> Any:
        return f"{place[:4]}-Q{(int(place[5:7]) + 2) // 3}" if dated and quarterly else place

    rows: list[Row]
    values = [dict(curve.points) for curve in curves]
    if all(len(own) == len(curve.points) for own, curve in zip(values, curves, strict=True)):
        places = list(dict.fromkeys(place for own in values for place in own))
        columns = [first, *(curve.column for curve in curves)]
        rows = [
            [spelt(place), *(own.get(place) for own in values)]
            for place in (sorted(places) if dated else places)
        ]
    else:
        columns = [
            first,
            Column(label="Curve", format="text"),
            Column(label="Value", group=curves[0].column.group),
        ]
        rows = [[spelt(x), curve.column.label, Cell(value=y)] for curve in curves for x, y in curve.points]
    return Table(
        id=chart.id, title=chart.title, columns=columns, rows=rows, note=f"{chart.note} {_NOTE}".strip()
    )


def _curves(trace: Json, traces: list[Json], layout: Json, sideways: bool) -> list[_Curve]:
    along, across = "yx" if sideways else "xy"
    values = trace.get(across, [])
    pairs = list(zip(trace.get(along, range(len(values))), values, strict=False))
    axis = _axis(trace, layout, across)
    name = trace_name(trace)
    if "legendgroup" in trace and _is_band_edge(trace, traces):
        name += ", bottom" if "fill" in trace else ", top"
    unit = " (%)" if axis.get("ticksuffix") == "%" else ""
    column = Column(
        label=name + unit,
        group=_panel(trace, layout, across),
        format="percent" if axis.get("tickformat", "").endswith("%") else "number",
    )
    curve = _Curve(column, [(x, y) for x, y in pairs if x is not None and y is not None])
    bars = trace.get(f"error_{across}", {})
    if "array" not in bars:
        return [curve]
    ends = [
        replace(
            curve,
            column=column.model_copy(update={"label": f"{name}, {end}"}),
            points=[
                (x, y + sign * gap) for (x, y), gap in zip(pairs, gaps, strict=True) if None not in (y, gap)
            ],
        )
        for end, sign, gaps in (
            ("bottom", -1, bars.get("arrayminus", bars["array"])),
            ("top", 1, bars["array"]),
        )
    ]
    return [curve, *ends]


def _is_band_edge(trace: Json, traces: list[Json]) -> bool:
    alike = [each for each in traces if trace_name(each) == trace_name(trace)]
    return len(alike) > 1 and any(each.get("fill") == "tonexty" for each in alike)


def _axis(trace: Json, layout: Json, letter: str) -> Json:
    axis: Json = layout.get(f"{letter}axis{trace.get(f'{letter}axis', letter)[1:]}", {})
    return axis


def _panel(trace: Json, layout: Json, across: str) -> str:
    """The value axis' title. In a grid it stands at the row's start, under a heading for the column."""
    own = _axis(trace, layout, across)
    row = [axis for key, axis in layout.items() if key.startswith(f"{across}axis")]
    titles = (axis_title(axis) for axis in (own, *row) if axis.get("domain") == own.get("domain"))
    title = next(filter(None, titles), "")
    if "domain" not in own:
        return title
    left, right = _axis(trace, layout, "x").get("domain", (0, 1))
    above = [
        note
        for note in layout.get("annotations", [])
        if note.get("xref") == note.get("yref") == "paper"
        and left <= note["x"] <= right
        and note["y"] >= own["domain"][1]
    ]
    heading = plain(min(above, key=lambda note: note["y"])["text"]) if above else ""
    return " · ".join(filter(None, (title, heading)))
