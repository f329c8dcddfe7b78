import numpy as np
import pandas as pd
import pytest

from dutycast.analyses.demo import DEMO_FORECAST, demo_series
from dutycast.analyses.forecast import FORECAST
from dutycast.analyses.forecast.cautions import fit_cautions
from dutycast.analyses.forecast.regime_names import regime_names
from dutycast.engine.spec import Family
from dutycast.forecasts.outlook import QUANTILES, fans
from tests.analyses.markets import Progress, changed, codes, forecast, market, request_for, series
from tests.reference import reference_table

DATA = market()


def test_defaults_are_filled_in_once():
    assert FORECAST.resolve(request_for(DATA), DATA).model.family == "recommended"
    request = FORECAST.resolve(request_for(DATA, model={"regimes": 2}), DATA)
    model = request.model
    assert (model.family, model.lags, model.regimes, model.rank) == ("MS-VECM", "sic", 2, "trace")
    assert (request.start, request.end, request.horizon, request.response_horizon) == (
        "2000-01",
        "2019-12",
        30,
        24,
    )
    alone = {"duty": DATA["duty"]}
    assert FORECAST.resolve(request_for(alone, model={"lags": 1}), alone).model.family == "MS-dAR"


@pytest.mark.parametrize("family", Family)
def test_a_stored_request_resolves_to_itself(family):
    request = FORECAST.resolve(
        request_for(DATA, model={"family": family}, events=[{"period": "2010-01"}]), DATA
    )
    assert FORECAST.resolve(FORECAST.request.model_validate_json(request.model_dump_json()), DATA) == request


def test_a_linear_forecast_matches_statsmodels():
    from statsmodels.tsa.vector_ar.vecm import VECM

    _, result = forecast(DATA, model={"family": "VECM", "lags": 2}, horizon=12)
    levels = np.log([one.values for one in DATA.values()]).T
    theirs = VECM(levels, k_ar_diff=2, deterministic="co").fit().predict(12)
    np.testing.assert_allclose(np.array(list(result.forecast.central.values())).T, np.exp(theirs), rtol=1e-6)


def test_fiscal_years_are_whole_and_add_up():
    _, result = forecast(DATA, fiscal_year_start=4, horizon=15)
    first, second = result.fiscal_years
    central, quantiles = result.forecast.central["duty"], result.forecast.quantiles["duty"]
    assert (first.label, first.actual_periods, second.label) == ("2019-20", 9, "2020-21")
    assert first.actual == pytest.approx(DATA["duty"].values["2019-04":].sum())
    assert first.central == pytest.approx(first.actual + sum(central[:3]))
    assert second.central == pytest.approx(sum(central[3:]))
    assert (
        sum(quantiles["0.05"][3:])
        < second.quantiles["0.05"]
        < second.quantiles["0.95"]
        < sum(quantiles["0.95"][3:])
    )
    _, shorter = forecast(DATA, fiscal_year_start=4, horizon=4)
    assert len(shorter.forecast.periods) == 4
    assert shorter.fiscal_years == result.fiscal_years


def test_fans_are_numpys_quantiles():
    paths = np.random.default_rng(0).lognormal(size=(137, 5, 1))
    found = fans(["duty"], pd.Period("2020-01"), paths[0], paths).quantiles["duty"]
    np.testing.assert_allclose(
        list(found.values()), np.quantile(paths[..., 0], [*map(float, QUANTILES)], axis=0)
    )


@pytest.mark.slow
def test_a_seed_gives_one_result_and_later_data_do_not_touch_it():
    spoiled = changed(DATA, "duty", lambda values: values.mask(values.index > "2017-06", 1.0))
    assert forecast(DATA, end="2017-06", replications=12) == forecast(spoiled, end="2017-06", replications=12)


@pytest.mark.slow
@pytest.mark.parametrize("factor", [0.01, 0.3, 20])
def test_an_extreme_last_month_is_fitted_and_flagged(factor):
    data = changed(DATA, "duty", lambda values: values * np.r_[np.ones(239), factor])
    _, result = forecast(data)
    assert "extreme_last_period" in codes(result.warnings)
    assert np.isfinite([year.central for year in result.fiscal_years]).all()


def test_events_are_taken_out_of_the_fit_and_put_back_on_the_forecast():
    events = [
        {"period": "2012-01", "kind": "step", "series": ["duty"]},
        {"period": "2019-12", "series": ["duty"]},
    ]
    effect = np.r_[np.ones(144), np.full(95, 2.0), 0.2]
    _, plain = forecast(DATA, events=events)
    _, result = forecast(changed(DATA, "duty", lambda values: values * effect), events=events)
    for event, truth in zip(result.events, np.log([2, 0.1]), strict=True):
        assert abs(event.size - truth) < 3 * event.standard_error < 0.5
    # The weights may differ, since no past forecast is told of an event before it happens.
    for member, before in zip(result.combination.members, plain.combination.members, strict=True):
        np.testing.assert_allclose(member.central, 2 * np.array(before.central), rtol=1e-3)
    assert "extreme_last_period" not in codes(result.warnings)


def test_a_regressors_future_moves_the_forecast_by_its_coefficient():
    rng = np.random.default_rng(0)
    rate = rng.normal(size=240).cumsum()
    duty = np.exp(5 - 0.1 * rate + rng.normal(0, 0.01, 240).cumsum())
    data = {"duty": series("duty", duty), "rate": series("rate", rate)}
    held, raised = (
        forecast(
            data, model={"family": "dAR"}, exogenous=[{"name": "rate", "difference": True, "future": future}]
        )[1]
        for future in ({}, {"2020-01": rate[-1] + 1})
    )
    change = np.log(raised.forecast.central["duty"][0] / held.forecast.central["duty"][0])
    assert change == pytest.approx(-0.1, abs=0.003)


def test_an_explosive_model_warns_and_stays_finite():
    rng = np.random.default_rng(0)
    data = {"duty": series("duty", np.exp(0.01 * 1.15 ** np.arange(60) + rng.normal(0, 0.001, 60)))}
    request, result = forecast(data, model={"family": "VAR"}, horizon=120)
    assert {"explosive", "overflow"} <= codes(result.warnings)
    assert "null" not in result.forecast.model_dump_json()
    assert FORECAST.result.model_validate_json(result.model_dump_json()) == result
    assert "unreliable" in FORECAST.summary(request, result)


def test_a_troubled_search_is_reported():
    fit = forecast(DATA)[1].fit
    assert not list(fit_cautions(fit))
    search = fit.search.model_copy(update={"agreeing": 1, "regularised": True})
    troubled = fit.model_copy(update={"converged": False, "search": search})
    assert codes(fit_cautions(troubled)) == {"not_converged", "regularised", "few_agreeing_starts"}


def test_regime_names_follow_the_estimates():
    same, growth = np.ones((2, 1, 1)), np.array([0.01, 0.02])
    assert regime_names(np.array([[[1.0]], [[4.0]]]), growth) == ["Calm", "Turbulent"]
    assert regime_names(same, growth) == ["Lower-growth", "Higher-growth"]
    assert regime_names(same, growth * np.nan) == ["First", "Second"]


@pytest.mark.slow
def test_the_demo_is_labelled_as_simulated_and_reports_progress():
    data, progress = {one.name: one for one in demo_series()}, Progress()
    assert all(one.simulated and "simulated" in one.name and len(one.values) == 444 for one in data.values())
    result = FORECAST.run(FORECAST.resolve(FORECAST.request(**DEMO_FORECAST), data), data, progress)
    assert result.simulated
    assert not result.warnings
    assert result.forecast.periods[0] == "2023-07"
    assert len(result.responses) == 2 * 2 * 3 * 3
    assert progress.fractions == sorted(progress.fractions)


def test_uk_data_are_turbulent_in_spring_2020():
    table = reference_table("revenue/uk_1998_2022.csv")
    _, result = forecast({name: series(name, table[name].to_numpy(), "1998-01") for name in table})
    april = result.probabilities.periods.index("2020-04")
    assert result.fit.regimes[1].name == "Turbulent"
    assert result.probabilities.smoothed[april][1] > 0.95
    assert [one.seasonal for one in result.history.series] == ["robust"] * 3
