import csv
import io
import math
import zipfile

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from dutycast.errors import InputError
from dutycast.periods import format_periods
from dutycast.readers import MAX_BYTES
from tests.readers.samples import found, reading, refusal, workbook

TEXT = "date,Café £m,sales\n2020-01,1.5,70\n2020-02,2.5,80\n"
EXPECTED = {"Café £m": {"2020-01": 1.5, "2020-02": 2.5}, "sales": {"2020-01": 70, "2020-02": 80}}
quick = settings(max_examples=150, deadline=None, derandomize=True, database=None)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(encoding, line_end):
    assert found(TEXT.replace("\n", line_end).encode(encoding)) == EXPECTED


@pytest.mark.parametrize("delimiter", [";", "\t", "|", "   "])
@pytest.mark.parametrize("mark", ".,")
def test_delimiters(delimiter, mark):
    assert found(TEXT.replace(",", delimiter).replace(".", mark)) == EXPECTED


def test_another_code_page_can_be_named():
    content = "date,daň\n2020-01,1\n".encode("cp1250")
    assert "give the encoding" in reading(content).warnings[0]
    assert list(found(content, encoding="cp1250")) == ["daň"]
    assert refusal(content, encoding="nonesuch").field == "encoding"


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty_file"),
        (b"date,duty\n", "no_series"),
        (b"duty,sales\n2010,44000\n1950,47100\n2075,45020\n", "no_series"),
        (b"<!DOCTYPE html><html>Try again later</html>", "unreadable_file"),
        (b'date,duty\n2020-01,"1\n2020-02,2\n2020-03,3\n', "open_quote"),
        (b"Period,duty\nApr 2019 to Mar 2020,100\nApr 2020 to Mar 2021,110\n", "no_series"),
        (b"date,duty\n01/02/2020,1\n", "ambiguous_date"),
        (b"PK\x03\x04 cut short", "unreadable_file"),
        (b"\xd0\xcf\x11\xe0 cut short", "unreadable_file"),
    ],
)
def test_what_is_not_a_table_is_refused(content, code):
    assert refusal(content).code == code


def test_limits():
    assert "50 MB" in refusal(bytes(MAX_BYTES + 1)).message
    assert "cells" in refusal("," * 5000 + "\n1" * 5000).message
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("xl/sheet.xml", "")
        archive.infolist()[0].file_size = 10**9
    assert "unpacks" in refusal(packed.getvalue()).message


def test_a_stray_cell_in_the_far_corner_does_not_end_the_process():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    assert refusal(content.getvalue()).code in {"unreadable_file", "file_too_large"}


def test_a_side_sheet_that_cannot_be_read_is_reported():
    main = [["date", "duty"], *([f"2020-{month:02d}", month] for month in range(1, 7))]
    result = reading(workbook(Main=main, Workings=[["date", "x"], ["2020-01", 1], ["2020-01", 2]]))
    assert [series.name for series in result.series] == ["duty"]
    assert "'Workings' was left out" in result.warnings[0]


@pytest.mark.slow
@quick
@given(
    start=st.integers(-50, 50),
    frequency=st.sampled_from("MQY"),
    rows=st.lists(
        st.tuples(*[st.floats(-1e12, 1e12) | st.integers(1990, 2030) | st.integers(0, 60_000)] * 2),
        min_size=2,
        max_size=30,
    ),
    across=st.booleans(),
    newest_first=st.booleans(),
)
def test_round_trip(start, frequency, rows, across, newest_first):
    periods = format_periods(pd.period_range(pd.Period("2000", frequency) + start, periods=len(rows)))
    body = [(period, *row) for period, row in zip(periods, rows, strict=True)]
    table = [("period", "duty", 'sales, "all"'), *(body[::-1] if newest_first else body)]
    text = io.StringIO()
    csv.writer(text).writerows(zip(*table, strict=True) if across else table)
    assert found(text.getvalue(), decimal="point") == {
        name: {row[0]: row[place] for row in body} for place, name in enumerate(table[0]) if place
    }


FRAGMENTS = st.sampled_from(
    [
        *("", "", "date", "Year", "Month", "Day", "name", "value", "Unit", "Series ID", "Total", "duty", '"'),
        *("TIME_PERIOD", "OBS_VALUE", "2020", "2021", "2020-01", "2020-02", "2023-24", "FY24", "Jan", "Jul"),
        *(
            "Q1",
            "01/02/03",
            "31/12/9999",
            "0",
            "1",
            "2",
            "13",
            "1.234",
            "1,5",
            "43831",
            "9" * 400,
            "1e308",
            "-",
        ),
    ]
)
TABLES = st.lists(st.lists(FRAGMENTS, max_size=5).map(",".join), max_size=8).map("\n".join)
# Chance seldom makes a table that can be read, so these have a header and dates.
DATED = st.lists(st.sampled_from(["1", "2.5", "1e308"]) | FRAGMENTS, min_size=2, max_size=6).map(
    lambda cells: "date,duty\n" + "".join(f"2020-0{month},{cell}\n" for month, cell in enumerate(cells, 1))
)


@pytest.mark.parametrize(
    ("contents", "fewest_read"),
    [(st.binary(max_size=200) | TABLES.map(str.encode), 0), (DATED, 30)],
    ids=["anything", "dated"],
)
def test_any_content_gives_sound_series_or_an_input_error(contents, fewest_read):
    read = []

    @quick
    @given(contents)
    def check(content):
        try:
            result = reading(content)
        except InputError:
            return
        read.append(content)
        for series in result.series:
            assert series.name
            assert series.periods.is_unique
            assert series.periods.is_monotonic_increasing
            assert all(map(math.isfinite, series.values))

    check()
    assert len(read) >= fewest_read
