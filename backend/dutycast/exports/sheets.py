"""Typed, styled cells on a worksheet. Text is only ever written as text."""

import math
import re
from datetime import datetime
from typing import Any

from xlsxwriter import Workbook

from dutycast.exports.document import SIMULATED
from dutycast.exports.names import looks_like_formula, sheet_name

NAVY, MUTED, RULE, WASH = "#14304f", "#596573", "#d9dee4", "#f4f6f8"
WARNING: dict[str, Any] = {"font_color": "#8a5300", "bg_color": "#fdf5e6"}
LINE_HEIGHT = 15

_A4 = 9
_TALLEST_ROW = 409
_WIDEST_PORTRAIT = 100
_WIDEST_LANDSCAPE = 230


def number_format(value: float, decimals: int | None, percent: bool = False) -> str:
    """As the dashboard shows it: with no `decimals`, four significant digits."""
    size = abs(value) * (100 if percent else 1)
    if decimals is None:
        if 0 < size < 1e-4 and not percent:
            return "0.000E+00"
        decimals = min(max(0, 3 - math.floor(math.log10(size))), 8) if size else 0
    return "#,##0" + ("." + "0" * decimals if decimals else "") + "%" * percent


def literal(text: str) -> str:
    """Text inside a number format."""
    return "".join(f"\\{character}" for character in text[:40] if character.isprintable())


def as_date(period: str) -> tuple[datetime, str] | None:
    """A month's or quarter's first day, with its format. Excel has no dates before 1900."""
    match = re.fullmatch(r"((?:19|2[0-9])[0-9]{2})-(?:(0[1-9]|1[0-2])|Q([1-4]))", period)
    if match is None:
        return None
    year, month, quarter = match.groups()
    if month:
        return datetime(int(year), int(month), 1), "mmm yyyy"
    return datetime(int(year), 3 * int(quarter) - 2, 1), f'yyyy" Q{quarter}"'


def lines_of(text: str, width: float) -> int:
    """Excel does not fit merged rows to their text, so heights are estimated."""
    return sum(max(1, math.ceil(len(line) / width)) for line in text.split("\n"))


class Book:
    def __init__(self, workbook: Workbook, simulated: bool) -> None:
        self.workbook, self.simulated = workbook, simulated
        self._formats: dict[frozenset[tuple[str, Any]], Any] = {}

    def style(self, **properties: Any) -> Any:
        key = frozenset(properties.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"valign": "top", **properties})
        return self._formats[key]

    def add_sheet(self, name: str) -> "Sheet":
        return Sheet(self, sheet_name(name, self.workbook.sheetnames))


class Sheet:
    """Filled from the top down. `row` is the next free row, and `cells` is XlsxWriter's worksheet."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name = book, name
        self.cells = book.workbook.add_worksheet(name)
        self.row = 0
        self.widths: list[float] = []
        self.cells.hide_gridlines(2)
        self.cells.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self.cells.set_paper(_A4)
        self.cells.set_margins(left=0.55, right=0.55)
        self.cells.set_header(f"&R&B{SIMULATED}" if book.simulated else "")
        self.cells.set_footer("&L&A&RPage &P of &N")

    def set_widths(self, widths: list[float]) -> None:
        self.widths = widths
        for column, width in enumerate(widths):
            self.cells.set_column(column, column, width)
        if sum(widths) > _WIDEST_PORTRAIT:
            self.cells.set_landscape()
        pages = math.ceil(sum(widths) / _WIDEST_LANDSCAPE)
        self.cells.fit_to_pages(pages, 0)
        if pages > 1:
            self.cells.repeat_columns(0)

    def text(self, column: int, text: str, span: int = 1, **style: Any) -> None:
        if looks_like_formula(text):
            # It stays text even after someone edits the cell.
            style["quote_prefix"] = True
        look = self.book.style(text_wrap=True, **style)
        if span > 1:
            self.cells.merge_range(self.row, column, self.row, column + span - 1, "", look)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own rich text, and write it into the file unescaped.
            self.cells.write_rich_string(self.row, column, text[0], text[1], text[2:], look)
        elif text:
            self.cells.write_string(self.row, column, text, look)
        else:
            self.cells.write_blank(self.row, column, None, look)

    def value(self, column: int, value: float | datetime, shown_as: str, **style: Any) -> None:
        write = self.cells.write_datetime if isinstance(value, datetime) else self.cells.write_number
        write(self.row, column, value, self.book.style(num_format=shown_as, **style))

    def next_row(self, lines: float = 1) -> None:
        if lines != 1:
            self.cells.set_row(self.row, min(LINE_HEIGHT * lines, _TALLEST_ROW))
        self.row += 1

    def paragraph(self, text: str, font_size: int = 11, **style: Any) -> None:
        """Across the sheet's columns, or as many as fit on a screen."""
        span = sum(sum(self.widths[:end]) <= _WIDEST_PORTRAIT for end in range(len(self.widths)))
        self.text(0, text, span, font_size=font_size, **style)
        scale = font_size / 11
        self.next_row(lines_of(text, sum(self.widths[:span]) / scale) * scale + 0.15)

    def heading(self, title: str, context: str, font_size: int = 13) -> None:
        self.paragraph(title, font_size, bold=True, font_color=NAVY)
        if context:
            self.paragraph(context, font_color=MUTED)
        if self.book.simulated:
            self.paragraph(SIMULATED, bold=True, **WARNING)
