"""Excel's own fan chart: strips stacked on an invisible base, under the lines."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from dutycast.exports.chart_data import plain
from dutycast.exports.document import SIMULATED
from dutycast.exports.sheets import MUTED, NAVY, RULE, Sheet, number_format
from dutycast.presentation.sections import Chart, Table
from dutycast.records import Json

WIDTH, HEIGHT = 690, 380
_AXIS_FONT = {"color": MUTED, "size": 9, "bold": False}


def has_fan(chart: Chart, table: Table) -> bool:
    """Whether it is a fan over time, with a column of its table for each trace."""
    traces = chart.figure["data"]
    dated = [column.format == "period" for column in table.columns] == [True, *[False] * len(traces)]
    lines = all(trace.get("mode") in ("lines", "markers") and "yaxis" not in trace for trace in traces)
    return dated and lines and len(_edges(chart)) > 1


def _edges(chart: Chart) -> list[int]:
    """The columns of the fan's edges, from the bottom up."""
    traces = chart.figure["data"]
    return [index + 1 for index, trace in enumerate(traces) if trace.get("legendgroup") == "fan"][::-1]


def _on_white(colour: str) -> str:
    if colour.startswith("#"):
        return colour
    *channels, opacity = [*map(float, re.findall(r"[\d.]+", colour)), 1.0][:4]
    return "#" + "".join(f"{round(255 + (channel - 255) * opacity):02x}" for channel in channels)


def _style(trace: Json) -> Json:
    if trace["mode"] == "lines":
        return {"line": {"color": _on_white(trace["line"]["color"]), "width": 1.5}}
    shape, _, hollow = trace["marker"].get("symbol", "circle").partition("-")
    colour = {"color": _on_white(trace["marker"]["color"])}
    marker = {"type": shape, "size": 7, "border": colour, "fill": {"none": True} if hollow else colour}
    return {"line": {"none": True}, "marker": marker}


@dataclass(frozen=True)
class Fan:
    """Every label refers to a cell, since XlsxWriter reads some literal labels as formulas."""

    chart: Chart
    table: Table
    sheet: Sheet
    body: range

    @property
    def _first_spare(self) -> int:
        return len(self.table.columns) + 1

    def write_strips(self) -> None:
        """Beside the table: the lowest edge, each strip's depth, and the chart's title."""
        sheet, edges, first = self.sheet, _edges(self.chart), self._first_spare
        end = sheet.row
        muted: Json = {"font_color": MUTED, "align": "right"}
        sheet.cells.print_area(0, 0, end, first - 2)
        sheet.cells.set_column(first, first + len(edges) - 1, 13)
        sheet.row = 0
        sheet.text(first, self.chart.title + f" ({SIMULATED.lower()})" * sheet.book.simulated, len(edges))
        sheet.row = self.body.start - 2
        sheet.text(first, self.table.columns[1].group, len(edges), align="center", font_color=MUTED)
        sheet.row += 1
        for place, name in enumerate(["Base", *(plain(self._trace(edge)["name"]) for edge in edges[:-1])]):
            sheet.text(first + place, name, bottom=1, valign="bottom", **muted)
        for sheet.row, row in zip(self.body, self.table.rows, strict=True):
            levels = [level for edge in edges if isinstance(level := row[edge], float)]
            # Before the fan opens the base follows the line, or the strips would trail down to zero.
            levels = levels or [value for value in row if isinstance(value, float)][:1]
            for place, (low, high) in enumerate(pairwise([0.0, *levels])):
                sheet.value(first + place, high - low, number_format(high, None), **muted)
        sheet.row = end

    def _trace(self, column: int) -> Json:
        trace: Json = self.chart.figure["data"][column - 1]
        return trace

    def _series(self, column: int) -> Json:
        name, top, bottom = self.sheet.name, self.body.start, self.body.stop - 1
        return {
            "name": [name, top - 1, column],
            "categories": [name, top, 0, bottom, 0],
            "values": [name, top, column, bottom, column],
        }

    def native(self) -> Any:
        workbook, edges, first = self.sheet.book.workbook, _edges(self.chart), self._first_spare
        fan = workbook.add_chart({"type": "area", "subtype": "stacked"})
        fills = [
            {"none": True},
            *({"color": _on_white(self._trace(edge)["fillcolor"])} for edge in edges[:-1]),
        ]
        for place, fill in enumerate(fills):
            fan.add_series(self._series(first + place) | {"fill": fill, "border": {"none": True}})
        lines = workbook.add_chart({"type": "line"})
        columns = [column for column in range(1, len(self.table.columns)) if column not in edges]
        for column in columns:
            lines.add_series(self._series(column) | _style(self._trace(column)))
        if columns:
            fan.combine(lines)

        name, years = self.sheet.name, len({str(row[0])[:4] for row in self.table.rows})
        largest = max(abs(value) for row in self.table.rows for value in row if isinstance(value, float))
        fan.set_title({"name": [name, 0, first], "name_font": {"size": 11, "color": NAVY}})
        time = {
            "date_axis": True,
            "num_format": "mmm yyyy",
            "major_unit_type": "years",
            "label_position": "low",
        }
        step = math.ceil(years / 8)
        # Whole years are written as text, which a date axis would count from 1900.
        annual = {"text_axis": True, "label_position": "low", "interval_unit": step}
        along = time | {"major_unit": step} if years < len(self.table.rows) else annual
        fan.set_x_axis(along | {"num_font": _AXIS_FONT})
        fan.set_y_axis(
            {
                "name": [name, self.body.start - 2, first],
                "name_font": _AXIS_FONT,
                "num_font": _AXIS_FONT,
                "num_format": "#,##0" if largest >= 20 else "General",
                "major_gridlines": {"visible": True, "line": {"color": RULE}},
                "line": {"none": True},
            }
        )
        # The base is not a strip, and the upper strips repeat the lower ones.
        fan.set_legend({"position": "bottom", "delete_series": [0, *range(len(edges) // 2 + 1, len(edges))]})
        fan.set_chartarea({"border": {"none": True}})
        fan.set_size({"width": WIDTH, "height": HEIGHT})
        return fan
