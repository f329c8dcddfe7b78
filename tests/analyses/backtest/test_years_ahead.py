"""The scores for each year ahead, against backtests that ask for those horizons outright."""

import numpy as np
import pytest

from dutycast.analyses.backtest import BACKTEST
from dutycast.models.registry import FAMILIES
from tests.analyses.backtest.races import backtest, centrals, losses, seasonal_market
from tests.analyses.markets import market, series

MIX = {"family": "combination", "members": [{"family": "dAR", "lags": 1}, {"family": "growth"}]}
EVERY_FAMILY = [
    MIX if name == "combination" else {"family": name, **({"lags": 1} if "lags" in listing.options else {})}
    for name, listing in FAMILIES.items()
]


def years(result, year):
    return {row.model: row for row in result.years_ahead if row.year == year}


def section(request, result):
    return next((each for each in BACKTEST.view(request, result).sections if each.id == "years-ahead"), None)


@pytest.mark.slow
def test_every_family_s_years_are_those_of_its_four_year_forecast():
    data = seasonal_market()
    # Only the first two origins have a fourth year.
    fields = {
        "models": EVERY_FAMILY,
        "test": {"start": "2007-11", "end": "2008-01"},
        "events": [{"kind": "step", "period": "2005-03"}],
        "window": 84,
        "draws": 100,
    }
    _, result = backtest(data, **fields)
    _, long = backtest(data, **fields, horizons=[48])
    duty = data["duty"].values.to_numpy()
    for year, origins in ((1, 3), (2, 3), (3, 3), (4, 2)):
        rows, span = years(result, year), slice(12 * (year - 1), 12 * year)
        outcomes = np.array([duty[95 + place :][span].sum() for place in range(origins)])
        assert len(rows) == len(EVERY_FAMILY)
        for model, row in rows.items():
            totals = np.array(list(centrals(long, model).values()))[:origins, span].sum(axis=1)
            errors = 100 * (totals / outcomes - 1)
            assert (row.origins, row.mape, row.bias) == pytest.approx(
                (origins, abs(errors).mean(), errors.mean())
            )
            assert row.ratio == pytest.approx(row.mape / rows[result.benchmark].mape)


def test_the_first_year_is_the_twelve_month_loss_and_later_ones_move_no_fan():
    data = seasonal_market()
    models = [{"family": "VECM", "lags": 1}, {"family": "dAR", "lags": 1}, {"family": "flat"}, MIX]
    fields = {"models": models, "combinations": True, "window": 72, "draws": 100}
    fields["test"] = {"start": "2007-06", "end": "2007-12"}
    _, result = backtest(data, **fields)
    shared = {"origins", "mape", "bias", "ratio", "coverage_50", "coverage_90"}
    for model, loss in losses(result, "test", 12).items():
        assert years(result, 1)[model].model_dump(include=shared) == pytest.approx(
            loss.model_dump(include=shared)
        )
    request, cut = backtest(data, **fields, end="2008-12")
    assert (cut.losses, cut.forecasts) == (result.losses, result.forecasts)
    assert [{row.year for row in each.years_ahead} for each in (cut, result)] == [{1}, {1, 2, 3, 4}]
    assert "No outcome is known yet for years 2, 3 and 4" in section(request, cut).blocks[0].text


@pytest.mark.slow
def test_the_true_model_s_ranges_hold_in_every_year():
    noise = np.random.default_rng(0).normal(0, 0.05, 1000)
    data = {"duty": series("duty", np.exp(noise), freq="Q", seasonally_adjusted=True)}
    _, result = backtest(data, models=[{"family": "VAR", "lags": 1}], window=200, horizons=[1], draws=400)
    assert [row.origins for row in result.years_ahead] == [797, 793, 789, 785]
    for row in result.years_ahead:
        # Three standard errors over 200 independent years.
        assert row.coverage_50 == pytest.approx(0.5, abs=0.106)
        assert row.coverage_90 == pytest.approx(0.9, abs=0.064)


def test_the_page_counts_independent_outcomes():
    request, result = backtest(market(144), models=[{"family": "flat"}], window=84, draws=100)
    _, warning, tabs = section(request, result).blocks
    assert "2 for year 2, 1 for year 3 and 1 for year 4" in warning.text
    assert "49 in year 1, 37 in year 2, 25 in year 3 and 13 in year 4" in tabs.tabs[0].blocks[0].note


def test_with_no_whole_year_there_is_no_table():
    fields = {"models": [{"family": "flat"}], "horizons": [3], "test": {"start": "2011-03"}}
    request, result = backtest(market(144), **fields)
    assert (result.years_ahead, section(request, result)) == ([], None)
