"""Series that run ahead of the others."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dutycast.analyses.forecast import FORECAST
from dutycast.engine.spec import Sample
from dutycast.engine.switching.likelihood import evaluate
from dutycast.errors import InputError
from dutycast.forecasts.baseline import baseline_of
from tests.analyses.markets import changed, codes, forecast, frame_of, market, request_for, series

DATA = market(243)
LINEAR = {"family": "VECM", "lags": 1, "rank": 1}
UNADJUSTED = [{"name": name, "seasonal": "none"} for name in DATA]


def ending_early(*names, by=1):
    data = DATA
    for name in names:
        data = changed(data, name, lambda values: values[:-by])
    return data


def test_a_newer_driver_moves_the_target_by_the_regression_of_their_shocks():
    data = ending_early("duty", "prices")
    blind, seeing = (forecast(data, model=LINEAR, use_newer_values=use)[1] for use in (False, True))
    covariance, sales = np.array(seeing.fit.regimes[0].covariance), DATA["sales"].values.iloc[-1]
    surprise = np.log(sales / blind.forecast.central["sales"][0])
    moved = np.log(seeing.forecast.central["duty"][0] / blind.forecast.central["duty"][0])
    assert moved == pytest.approx(covariance[0, 2] / covariance[2, 2] * surprise)
    assert seeing.forecast.central["sales"][0] == seeing.forecast.quantiles["sales"]["0.05"][0] == sales
    assert "newer_values" in codes(seeing.warnings) - codes(blind.warnings)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model", [{}, LINEAR, {"family": "flat"}, {"family": "MS-VECM", "lags": 1, "errors": "student"}]
)
def test_newer_collections_count_as_collected(model):
    request, result = forecast(ending_early("sales", by=11), model=model)
    duty = DATA["duty"].values
    finished, current = result.fiscal_years[:2]
    assert (finished.label, finished.actual_periods, current.actual_periods) == ("2018-19", 12, 9)
    assert finished.actual == pytest.approx(duty["2018-07":"2019-06"].sum())
    assert_allclose([finished.central, *finished.quantiles.values()], finished.actual)
    assert current.actual == pytest.approx(duty["2019-07":].sum())
    assert [year.label for year in result.open_years] == ["2019-20", "2020-21", "2021-22"]
    assert FORECAST.summary(request, result).startswith("2019-20")
    assert FORECAST.resolve(request, ending_early("sales", by=11)) == request


@pytest.mark.slow
def test_every_member_of_the_recommended_forecast_learns_from_newer_sales():
    data = ending_early("duty", "prices", by=3)
    slump = changed(data, "sales", lambda values: values * np.where(np.arange(243) < 240, 1, 0.7))
    for before, after in zip(*(forecast(each)[1].combination.members for each in (data, slump)), strict=True):
        assert after.central[3] < before.central[3]


def test_nothing_after_a_set_end_is_used():
    altered = changed(DATA, "sales", lambda values: values * np.where(np.arange(243) < 240, 1, 5))
    one, other = (forecast(data, end="2019-12", model=LINEAR)[1] for data in (DATA, altered))
    assert one.forecast == other.forecast
    assert "newer_values_ignored" in codes(one.warnings)


def test_a_regressors_newer_values_are_its_future():
    rate = series("rate", np.random.default_rng(0).standard_normal(245))
    data, shared = DATA | {"rate": rate}, {"model": LINEAR, "series": [{"name": name} for name in DATA]}
    future = {"2020-04": rate.values.iloc[-2], "2020-05": rate.values.iloc[-1]}
    given = forecast(data, end="2020-03", exogenous=[{"name": "rate", "future": future}], **shared)[1]
    assert forecast(data, exogenous=[{"name": "rate"}], **shared)[1].forecast == given.forecast


def test_a_newer_value_that_cannot_be_logged_is_named():
    data = changed(ending_early("duty"), "sales", lambda values: values.where(values.index < "2020-03", -1.0))
    with pytest.raises(InputError) as raised:
        FORECAST.resolve(
            request_for(data, series=[{"name": name, "transform": "log"} for name in data]), data
        )
    assert (raised.value.series, raised.value.period) == ("sales", "2020-03")


@pytest.mark.parametrize("family", ["flat", "last-year", "growth", "state-space"])
def test_a_model_of_the_target_alone_is_not_held_back_by_a_stale_driver(family):
    fields = {"model": {"family": family}, "series": UNADJUSTED}
    late = forecast(ending_early("sales", by=11), horizon=14, draws=20_000, **fields)[1].forecast
    whole = forecast(DATA, horizon=3, draws=20_000, **fields)[1].forecast
    assert_allclose(late.central["duty"][11:], whole.central["duty"])
    # Two sets of draws put a quartile about half a per cent apart.
    for level in ("0.25", "0.75"):
        assert_allclose(late.quantiles["duty"][level][11:], whole.quantiles["duty"][level], rtol=0.02)


def test_regimes_over_newer_values_are_the_filters_own_when_every_series_is_known():
    model = {"family": "MS-VECM", "lags": 1, "rank": 1}
    request, result = forecast(DATA, model=model, end="2019-07", use_newer_values=True, series=UNADJUSTED)
    fit = baseline_of(request, DATA).fitted.estimates.fit
    whole = evaluate(fit.spec, Sample(np.log(frame_of(DATA).to_numpy())), fit.parameters)
    assert result.probabilities.periods[-1] == "2020-03"
    assert_allclose(result.probabilities.filtered, whole.filtered, atol=1e-8)
    assert_allclose(result.probabilities.smoothed[-8:], whole.smoothed[-8:], atol=1e-8)


def test_the_page_dates_what_newer_values_have_left_behind():
    page = FORECAST.view(*forecast(ending_early("sales", by=11))).model_dump_json()
    assert "The latest data point to" in page
    assert "'sales' stops in April 2019, 11 months before the target" in page
    assert "duty: the year from april 2020 is" in page.lower()
    assert "sales: the year from may 2019 is" in page.lower()
