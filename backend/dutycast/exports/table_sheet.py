"""A table on a worksheet."""

import math
from itertools import groupby
from typing import Any

from dutycast.exports.document import cells_of
from dutycast.exports.sheets import MUTED, NAVY, RULE, WASH, Sheet, as_date, lines_of, literal, number_format
from dutycast.presentation.sections import Cell, Column, Table

_NARROWEST, _WIDEST, _WIDEST_HEADING = 10, 60, 16
_NARROWEST_TABLE = 72
_T_RATIO = "t-ratio"
_HEADING: dict[str, Any] = {"bold": True, "font_color": NAVY, "bg_color": WASH, "valign": "bottom"}


def write_table(sheet: Sheet, table: Table, context: str) -> range:
    """A sheet's only table, under its title, with frozen headings. Returns the rows of its body."""
    columns, rows = _with_t_ratios(table)
    widths = [_width(column, [row[index] for row in rows]) for index, column in enumerate(columns)]
    stretch = max(1, _NARROWEST_TABLE / sum(widths))
    sheet.set_widths([width * stretch for width in widths])
    sheet.heading(table.title, context)
    top = sheet.row
    _write_headings(sheet, columns)
    body = range(sheet.row, sheet.row + len(rows))
    sheet.cells.freeze_panes(body.start, 1)
    sheet.cells.repeat_rows(top, body.start - 1)
    _write_rows(sheet, columns, rows)
    if table.note:
        sheet.next_row(0.5)
        sheet.paragraph(table.note, 10, font_color=MUTED)
    return body


def append_table(sheet: Sheet, table: Table) -> None:
    """One of several tables on a sheet, whose widths are already set."""
    columns, rows = _with_t_ratios(table)
    sheet.next_row()
    sheet.paragraph(table.title, 12, bold=True, font_color=NAVY)
    _write_headings(sheet, columns)
    _write_rows(sheet, columns, rows)
    if table.note:
        sheet.paragraph(table.note, 10, font_color=MUTED)


def _with_t_ratios(table: Table) -> tuple[list[Column], list[list[Cell]]]:
    """T-ratios go in a column beside their estimates, so that each stays a number."""
    cells = cells_of(table)
    columns: list[Column] = []
    rows: list[list[Cell]] = [[] for _ in cells]
    for index, column in enumerate(table.columns):
        paired = any(row[index].below is not None for row in cells)
        columns += [column, *[Column(label=_T_RATIO, decimals=2, group=column.group)] * paired]
        for row, source in zip(rows, cells, strict=True):
            row += [source[index], *[Cell(value=source[index].below)] * paired]
    return columns, rows


def _width(column: Column, cells: list[Cell]) -> float:
    def length(cell: Cell) -> int:
        if isinstance(cell.value, float) and math.isfinite(cell.value):
            shown = number_format(cell.value, _decimals(cell, column))
            return len(f"{cell.value:,.0f}") + len(shown) - len("#,##0") + len(cell.suffix) + 1
        return len(str(cell.value or "")) + len(cell.suffix)

    heading = max([len(column.label), *(len(word) + 2 for word in column.group.split())])
    longest = max([min(heading, _WIDEST_HEADING), *map(length, cells)])
    return min(max(longest + 2, _NARROWEST), _WIDEST)


def _decimals(cell: Cell, column: Column) -> int | None:
    return column.decimals if cell.decimals is None else cell.decimals


def _alignment(column: Column, index: int) -> dict[str, Any]:
    numeric = column.format in ("number", "percent")
    return {"align": "right"} if numeric else {"align": "left", "indent": min(index, 1)}


def _write_headings(sheet: Sheet, columns: list[Column]) -> None:
    if any(column.group for column in columns):
        start, lines = 0, 1
        for group, members in groupby(column.group for column in columns):
            span = len(list(members))
            sheet.text(
                start, group, span, align="center", bottom=int(bool(group)), bottom_color=RULE, **_HEADING
            )
            lines = max(lines, lines_of(group, 0.9 * sum(sheet.widths[start : start + span])))
            start += span
        sheet.next_row(lines)
    for index, column in enumerate(columns):
        sheet.text(index, column.label, bottom=1, **_alignment(column, index), **_HEADING)
    pairs = zip(columns, sheet.widths, strict=False)
    sheet.next_row(max(lines_of(column.label, width - 2) for column, width in pairs))


def _write_rows(sheet: Sheet, columns: list[Column], rows: list[list[Cell]]) -> None:
    rooms = [max((row[index].suffix for row in rows), key=len, default="") for index in range(len(columns))]
    for row in rows:
        for index, (cell, column) in enumerate(zip(row, columns, strict=True)):
            _write_cell(sheet, index, cell, column, rooms[index])
        texts = [(cell.value, width) for cell, width in zip(row, sheet.widths, strict=False)]
        sheet.next_row(
            max((lines_of(text, width) for text, width in texts if isinstance(text, str)), default=1)
        )


def _write_cell(sheet: Sheet, index: int, cell: Cell, column: Column, room: str) -> None:
    style = {"bold": cell.strong, "bottom": 1, "bottom_color": RULE, **_alignment(column, index)}
    value = cell.value
    if isinstance(value, str):
        if column.format == "period" and (date := as_date(value)):
            sheet.value(index, date[0], date[1] + literal(cell.suffix), **style)
        else:
            sheet.text(index, value + cell.suffix, **style)
    elif value is None or not math.isfinite(value):
        sheet.text(index, "", **style)
    elif column.label == _T_RATIO:
        sheet.value(index, value, r"\(0.00\);\(\-0.00\)", font_color=MUTED, **style)
    elif (kind := cell.format or column.format) in ("number", "percent"):
        # Stars belong to the format, and shorter ones leave room so that the digits line up.
        marks = literal(cell.suffix) + "_*" * min(len(room) - len(cell.suffix), 3)
        sheet.value(
            index, value, number_format(value, _decimals(cell, column), kind == "percent") + marks, **style
        )
    else:
        sheet.value(index, value, "General", **style)
