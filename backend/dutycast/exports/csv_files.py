"""Tables as CSV that Excel opens safely."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from dutycast.exports.document import SIMULATED, cells_of
from dutycast.exports.names import as_spreadsheet_text
from dutycast.presentation.sections import Table

Field = str | float | None


def csv_bytes(rows: Iterable[Sequence[Field]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_safe, row) for row in rows)
    # Without the byte order mark Excel guesses a legacy encoding.
    return text.getvalue().encode("utf-8-sig")


def _safe(field: Field) -> Field:
    if isinstance(field, str):
        return as_spreadsheet_text(field)
    return field if field is not None and math.isfinite(field) else None


def table_csv(table: Table, simulated: bool) -> bytes:
    """One row of headings. Marks, such as stars, and t-ratios follow their number in columns of their own."""
    cells = cells_of(table)
    columns: list[list[Field]] = []
    for index, column in enumerate(table.columns):
        heading = ": ".join(filter(None, (column.group, column.label)))
        own = [row[index] for row in cells]
        columns.append([heading, *(cell.value for cell in own)])
        if any(cell.suffix.strip() for cell in own):
            columns.append([f"{heading} (mark)", *(cell.suffix.strip() for cell in own)])
        if any(cell.below is not None for cell in own):
            columns.append([f"{heading} (t-ratio)", *(cell.below for cell in own)])
    if simulated:
        columns.append(["Note", *[SIMULATED] * len(cells)])
    return csv_bytes(zip(*columns, strict=True))
