"""Formats, names and charts' data, on small views."""

import io
from datetime import datetime

import openpyxl
from hypothesis import given, settings
from hypothesis import strategies as st

from dutycast.exports.chart_data import chart_table
from dutycast.exports.csv_files import table_csv
from dutycast.exports.document import Document
from dutycast.exports.names import sheet_name
from dutycast.exports.workbook import workbook
from dutycast.presentation import figures
from dutycast.presentation import sections as s

TABLE = s.Table(
    id="=a/b:'c'",
    title="=1+1",
    columns=[
        s.Column(label="@x", format="period"),
        s.Column(label="Size", decimals=1, group="Fit"),
        s.Column(label="Share", format="percent", decimals=0),
    ],
    rows=[
        ["2020-04", s.Cell(value=-1 / 3, suffix="**", below=-2.5), 0.256],
        ["2020-Q2", 1234.5, None],
        ["-2+3", float("nan"), "{=A1}"],
    ],
)


def test_cells_keep_their_types_under_their_formats():
    view = s.View(title="T", sections=[s.Section(id="one", title="One", blocks=[TABLE])])
    file = workbook(Document(view, "forecast", {"model": {"lags": 2}, "events": []}, ""))
    book = openpyxl.load_workbook(io.BytesIO(file))
    sheet = book["A b c"]
    assert list(sheet.iter_rows(min_row=4, values_only=True)) == [
        ("@x", "Size", "t-ratio", "Share"),
        (datetime(2020, 4, 1), -1 / 3, -2.5, 0.256),
        (datetime(2020, 4, 1), 1234.5, None, None),
        ("-2+3", None, None, "{=A1}"),
    ]
    assert [cell.number_format for cell in sheet[5]] == [
        "mmm yyyy",
        r"#,##0.0\*\*",
        r"\(0.00\);\(\-0.00\)",
        "#,##0%",
    ]
    assert (sheet["A6"].number_format, sheet["D7"].data_type, sheet.freeze_panes) == ('yyyy" Q2"', "s", "B5")
    fields = [row[:2] for row in book["Provenance"].values]
    assert fields[-2:] == [("model.lags", 2), ("events", "[]")]
    assert "Simulated data" not in [cell.value for cell in book["Summary"]["A"]]


def test_csv_keeps_marks_apart_from_numbers():
    assert table_csv(TABLE, False).decode().splitlines() == [
        "\ufeff'@x,Fit: Size,Fit: Size (mark),Fit: Size (t-ratio),Share",
        "2020-04,-0.3333333333333333,**,-2.5,0.256",
        "2020-Q2,1234.5,,,",
        "'-2+3,,,,{=A1}",
    ]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.text(max_size=50) | st.sampled_from(["History", "x" * 40, "𠀀" * 31]), max_size=6))
def test_sheet_names_are_valid_and_distinct(texts):
    names = []
    for text in texts * 2:
        names.append(sheet_name(text, names))
    assert len({name.lower() for name in names} - {"history"}) == len(names)
    for name in names:
        assert 0 < len(name.encode("utf-16-le")) <= 62
        assert not set(name) & set("[]:*?/\\'\n")


def test_a_charts_data_have_plain_names_and_their_own_periods():
    periods = ["2020-Q1", "2020-Q2"]
    x, name = figures.dates(periods), "<b>$x</b> & y"
    traces = [
        figures.line(x[1:], [5], figures.escape(name), figures.INK),
        *figures.band(x, [1, 2], [8, 9], "Band", figures.BLUE),
    ]
    table = chart_table(
        s.Chart(id="c", title="C", figure=figures.figure(traces, xaxis=figures.date_axis(periods)))
    )
    assert [column.label for column in table.columns] == ["Period", name, "Band, top", "Band, bottom"]
    assert table.rows == [["2020-Q1", None, 8, 1], ["2020-Q2", 5, 9, 2]]
