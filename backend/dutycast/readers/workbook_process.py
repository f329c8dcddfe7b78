"""A script: a workbook on standard input, its cells as JSON on standard output.

It has its own process because calamine allocates a sheet's whole rectangle, and aborts when it cannot.
One stray cell in the far corner would otherwise end the server.
"""

import contextlib
import datetime
import io
import json
import math
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY_BYTES = 3 * 1024**3


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))


def _cell(value: object) -> str | float:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    return str(value)


def main(max_cells: int) -> None:
    _limit_memory()
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets, cells = [], 0
    for about in book.sheets_metadata:
        # An ods file keeps copies of the sheets that it links to in other files.
        if about.typ != SheetTypeEnum.WorkSheet or "'#" in about.name:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if cells > max_cells:
            break
        rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        sheets.append({"name": about.name, "hidden": about.visible != SheetVisibleEnum.Visible, "rows": rows})
    sys.stdout.write(json.dumps({"cells": cells, "sheets": sheets}))


if __name__ == "__main__":
    main(int(sys.argv[1]))
