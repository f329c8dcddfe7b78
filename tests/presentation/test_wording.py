import pytest

from dutycast.presentation.figures import dates, escape, shading
from dutycast.wording import amount, chance, compared, fiscal_year_span


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (8420.4, "$ million", "$8,420 million"),
        (-12.345, "£m", "−£12.35m"),
        (8.4204e9, "AUD", "8.420 billion AUD"),
        (0, "", "0"),
        (1e100, "", "1.00e+100"),
    ],
)
def test_amounts(value, unit, text):
    assert amount(value, unit) == text


def test_phrases():
    assert [chance(value) for value in (1.0, 0.514, 0.0)] == ["over 99%", "51%", "under 1%"]
    assert [compared(value, 100) for value in (110, 100, 95)] == ["10.0% above", "level with", "5.0% below"]
    assert compared(5, -5) == "10.00 above"
    assert [fiscal_year_span(month) for month in (1, 7)] == ["January to December", "July to June"]


def test_markup_in_a_label_stays_text():
    assert escape("<b>%{y}</b> & $") == "&lt;b&gt;%&#123;y}&lt;/b&gt; &amp; &#36;"


def test_shading_is_centred_on_its_periods():
    assert dates(["2020-Q2", "2020-04"]) == ["2020-04", "2020-04"]
    (month,) = shading(["2019-12", "2020-01", "2020-02"], [False, True, True], "Turbulent")
    assert (month["x0"], month["x1"]) == ("2019-12-16", "2020-02-16")
    (quarter,) = shading(["2020-Q2"], [True], "Turbulent")
    assert (quarter["x0"], quarter["x1"]) == ("2020-02-16", "2020-05-16")


def test_an_amount_can_take_its_tables_decimals():
    assert amount(336.46, "£ million", 0) == "£336 million"
    assert amount(-2.519, "A$ million", 1) == "−A$2.5 million"
