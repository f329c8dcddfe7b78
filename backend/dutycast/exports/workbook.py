"""A view as an Excel workbook: a summary, a sheet for each table and each chart's data, and provenance."""

import io
import math
from collections.abc import Iterator
from typing import Any

from xlsxwriter import Workbook

from dutycast.exports import fan_chart
from dutycast.exports.chart_data import chart_table
from dutycast.exports.document import Document, leaves
from dutycast.exports.sheets import MUTED, NAVY, WARNING, WASH, Book, Sheet, lines_of
from dutycast.exports.table_sheet import append_table, write_table
from dutycast.presentation.sections import Chart, Column, KeyFigures, Row, Section, Table, Text
from dutycast.settings import VERSION

_PROVENANCE = "provenance"
_ROW_PIXELS = 20
_TONES: dict[str, dict[str, Any]] = {
    "lead": {"font_size": 12},
    "plain": {},
    "note": {"font_size": 10, "font_color": MUTED},
    "warning": WARNING,
}


def workbook(document: Document) -> bytes:
    view, file = document.view, io.BytesIO()
    with Workbook(file, {"in_memory": True}) as target:
        book = Book(target, view.simulated)
        summary, provenance = book.add_sheet("Summary"), book.add_sheet("Provenance")
        summary.set_widths([30, 22, 46])
        summary.heading(view.title, " · ".join(filter(None, (view.subtitle, document.caption))), 18)
        writer = _Sections(summary)
        for section in view.sections:
            if section.id != _PROVENANCE:
                writer.write(section)
        writer.write_charts_data()
        _write_provenance(provenance, document)
    return file.getvalue()


class _Sections:
    """The summary holds each section's sentences and key figures, and a link to each of its sheets."""

    def __init__(self, summary: Sheet) -> None:
        self._summary = summary
        self._charts: list[tuple[Chart, str, int, int | None]] = []
        self._fan_shown = False

    def write(self, section: Section) -> None:
        summary = self._summary
        summary.next_row(0.7)
        summary.paragraph(section.title, 13, bold=True, font_color=NAVY, bottom=1, bottom_color=NAVY)
        shown: tuple[str, ...] = ()
        for block, tabs in leaves(section.blocks):
            if tabs and tabs != shown:
                summary.paragraph(" · ".join(tabs), 10, bold=True, font_color=MUTED)
            shown, context = tabs, " · ".join([section.title, *tabs])
            if isinstance(block, Text):
                summary.paragraph(block.text, **_TONES[block.tone])
            elif isinstance(block, KeyFigures):
                self._key_figures(block)
            elif isinstance(block, Table):
                sheet = summary.book.add_sheet(block.id)
                write_table(sheet, block, context)
                self._link(sheet, block.title)
            elif isinstance(block, Chart):
                self._reserve(block, context)

    def _key_figures(self, block: KeyFigures) -> None:
        summary = self._summary
        for figure in block.figures:
            texts = (figure.label, figure.value, figure.detail)
            for column, text in enumerate(texts):
                summary.text(column, text, bg_color=WASH, bold=column == 1, font_color=NAVY)
            summary.next_row(max(map(lines_of, texts, summary.widths)) + 0.2)

    def _link(self, sheet: Sheet, title: str) -> None:
        summary = self._summary
        summary.cells.write_url(summary.row, 0, f"internal:'{sheet.name}'!A1")
        summary.text(0, sheet.name, font_color="#1f5a94", underline=1)
        summary.text(1, title, 2)
        summary.next_row(lines_of(title, sum(summary.widths[1:])))

    def _reserve(self, chart: Chart, context: str) -> None:
        """Charts' sheets follow all the tables, so their places in the summary are filled later."""
        summary, fan_row = self._summary, None
        if not self._fan_shown and fan_chart.has_fan(chart, chart_table(chart)):
            self._fan_shown, fan_row = True, summary.row
            summary.row += math.ceil(fan_chart.HEIGHT / _ROW_PIXELS) + 1
        self._charts.append((chart, context, summary.row, fan_row))
        summary.row += 1

    def write_charts_data(self) -> None:
        summary = self._summary
        for chart, context, link_row, fan_row in self._charts:
            sheet, table = (
                summary.book.add_sheet(f"Chart {chart.id.removesuffix('-chart')}"),
                chart_table(chart),
            )
            sheet.cells.set_tab_color(MUTED)
            body = write_table(sheet, table, context)
            summary.row = link_row
            self._link(sheet, chart.title)
            if fan_chart.has_fan(chart, table):
                fan = fan_chart.Fan(chart, table, sheet, body)
                fan.write_strips()
                if fan_row is None:
                    sheet.cells.insert_chart(
                        body.start + 1, len(table.columns), fan.native(), {"x_offset": 20}
                    )
                else:
                    summary.cells.insert_chart(fan_row, 0, fan.native(), {"y_offset": 6})


def _write_provenance(sheet: Sheet, document: Document) -> None:
    sheet.set_widths([38, 30, 11, 11, 24, 22])
    sheet.heading("Provenance", f"{document.view.title} · Exported by dutycast {VERSION}")
    for section in document.view.sections:
        for block, _ in leaves(section.blocks if section.id == _PROVENANCE else []):
            if isinstance(block, Table):
                append_table(sheet, block)
    request = Table(
        id="request",
        title=f"The whole {document.kind} request, with its defaults filled in",
        columns=[Column(label="Field", format="text"), Column(label="Value", format="text")],
        rows=list(_fields(document.request, "")),
    )
    append_table(sheet, request)


def _fields(value: Any, path: str) -> Iterator[Row]:
    if isinstance(value, dict) and value:
        for key, item in value.items():
            yield from _fields(item, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and value:
        for index, item in enumerate(value):
            yield from _fields(item, f"{path}[{index}]")
    elif value is None or isinstance(value, bool):
        yield [path, "null" if value is None else str(value).lower()]
    else:
        yield [path, value if isinstance(value, str | int | float) else str(value)]
