import pytest

from tests.readers.samples import csv_of, found, reading, refusal


def column(cells, delimiter="\t"):
    rows = [(f"2020-{month:02d}", cell) for month, cell in enumerate(cells, 1)]
    return csv_of([("date", "duty"), *rows], delimiter)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, 1234.5) for text in ("1,234.5", "1.234,5", "1 234,5", "1\u202f234.5", "1'234.5", "+1234.5")],
        *[(text, 1234.5) for text in ("£1,234.50", "A$ 1234.5", "1234,5 €", "1.2345E+03", "$1,234.5m")],
        *[(text, 1234.5) for text in ("1234.5p", "1234.5 (r)", "1234.5 [note 2]", "1234.5*", "r 1234.5")],
        *[(text, -1234.5) for text in ("(1,234.5)", "−1234.5", "($1,234.50)", "-£1234.5", "1234.5-")],
        ("12,34,567", 1234567),
        ("1234.5²", 1234.5),
        ("4.5%", 4.5),
    ],
)
def test_numbers(text, value):
    assert found(column([text, text])) == {"duty": {"2020-01": value, "2020-02": value}}


@pytest.mark.parametrize("mark", ["", "n.a.", "N/A", "..", "-", "–", ".", "[x]", "np", "#N/A", "NaN"])
def test_missing_marks_pass_without_a_warning(mark):
    assert found(column([1, mark, 3])) == {"duty": {"2020-01": 1, "2020-03": 3}}
    assert reading(column([1, mark, 3])).warnings == []


@pytest.mark.parametrize("text", ["12O", "#DIV/0!", "inf", "1e999", "<5", "1.2.3"])
def test_a_cell_that_is_not_understood_is_reported(text):
    assert found(column([1, text, 3])) == {"duty": {"2020-01": 1, "2020-03": 3}}
    assert f"'{text}' in row 3, column B" in reading(column([1, text, 3])).warnings[0]


def test_the_column_settles_the_decimal_mark():
    assert found(column(["1.234", "2,5"], ";"))["duty"]["2020-01"] == 1234
    assert found(column(["1.234", "2.5"], ";"))["duty"]["2020-01"] == 1.234
    assert found(column(["1.034", "987"], ";"))["duty"]["2020-01"] == 1034
    assert found(column(["100.125", "100"], ";"))["duty"]["2020-01"] == 100.125


def test_an_ambiguous_decimal_mark_is_refused_until_it_is_given():
    text = column(["1.234", "2.345"], ";")
    assert refusal(text).field == "decimal"
    assert found(text, decimal="comma")["duty"]["2020-01"] == 1234
    assert found(text, decimal="point")["duty"]["2020-01"] == 1.234


def test_mixed_marks_and_mixed_units_are_refused():
    assert refusal(column(["1.5", "2,5"])).field == "decimal"
    assert refusal(column(["$950m", "$1.2bn"])).code == "mixed_units"


def test_an_unquoted_thousands_separator_does_not_shift_the_row():
    error = refusal("date,duty,sales\n2020-01,950,70\n2020-02,1,050,80\n")
    assert (error.code, "row 3" in error.message) == ("ragged_row", True)
    assert refusal("line,Jan-20,Feb-20,Mar-20\nduty,950,1,050,990\nsales,7,8,9\n").code == "ragged_row"
