"""Oddities in awkward places, together, and in what is built on a forecast."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dutycast
from tests.analyses.taxes import run, said, tax, totals

TWICE_A_YEAR = [0, 0, 0, 500, 0, 0, 0, 0, 0, 0, 0, 500]


def about(total):
    return pytest.approx(total, rel=0.05)


def with_placeholders(values):
    return values.where(values.index < "2024-03", 0.0)


def cumulated(values):
    return values.groupby(values.index.asfreq("Y-JUN")).cumsum()


def test_placeholders_after_running_totals_are_no_refund():
    result = run(with_placeholders(cumulated(tax())), events=[{"kind": "year_to_date", "period": "2020-07"}])
    assert totals(result)[:2] == about([1200, 1200])


def test_a_measure_that_starts_among_placeholders_does_not_make_them_real():
    result = run(with_placeholders(tax()), events=[{"kind": "step", "period": "2024-05", "size": 10}])
    assert totals(result)[:2] == about([1220, 1320])


def test_a_gap_is_named_beside_placeholders():
    result = run(with_placeholders(tax()).drop(pd.Period("2022-02")), horizon=12)
    assert "for 2022-02." in said(result, "gap_filled")


@pytest.mark.parametrize("later", [0.0, 100.0])
def test_later_values_do_not_say_what_the_zeros_at_an_origin_were(later):
    values = tax(72)
    values["2022-11":] = 0
    values["2023-01":] = later
    assert totals(run(values, end="2022-12")) == totals(run(values[:"2022-12"], end="2022-12"))


def test_one_zero_year_is_still_to_come():
    values = tax(20, freq="Y")
    values.iloc[-1] = 0
    year = run(values).fiscal_years[0]
    assert (year.label, year.central) == ("2024", about(100))


def test_a_regression_without_logarithms_keeps_the_zeros_and_its_remedy_works():
    values = with_placeholders(tax())
    request = {"model": {"family": "dAR", "lags": 1}, "series": [{"name": "tax", "transform": "none"}]}
    result = run(values, **request)
    assert result.history.series[0].values == values.tolist()
    assert "end the sample in 2024-02" in said(result, "trailing_zeros")
    assert not said(run(values, end="2024-02", **request), "trailing_zeros")


@pytest.mark.parametrize("values", [tax(20), tax(pattern=[100] * 6 + [400] + [100] * 5)])
def test_running_totals_are_named_in_a_short_history_or_after_a_large_first_month(values):
    assert [one.kind for one in run(cumulated(values)).oddities] == ["year_to_date"]


def test_a_tax_paid_once_a_year_is_no_running_total():
    assert not run(tax(72, pattern=[0] * 5 + [300] + [0] * 6)).oddities


@pytest.mark.parametrize(("periods", "stray"), [(24, 0), (84, 2)])
def test_blanks_are_unpaid_in_a_short_history_or_despite_a_stray_payment(periods, stray):
    values = tax(periods, pattern=TWICE_A_YEAR)
    values["2023-01"] = stray
    result = run(values[values > 0], end="2024-06")
    assert (result.fiscal_years[0].label, totals(result)[0]) == ("2024-25", about(1000))


def test_a_step_falls_on_the_months_that_are_paid():
    values = tax(72, pattern=TWICE_A_YEAR, noise=0.005)
    values["2022-07":] *= 1.5
    result = run(values, events=[{"kind": "step", "period": "2022-07"}])
    assert totals(result)[0] == about(1500)
    assert np.count_nonzero(result.forecast.central["tax"][:12]) == 2


@pytest.mark.parametrize(("family", "periods"), [("recommended", 72), ("recommended", 24), ("flat", 72)])
def test_neither_a_forecast_nor_a_budget_profile_puts_money_into_unpaid_months(family, periods):
    values = tax(periods, pattern=TWICE_A_YEAR, noise=0.005)
    result = run(values, model={"family": family}, budget={"2024-25": 1500})
    usual = np.roll(TWICE_A_YEAR, 6)
    assert_allclose(result.forecast.central["tax"][:12], usual, rtol=0.06)
    assert_allclose(np.diff([0, *(one.expected for one in result.budget[0].profile)]), 1.5 * usual, rtol=0.05)


def prices():
    return tax(96, seed=1).rename("prices")


def test_a_quarterly_drivers_change_of_units_has_a_remedy_that_works():
    quarters = prices()[2::3]
    changed = quarters.where(quarters.index < "2023-07", 1000 * quarters)
    (oddity,) = run(tax(96), changed).oddities
    mended = run(tax(96), changed, events=[oddity.model_dump() | {"series": [oddity.series]}])
    assert oddity.period == "2023-Q3"
    assert_allclose(mended.history.series[1].values, run(tax(96), quarters).history.series[1].values)


def test_an_annual_column_in_a_table_of_months_is_annual():
    assert "'prices' is annual" in said(run(tax(96), prices()[5::12]), "frequency_converted")


@pytest.mark.parametrize("value", [0, -30])
def test_a_revision_takes_a_new_month_that_has_no_logarithm(value):
    values = tax(72)
    values["2024-03"] = value
    result = dutycast.run(
        "revision", values.to_frame(), earlier={"request": {"end": "2023-06"}}, later={"request": {}}
    )
    changes = {step.label: step.changes[0] for step in result.steps}
    assert changes["New data: Tax"] == pytest.approx(value - 100, abs=25)
    assert result.earlier.totals[0] + sum(changes.values()) == pytest.approx(values["2023-07":].sum())
