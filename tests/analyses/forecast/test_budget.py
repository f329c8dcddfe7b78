"""Adjustments, and the forecast against an official figure."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pydantic import ValidationError

from dutycast.analyses.forecast import FORECAST
from dutycast.analyses.forecast.headline import headline_of
from tests.analyses.markets import changed, codes, forecast, market, request_for, series

DATA = market(243)
LINEAR = {"family": "VECM", "lags": 1, "rank": 1}
ADJUSTMENTS = [
    {"name": "Relief", "amount": -120, "start": "2020-01", "end": "2020-12"},
    {"name": "Surcharge", "amount": 24, "start": "2021-01"},
    {"name": "Caution", "kind": "judgement", "percent": -10, "start": "2020-07", "end": "2021-06"},
]


@pytest.mark.parametrize("data", [DATA, changed(DATA, "sales", lambda values: values[:-2])])
def test_adjustments_stay_apart_and_skip_what_is_collected(data):
    plain = forecast(data, model=LINEAR)[1]
    request, result = forecast(data, model=LINEAR, adjustments=ADJUSTMENTS)
    assert (result.fiscal_years, result.forecast) == (plain.fiscal_years, plain.forecast)
    own = result.fiscal_years
    expected = np.array([[-30, -60, 0], [0, 12, 24], [0, -0.1 * own[1].central, 0]])
    assert_allclose([one.fiscal_years for one in result.adjustments], expected)
    totals = [year.central for year in own] + expected.sum(axis=0)
    assert_allclose([year.central for year in result.adjusted_years], totals)
    assert result.adjusted_years[1].quantiles["0.05"] == pytest.approx(0.9 * own[1].quantiles["0.05"] - 48)
    assert "adjustment_collected" in codes(result.warnings)
    assert headline_of(request, result).fiscal_years[1].adjusted == pytest.approx(totals[1])
    headline = FORECAST.view(request, result).sections[0].model_dump_json()
    assert "Model alone, 2020-21" in headline
    assert "With adjustments, 2020-21" in headline


@pytest.mark.parametrize("size", [{}, {"amount": 1, "percent": 1}])
def test_an_adjustment_has_one_size(size):
    with pytest.raises(ValidationError, match="an amount or a percentage"):
        request_for(DATA, adjustments=[{"start": "2020-04", **size}])


def test_the_risk_of_falling_short_agrees_with_the_quantiles():
    quantiles = forecast(DATA, model=LINEAR)[1].fiscal_years[1].quantiles
    cost = {"amount": quantiles["0.25"] - quantiles["0.75"], "start": "2020-07", "end": "2021-06"}
    budget = {"2020-21": quantiles["0.25"], "2015-16": 1}
    request, result = forecast(DATA, model=LINEAR, adjustments=[cost], budget=budget)
    (year,) = result.budget
    assert (year.model.chance_short, year.adjusted.chance_short) == pytest.approx((0.25, 0.75), abs=0.002)
    assert year.model.shortfall_1_in_10 == pytest.approx(quantiles["0.25"] - quantiles["0.1"])
    assert year.adjusted.shortfall_1_in_10 == pytest.approx(quantiles["0.75"] - quantiles["0.1"])
    assert "budget_outside_forecast" in codes(result.warnings)
    assert "is 75%, with adjustments" in FORECAST.view(request, result).model_dump_json()


@pytest.mark.parametrize("transform", ["log", "none"])
def test_the_expected_profile_follows_a_known_seasonal_pattern(transform):
    pattern = np.array([100.0, 60, 140, 100])
    values = np.resize(pattern, 81) + np.random.default_rng(0).normal(0, 0.3, 81)
    request, result = forecast(
        {"duty": series("duty", values, freq="Q")},
        series=[{"name": "duty", "transform": transform}],
        model={"family": "flat"},
        budget={"2019-20": 400},
    )
    profile = result.budget[0].profile
    assert [row.period for row in profile] == ["2019-Q3", "2019-Q4", "2020-Q1", "2020-Q2"]
    assert_allclose([row.expected for row in profile], [140, 240, 340, 400], atol=1)
    assert [row.collected for row in profile] == [*values[-3:].cumsum(), None]
    assert "budget-profile-2019-20" in FORECAST.view(request, result).model_dump_json()
