"""Small files for the readers' tests, and their readings as plain dictionaries."""

import io

import pytest
import xlsxwriter

from dutycast.errors import InputError
from dutycast.periods import format_periods
from dutycast.readers import ReadOptions, read_bytes

FISCAL_MONTHS = ["Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun"]


def reading(content, **options):
    return read_bytes(content.encode() if isinstance(content, str) else content, "", ReadOptions(**options))


def values_of(series):
    return dict(zip(format_periods(series.periods), series.values.tolist(), strict=True))


def found(content, **options):
    return {series.name: values_of(series) for series in reading(content, **options).series}


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        reading(content, **options)
    return caught.value


def csv_of(rows, delimiter=","):
    return "\n".join(delimiter.join(map(str, row)) for row in rows) + "\n"


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "mmm-yy", "in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()
