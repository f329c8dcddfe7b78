"""Taxes as they come, with default settings."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dutycast
from dutycast.library.analysis import analyse
from tests.analyses.markets import series
from tests.analyses.taxes import run, said, tax, totals

TWICE_A_YEAR = [0, 0, 0, 500, 0, 0, 0, 0, 0, 0, 0, 500]
SEEDS = pytest.mark.parametrize("seed", range(3))


def about(total, within=0.04):
    return pytest.approx(total, rel=within)


@SEEDS
def test_a_refund_month_is_taken_and_named(seed):
    values = tax(seed=seed)
    values["2022-12"] = -20
    result = run(values)
    assert totals(result)[0] == about(1200)
    assert "2022-12" in said(result, "negative_values")
    assert result.request.series[0].transform == "none"


@pytest.mark.parametrize("blank", [False, True])
def test_nothing_is_forecast_for_months_that_are_never_paid(blank):
    values = tax(62, pattern=TWICE_A_YEAR)[:"2024-04"]
    result = run(values[values > 0] if blank else values, horizon=12)
    paid = [period[5:] in ("04", "12") for period in result.forecast.periods]
    for path in (result.forecast.central["tax"], *result.forecast.quantiles["tax"].values()):
        assert (np.array(path) != 0).tolist() == paid
    assert sum(result.forecast.central["tax"]) == about(1000)
    assert not said(result, "trailing_zeros") + said(result, "gap_filled")


@pytest.mark.parametrize("family", ["recommended", "state-space", "flat", "last-year", "growth"])
def test_a_missing_month_is_estimated_and_named(family):
    result = run(tax().drop(pd.Period("2023-11")), model={"family": family})
    assert totals(result)[0] == about(1200, 0.06)
    assert result.past_years[-1].actual == about(1200)
    assert "2023-11" in said(result, "gap_filled")


@pytest.mark.parametrize("family", ["recommended", "flat", "last-year", "growth"])
@pytest.mark.parametrize(("periods", "freq"), [(12, "M"), (13, "M"), (24, "M"), (4, "Q"), (8, "Q")])
def test_a_year_of_history_is_enough(periods, freq, family):
    result = run(tax(periods, freq=freq), model={"family": family})
    year, truth = result.fiscal_years[0], 1200 if freq == "M" else 400
    assert year.central == about(truth, 0.07)
    assert 0.6 * truth < year.quantiles["0.05"] < truth < year.quantiles["0.95"] < 1.6 * truth
    assert said(result, "short_history")


def test_less_than_a_year_is_refused():
    with pytest.raises(dutycast.InputError, match="at least 12 months"):
        run(tax(11))


def test_annual_data_keep_their_own_years():
    values = tax(20, freq="Y", noise=0.005) * 1.05 ** np.arange(20)
    result = run(values, years=4)
    assert (
        [year.label for year in result.fiscal_years]
        == result.forecast.periods
        == list(map(str, range(2025, 2030)))
    )
    assert totals(result) == about(100 * 1.05 ** np.arange(20, 25), 0.03)
    race = dutycast.run("backtest", values.to_frame(), models=[{}, {"family": "flat"}], draws=100)
    assert race.tables
    assert race.losses[0].mape < 2 < race.losses[1].mape


@pytest.mark.parametrize("growth", [0.0, 0.06])
def test_a_tax_without_noise_is_continued(growth):
    values = tax(120, noise=0) * (1 + growth) ** (np.arange(120) / 12)
    assert totals(run(values, years=3)) == about(values[-12:].sum() * (1 + growth) ** np.arange(1, 5), 0.02)


@pytest.mark.parametrize(("end", "first", "months"), [("2024-06", "2024-25", 60), ("2024-03", "2023-24", 51)])
def test_years_count_from_the_current_fiscal_year(end, first, months):
    result = run(tax()[:end], years=4)
    assert (result.fiscal_years[0].label, len(result.fiscal_years), len(result.forecast.periods)) == (
        first,
        5,
        months,
    )
    assert run(tax()[:end], **result.request.model_dump()).to_dict() == result.to_dict()
    with pytest.raises(dutycast.InputError, match="years asked for"):
        run(tax(), years=4, horizon=12)


@SEEDS
def test_zeros_for_months_to_come_are_forecast(seed):
    values = tax(seed=seed)
    values["2024-03":] = 0
    result = run(values)
    assert (result.fiscal_years[0].label, result.fiscal_years[0].actual_periods) == ("2023-24", 8)
    assert totals(result)[:2] == about([1200, 1200])
    assert "2024-03" in said(result, "trailing_zeros")
    # A horizon counts from the file's last month, whatever that holds.
    counted = run(values, horizon=12)
    assert (counted.forecast.periods[0], totals(counted)) == ("2024-07", about([1200]))
    overruled = run(values, events=[{"kind": "ordinary", "period": "2024-03"}])
    assert overruled.past_years[-1].actual == pytest.approx(values["2023-07":].sum())
    assert totals(overruled)[0] < 600


def test_a_year_of_zeros_is_a_tax_that_has_stopped():
    values = tax(72)
    values["2023-03":] = 0
    result = run(values)
    assert abs(totals(result)[0]) < 30
    assert "end the sample in 2023-02" in said(result, "stopped")


def repaired(values):
    (oddity,) = (first := run(values)).oddities
    event = oddity.model_dump() | {"series": [oddity.series]}
    second = run(values, events=[event])
    assert not second.oddities
    return first, second


@pytest.mark.parametrize(("periods", "freq", "opens"), [(48, "M", 7), (43, "M", 1), (16, "Q", 3)])
def test_running_totals_are_named_and_the_remedy_works(periods, freq, opens):
    values = tax(60, freq=freq)
    years = (values.index.astype("int64") - opens + 1) // (12 if freq == "M" else 4)
    cumulated = values.groupby(years).cumsum()[-periods:]
    first, second = repaired(cumulated)
    assert "year_to_date" in said(first, "cumulative")
    assert_allclose(second.history.series[0].values[1:], values[1 - periods :])


@pytest.mark.parametrize("factor", [1000, 0.001, 10])
@pytest.mark.parametrize("since", ["2024-01", "2022-03", "2020-12"])
@pytest.mark.slow
def test_a_change_of_units_is_named_and_the_remedy_works(since, factor):
    values = tax()
    first, second = repaired(values.where(values.index < since, values * factor))
    assert since in said(first, "units_change")
    assert totals(second) == pytest.approx(totals(run(values)))


def test_one_wild_month_or_a_peak_month_is_no_change_of_units():
    wild, peak = tax(), tax(pattern=[100] * 10 + [2000, 100])
    wild["2022-09"] *= 1000
    assert not run(wild).oddities
    assert not run(peak).oddities
    assert totals(run(peak))[0] == about(3100)


def prices(months=144, seed=1):
    values = 100 * np.exp(np.random.default_rng(seed).normal(0.004, 0.01, months).cumsum())
    return pd.Series(values, pd.period_range(end="2024-06", periods=months, freq="M"))


def with_quarterly_prices(quarters, **request):
    found = [series("tax", tax(144) * prices() / 100, "2012-07"), series("prices", quarters, "2012Q3", "Q")]
    return analyse("forecast", {"replications": 0, "draws": 200, **request}, found)


def test_a_quarterly_driver_is_spread_over_months_and_moves_the_tax():
    quarters = prices().to_numpy().reshape(-1, 3).mean(axis=1)
    fall = {"series": "prices", "measure": "off_baseline", "fiscal_years": {"2024-25": -10, "2025-26": -10}}
    result = with_quarterly_prices(quarters, scenarios=[{"assumptions": [fall]}])
    assert "'prices' is quarterly" in said(result, "frequency_converted")
    assert_allclose(np.reshape(result.history.series[1].values, (-1, 3)).mean(axis=1), quarters)
    assert -0.15 < result.scenarios[0].differences[1].fraction < -0.05
    # The tax's last months count, though the driver's quarter is not out yet.
    assert with_quarterly_prices(quarters[:-1]).history.periods[-1] == "2024-06"


@pytest.mark.parametrize("end", ["2023-04", "2023-05", "2023-03"])
def test_no_quarter_that_ends_after_the_origin_is_used(end):
    quarters = prices().to_numpy().reshape(-1, 3).mean(axis=1)
    altered = quarters * np.where(np.arange(48) < 43, 1, 2)
    assert (
        with_quarterly_prices(quarters, end=end).to_dict()
        == with_quarterly_prices(altered, end=end).to_dict()
    )


def test_a_backtest_spreads_each_origins_own_quarters_and_logs_what_was_then_positive():
    def race(values, quarters):
        found = [series("tax", values, "2012-07"), series("prices", quarters, "2012Q3", "Q")]
        request = {
            "models": [{}],
            "test": {"start": "2023-04", "end": "2023-05"},
            "expanding": True,
            "draws": 100,
        }
        request["series"] = [{"name": "tax"}, {"name": "prices"}]
        return analyse("backtest", request, found).forecasts

    values, quarters = (tax(144) * prices() / 100).to_numpy(), prices().to_numpy().reshape(-1, 3).mean(axis=1)
    later = race(
        values * np.where(np.arange(144) == 135, -1, 1), quarters * np.where(np.arange(48) < 43, 1, 2)
    )
    for one, other in zip(race(values, quarters), later, strict=True):
        assert_allclose(one.central, other.central, rtol=1e-9)


def test_a_quarterly_column_in_a_table_of_months_is_quarterly():
    column = prices()[2::3].rename("prices")
    assert "'prices' is quarterly" in said(run(tax(144), column), "frequency_converted")


def test_a_driver_that_would_cost_the_history_is_left_out():
    result = run(tax(144), prices()[-10:].rename("prices"))
    assert len(result.history.periods) == 144
    assert "'prices'" in said(result, "driver_left_out")


def test_a_files_own_forecast_is_no_driver():
    result = run(tax()[:-2], tax()[-2:].rename("tax (forecast)"))
    assert list(result.forecast.central) == ["tax"]
    assert "tax (forecast)" in said(result, "left_out")


def test_the_record_is_the_errors_of_forecasts_made_then():
    values = tax(96) * 1.004 ** np.arange(96)
    record = {(one.model, one.year): one for one in run(values).record}
    for name, family in (("Recommended", "recommended"), ("Past growth", "growth")):
        errors = [
            totals(run(values[:seen], model={"family": family}))[1] / values[seen + 12 : seen + 24].sum() - 1
            for seen in (48, 60, 72)
        ]
        row = record[name, 2]
        assert (row.origins, row.error, row.bias) == pytest.approx(
            (3, np.abs(errors).mean(), np.mean(errors))
        )
    assert record["Flat level", 4].error > record["Recommended", 4].error
