import pandas as pd
import pytest

from tests.readers.samples import FISCAL_MONTHS, csv_of, found, reading, refusal

MONTHS = pd.period_range("1999-11", periods=15, freq="M")
QUARTERS = pd.period_range("1999Q3", periods=7, freq="Q")


def periods_of(dates, **options):
    rows = [("date", "duty"), *((date, 500.5 + number) for number, date in enumerate(dates))]
    values = found(csv_of(rows, "\t"), **options)["duty"]
    return sorted(values, key=values.get)


@pytest.mark.parametrize("edge", ["start", "end"])
@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%Y-%m-%dT00:00:00Z", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"),
        *("%d/%m/%y", "%m/%d/%y", "%y/%m/%d", "%m/%d/%Y 12:00:00 AM", "%d-%b-%Y", "%d-%b-%y", "%B %d, %Y"),
        *("%A, %d %B %Y", "%d%b%Y", "%b-%y", "%B %Y", "%Y %b", "%YM%m", "%Y%m", "%Y-%m", "%m/%Y", "%m/%y"),
        *("%Y.%m", "%m.%Y", "%b %Y [provisional]", "%b-%y (p)", "%b %Y*", "%Y-%m r"),
    ],
)
def test_months(form, edge):
    dates = MONTHS.to_timestamp(how=edge).strftime(form)
    assert periods_of(dates) == list(MONTHS.strftime("%Y-%m"))


@pytest.mark.parametrize(
    "form",
    [
        *("%YQ%q", "%Y-Q%q", "Q%q %Y", "%qQ%y", "%Y Quarter %q", "%b Qtr %Y", "%B quarter %Y", "%b-%y"),
        *("%Y-%m-%d", "%Y-%m-01", "%Y:%q", "%Y.%q", "%Y%q"),
    ],
)
def test_quarters(form):
    quarters = QUARTERS + 4 * (form == "%Y%q")
    assert periods_of(quarters.strftime(form)) == list(quarters.strftime("%Y-Q%q"))


def test_excel_serial_numbers():
    assert periods_of([43831, 43862, 43891]) == ["2020-01", "2020-02", "2020-03"]


def test_two_digit_years_form_one_run():
    years = range(1948, 2041)
    assert periods_of([f"Dec-{year % 100:02d}" for year in years]) == [str(year) for year in years]


def test_ambiguous_order_is_refused_until_it_is_given():
    dates = ["02/03/2020", "03/04/2020", "04/05/2020"]
    error = refusal(csv_of([("date", "duty"), *((date, 1) for date in dates)]))
    assert (error.field, "row 2" in error.message) == ("date_order", True)
    assert periods_of(dates, date_order="dmy") == ["2020-03", "2020-04", "2020-05"]
    assert periods_of(dates, date_order="mdy") == ["2020-02", "2020-03", "2020-04"]


@pytest.mark.parametrize(
    "dates", [("31/01/2020", "02/29/2020", "31/03/2020"), ("2020-01-31", "2020-02-31", "2020-03-31")]
)
def test_an_impossible_date_names_its_row(dates):
    assert "row 3" in refusal(csv_of([("date", "duty"), *((date, 1) for date in dates)])).message


def test_days_and_months_swapped_by_a_spreadsheet():
    dates = MONTHS.strftime("%Y-01-%m")
    assert refusal(csv_of([("date", "duty"), *((date, 1) for date in dates)])).field == "date_order"
    assert periods_of(dates, date_order="dmy") == list(MONTHS.strftime("%Y-%m"))


def test_a_mistyped_date_is_reported():
    result = reading("date,duty\nJna-20,1\nFeb-20,2\nMar-20,3\nArp-20,4\n")
    assert [series.name for series in result.series] == ["duty"]
    assert ["'Jna-20'" in result.warnings[0], "row 5" in result.warnings[1]] == [True, True]


def test_fiscal_years_alone_are_dated_by_their_start():
    assert periods_of(["2009-10", "2010-11", "2011-12"]) == ["2009", "2010", "2011"]


def test_fiscal_quarters_need_the_first_month():
    dates = ["2023-24 Q2", "2023-24 Q3", "2023-24 Q4", "2024-25 Q1"]
    assert refusal(csv_of([("date", "duty"), *((date, 1) for date in dates)])).field == "fiscal_year_start"
    assert periods_of(dates, fiscal_year_start=7) == ["2023-Q4", "2024-Q1", "2024-Q2", "2024-Q3"]
    assert periods_of(dates, fiscal_year_start=4) == ["2023-Q3", "2023-Q4", "2024-Q1", "2024-Q2"]


def test_part_of_one_fiscal_year_needs_the_first_month():
    text = "year,month,duty\n2023-24,Apr,1\n2023-24,May,2\n"
    assert refusal(text).field == "fiscal_year_start"
    assert found(text, fiscal_year_start=4) == {"duty": {"2023-04": 1, "2023-05": 2}}
    assert found(text, fiscal_year_start=7) == {"duty": {"2024-04": 1, "2024-05": 2}}


@pytest.mark.parametrize("heading", ["Year", "Financial year"])
def test_a_fiscal_year_written_as_one_number_is_ambiguous(heading):
    text = csv_of([(heading, "Month", "duty"), *((2024, month, 5) for month in FISCAL_MONTHS)])
    assert refusal(text).field == "fiscal_year_label"
    assert min(found(text, fiscal_year_label="end")["duty"]) == "2023-07"
    assert min(found(text, fiscal_year_label="start")["duty"]) == "2024-07"


def test_daily_data_need_a_rule_and_lose_an_incomplete_month():
    days = pd.date_range("2020-01-01", "2020-03-10")
    text = csv_of([("date", "rate"), *((day.strftime("%d-%b-%Y"), day.day) for day in days)])
    assert refusal(text).field == "aggregate"
    assert found(text, aggregate="mean") == {"rate": {"2020-01": 16, "2020-02": 15}}
    assert found(text, aggregate="sum") == {"rate": {"2020-01": 496, "2020-02": 435}}
    assert found(text, aggregate="last") == {"rate": {"2020-01": 31, "2020-02": 29}}


def test_two_values_for_one_period():
    text = "date,duty\n2020-01,1\n2020-02,2\n2020-02,3\n2020-01,1\n"
    error = refusal(text)
    assert (error.field, error.series, error.period) == ("duplicates", "duty", "2020-02")
    assert "row 3" in error.message
    assert "row 4" in error.message
    assert found(text, duplicates="last") == {"duty": {"2020-01": 1, "2020-02": 3}}
    assert found(text, duplicates="first") == {"duty": {"2020-01": 1, "2020-02": 2}}
