"""The same two series over two fiscal years, laid out as treasuries lay them out."""

import pandas as pd
import pytest

from tests.readers.samples import FISCAL_MONTHS, csv_of, found, reading, refusal, workbook

MONTHS = pd.period_range("2022-07", periods=24, freq="M")
YEARS = ["2022-23", "2023-24"]
DUTY, SALES = [1990 + 7 * n for n in range(24)], [44000 + 131 * n for n in range(24)]
EXPECTED = {
    "duty": dict(zip(MONTHS.strftime("%Y-%m"), DUTY, strict=True)),
    "sales": dict(zip(MONTHS.strftime("%Y-%m"), SALES, strict=True)),
}
DATES = list(MONTHS.strftime("%b-%y"))
HEAD = ["Month", "duty", "sales"]
BODY = [list(row) for row in zip(DATES, DUTY, SALES, strict=True)]
BY_YEAR = [[YEARS[n // 12], FISCAL_MONTHS[n % 12], DUTY[n], SALES[n]] for n in range(24)]
LONG = [[date, name, row[place]] for date, *row in BODY for place, name in enumerate(["duty", "sales"])]


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def once(rows):
    """The first cell only where it changes, as under merged cells."""
    return [[row[0] if n == 0 or row[0] != rows[n - 1][0] else "", *row[1:]] for n, row in enumerate(rows)]


def grid(values):
    rows = [[year, *values[12 * n : 12 * n + 12]] for n, year in enumerate(YEARS)]
    return [["Year", *FISCAL_MONTHS, "Total"], *([*row, sum(row[1:])] for row in rows)]


LAYOUTS = {
    "plain": [HEAD, *BODY],
    "newest first": [HEAD, *BODY[::-1]],
    "titles and notes": [
        ["Receipts", "Victoria"],
        ["Source:", "Treasury"],
        ["As at", "3 July 2024"],
        [],
        HEAD,
        *BODY[:5],
        [],
        *BODY[5:],
        ["Total", sum(DUTY), sum(SALES)],
        ["(a) Revised in 2023."],
    ],
    "title against the header": [["Receipts", "monthly", "Victoria"], HEAD, *BODY],
    "indented": [[], *(["", *row] for row in [HEAD, *BODY])],
    "units row": [HEAD, ["", "$m", "-"], *BODY],
    "footnote marks": [["Month", "duty (a)", "sales [note 2]"], *BODY],
    "repeated header": [HEAD, *BODY[:12], [], HEAD, *BODY[12:]],
    "yearly totals": [HEAD, *BODY[:12], ["Total 2022-23", 1, 2], *BODY[12:], ["2023-24 YTD", 3, 4]],
    "row numbers": [["", *HEAD], *([n, *row] for n, row in enumerate(BODY))],
    "date last": [[*row[1:], row[0]] for row in [HEAD, *BODY]],
    "remarks": [[*HEAD, "Notes"], *([*row, "late" * (n == 3)] for n, row in enumerate(BODY))],
    "date beside its parts": [
        ["FY", "Date", "Year", "Month", "duty", "sales"],
        *([YEARS[n // 12], DATES[n], p.year, p.month, DUTY[n], SALES[n]] for n, p in enumerate(MONTHS)),
    ],
    "year and month": [["Year", *HEAD], *([p.year, p.month, *BODY[n][1:]] for n, p in enumerate(MONTHS))],
    "month and year": [
        ["", "", "duty", "sales"],
        *([p.strftime("%B"), p.year, *BODY[n][1:]] for n, p in enumerate(MONTHS)),
    ],
    "fiscal year and month": [["Year", *HEAD], *BY_YEAR],
    "fiscal year and month, newest first": [["Year", *HEAD], *BY_YEAR[::-1]],
    "fiscal year given once": [["", *HEAD], *once(BY_YEAR)],
    "fiscal years as headings": [
        HEAD,
        [YEARS[0]],
        *(row[1:] for row in BY_YEAR[:12]),
        [YEARS[1]],
        *(row[1:] for row in BY_YEAR[12:]),
    ],
    "a header for each fiscal year": [
        [YEARS[0], "duty", "sales"],
        *(row[1:] for row in BY_YEAR[:12]),
        [YEARS[1], "sales", "duty"],
        *([row[1], row[3], row[2]] for row in BY_YEAR[12:]),
    ],
    "across": [["Receipts"], [], *turned([["Item", "duty", "sales"], *BODY])],
    "across, under fiscal years": turned([["", "", "duty", "sales"], *once(BY_YEAR)]),
    "across, in two blocks": [*turned([HEAD, *BODY[:12]]), [], *turned([HEAD, *BODY[12:]])],
    "long": [["date", "line", "amount"], *LONG],
    "long, dates given once": [["date", "line", "amount"], *once(LONG)],
    "long, with a status": [
        ["name", "period", "value", "basis"],
        *([name, date, value, "final" if n < 40 else "early"] for n, (date, name, value) in enumerate(LONG)),
    ],
    "side by side": [
        ["date", "duty", "", "date", "sales"],
        *([*one[:2], "", other[0], other[2]] for one, other in zip(BODY, BODY[::-1], strict=True)),
    ],
    "one under another": [HEAD[:2], *(row[:2] for row in BODY), [], HEAD[::2], *(row[::2] for row in BODY)],
    "years down, months across": [["duty"], *grid(DUTY), [], ["sales"], *grid(SALES)],
    "months down, years across": [["duty"], *turned(grid(DUTY)), [], ["sales"], *turned(grid(SALES))],
    "years down for each line": [
        ["Line", *grid(DUTY)[0]],
        *(["duty", *row] for row in grid(DUTY)[1:]),
        *(["sales", *row] for row in grid(SALES)[1:]),
    ],
    "lines under each year": [
        ["", YEARS[0], "", YEARS[1], ""],
        ["Month", "duty", "sales", "duty", "sales"],
        *([FISCAL_MONTHS[n], DUTY[n], SALES[n], DUTY[n + 12], SALES[n + 12]] for n in range(12)),
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(layout):
    assert found(csv_of(LAYOUTS[layout])) == EXPECTED


@pytest.mark.parametrize("cell", ["", "n.a.", "1.99E+03"])
def test_values_that_look_like_years_stay_values(cell):
    rows = grid(DUTY)
    rows[1][1] = cell
    assert found(csv_of(rows))["value"] | {"2022-07": DUTY[0]} == EXPECTED["duty"]


def test_2011_12_over_months_is_a_fiscal_year():
    rows = [["Month", "2011-12"], *([month, 5] for month in FISCAL_MONTHS)]
    assert list(found(csv_of(rows))["value"])[::11] == ["2011-07", "2012-06"]


def test_spellings_of_one_name_are_one_series():
    text = "name,period,value\nCaf\u00e9,2020-01,1\nCafe\u0301,2020-02,2\nCAF\u00c9,2020-03,3\n"
    assert found(text) == {"Café": {"2020-01": 1, "2020-02": 2, "2020-03": 3}}


def test_a_sheet_for_each_fiscal_year():
    sheets = {
        f"FY{year}": turned([["", "duty", "sales"], *(row[1:] for row in BY_YEAR[12 * n : 12 * n + 12])])
        for n, year in enumerate(YEARS)
    }
    assert found(workbook(Notes=[["About these figures"]], **sheets)) == EXPECTED


def test_sheets_with_the_same_headings_are_named_apart():
    dated = [[month.to_timestamp(), value] for month, value in zip(MONTHS, DUTY, strict=True)]
    book = workbook(Duty=[["", "Vic"], *dated], Sales=[["", "Vic"], *(row[::2] for row in BODY)])
    assert found(book) == {"Duty: Vic": EXPECTED["duty"], "Sales: Vic": EXPECTED["sales"]}
    assert found(book, sheet="sales") == {"Vic": EXPECTED["sales"]}
    assert refusal(book, sheet="Prices").field == "sheet"


def test_headings_over_several_rows():
    rows = [["", "Victoria", "", "NSW", ""], [*HEAD, *HEAD[1:]], ["", "$m", "No.", "$m", "No."]]
    series = reading(csv_of([*rows, ["Jan-20", 1, 2, 3, 4]])).series
    assert [(item.name, item.unit, item.values.iloc[0]) for item in series] == [
        ("Victoria: duty", "$m", 1),
        ("Victoria: sales", "No.", 2),
        ("NSW: duty", "$m", 3),
        ("NSW: sales", "No.", 4),
    ]


def test_sections_over_the_same_periods_are_separate_series():
    rows = [HEAD[:2], ["Original"], ["Jan-20", 1], ["Feb-20", 2], ["Seasonally adjusted"], ["Jan-20", 3]]
    series = reading(csv_of(rows)).series
    assert [(item.name, item.values.tolist()) for item in series] == [
        ("Original: duty", [1, 2]),
        ("Seasonally adjusted: duty", [3]),
    ]
    assert series[1].seasonally_adjusted


def test_columns_with_one_heading_or_none_are_named_by_their_place():
    assert list(found("date,duty,duty\n2020-01,1,2\n")) == ["duty (column B)", "duty (column C)"]
    assert list(found("2020-01,1,2\n2020-02,3,4\n")) == ["column B", "column C"]


def test_long_format_with_several_values_and_a_code():
    rows = [["Date", "RegionName", "AreaCode", "Price", "Sales"]]
    rows += [[date, *area, 1, 2] for area in (["Kent", "E1"], ["Fife", "S2"]) for date in DATES[:4]]
    assert list(found(csv_of(rows))) == ["Kent: Price", "Kent: Sales", "Fife: Price", "Fife: Sales"]


def test_a_remark_does_not_turn_a_conflict_into_two_series():
    rows = [[*HEAD, "Basis"], *([*row, "first"] for row in BODY), [DATES[-1], 1, 2, "second"]]
    assert refusal(csv_of(rows)).field == "duplicates"


def test_a_numeric_column_is_a_series_whatever_its_heading():
    assert list(found("date,tax,Units,value\n2020-01,1,2,3\n2020-02,4,5,6\n")) == ["tax", "Units", "value"]


def test_budget_figures_are_not_mixed_with_actual_ones():
    rows = [
        ["duty"],
        ["Month", "2023-24 Actual", "2023-24 Budget"],
        *([month, 1, 2] for month in FISCAL_MONTHS),
    ]
    values = {name: set(series.values()) for name, series in found(csv_of(rows)).items()}
    assert values == {"duty": {1}, "duty (forecast)": {2}}


def test_running_totals_are_pointed_out():
    assert "year-to-date" in reading("Month,duty YTD\nJan-24,1\nFeb-24,2\n").warnings[0]
