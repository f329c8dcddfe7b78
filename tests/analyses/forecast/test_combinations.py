"""The recommended forecast, users' combinations and the plain rules."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dutycast
from dutycast.analyses.forecast import FORECAST
from dutycast.engine.cointegration.weighted_beta import weighted_beta
from dutycast.engine.experiments.table3 import TABLE3_SPEC
from dutycast.engine.spec import Sample
from dutycast.engine.switching.estimation import estimate
from dutycast.errors import InputError
from dutycast.models.recommended import regressions as recommended
from tests.analyses.markets import changed, codes, forecast, market, request_for, series

DATA = market(300)


def weights_of(result):
    return {member.name: member.weight for member in result.combination.members}


@pytest.mark.slow
def test_the_members_add_up_to_the_forecast_and_can_each_be_run_alone():
    result = forecast(DATA)[1]
    assert not result.unusual
    members = result.combination.members
    assert sum(member.weight for member in members) == pytest.approx(1)
    assert_allclose(
        sum(np.multiply(one.weights, one.central) for one in members), result.forecast.central["duty"]
    )
    assert_allclose(np.sum([one.weights for one in members], axis=0), 1)
    assert members[0].weights[0] == pytest.approx(members[0].weight)
    for member in members:
        assert_allclose(
            forecast(DATA, model=member.model)[1].forecast.central["duty"], member.central, rtol=1e-4
        )
    assert result.fit_model.family == "MS-VECM"
    assert len(result.consensus.latest) == 5
    assert (np.array(result.consensus.lowest) <= np.array(result.consensus.mean) + 1e-12).all()


@pytest.mark.slow
def test_weight_goes_to_error_correction_where_it_is_real():
    assert (
        np.mean([weights_of(forecast(market(300, seed=seed))[1])["State space"] for seed in range(4)]) < 0.25
    )


@pytest.mark.slow
def test_unrelated_drivers_do_no_harm():
    """A random walk's best forecast is its last value."""
    misses = []
    for walks in np.exp(0.05 * np.random.default_rng(0).standard_normal((20, 3, 300)).cumsum(axis=2)):
        result = forecast({name: series(name, walk) for name, walk in zip(DATA, walks, strict=True)})[1]
        paths = (result.forecast.central["duty"], result.combination.members[0].central)
        misses.append([abs(np.mean(path[:12]) / walks[0, -1] - 1) for path in paths])
    blend, alone = np.mean(misses, axis=0)
    assert blend < alone


def test_a_strong_drift_is_kept():
    rng = np.random.default_rng(1)
    data = {"duty": series("duty", np.exp((0.02 + 0.02 * rng.standard_normal(240)).cumsum()))}
    central = forecast(data)[1].forecast.central["duty"]
    assert np.log(central[11] / data["duty"].values.iloc[-1]) == pytest.approx(0.24, abs=0.04)


@pytest.mark.slow
def test_units_order_horizon_and_draws_leave_the_weights_and_the_centre_alone():
    base = forecast(DATA)[1]
    millions = changed(DATA, "duty", lambda values: values / 1e6)
    other = forecast(
        {name: millions[name] for name in ("duty", "sales", "prices")}, horizon=6, draws=200, seed=5
    )[1]
    assert weights_of(other) == pytest.approx(weights_of(base), abs=0.002)
    assert_allclose(
        np.array(other.forecast.central["duty"]) * 1e6, base.forecast.central["duty"][:6], rtol=2e-4
    )


def test_explosive_members_are_left_out(monkeypatch):
    monkeypatch.setattr(recommended, "is_explosive", lambda fit: fit.spec.regime_count > 1)
    result = forecast(DATA)[1]
    assert [one.name[:7] for one in result.combination.left_out] == ["MS-VECM"]
    assert sum(weights_of(result).values()) == pytest.approx(1)
    assert "no_switching_member" in codes(result.warnings)
    assert result.consensus is None


@pytest.mark.slow
@pytest.mark.parametrize(("periods", "freq"), [(36, "M"), (60, "M"), (12, "Q"), (24, "Q"), (60, "Q")])
@pytest.mark.parametrize("count", [1, 3])
def test_short_and_quarterly_samples_get_a_sane_forecast(periods, freq, count):
    data = dict(list(market(periods, freq).items())[:count])
    result = forecast(data)[1]
    assert 0.4 < result.forecast.central["duty"][3] / data["duty"].values.iloc[-4:].mean() < 2.5
    for year in result.fiscal_years:
        assert year.quantiles["0.05"] < year.central < year.quantiles["0.95"]


@pytest.mark.slow
def test_a_combination_is_the_weighted_mean_and_the_mixture_of_its_members():
    members = [
        {"family": "VECM", "lags": 2, "rank": 1},
        {"family": "dAR", "lags": 1},
        {"family": "last-year"},
    ]
    alone = [forecast(DATA, model=member, draws=20_000)[1].forecast for member in members]
    model = {"family": "combination", "members": members, "weights": [2, 1, 1]}
    mixed = forecast(DATA, model=model, draws=20_000)[1].forecast
    assert_allclose(mixed.central["duty"], np.average([one.central["duty"] for one in alone], 0, [2, 1, 1]))
    assert_allclose(
        mixed.central["sales"], np.average([one.central["sales"] for one in alone[::2]], 0, [2, 1])
    )
    levels = [float(key) for key in mixed.quantiles["duty"]]
    at_a_year = [[values[11] for values in one.quantiles["duty"].values()] for one in alone]
    below = [np.interp(mixed.quantiles["duty"]["0.75"][11], quantiles, levels) for quantiles in at_a_year]
    assert np.average(below, weights=[2, 1, 1]) == pytest.approx(0.75, abs=0.03)
    assert_allclose(alone[2].central["duty"][:12], DATA["duty"].values.iloc[-12:])


@pytest.mark.parametrize(
    ("model", "field"),
    [
        ({"family": "recommended", "lags": 2}, "model.lags"),
        ({"family": "VECM", "members": [{"family": "flat"}]}, "model.members"),
        ({"family": "combination"}, "model.members"),
        ({"family": "combination", "members": [{}]}, "model.members.0.family"),
        ({"family": "combination", "members": [{"family": "flat"}], "weights": [1, 2]}, "model.weights"),
    ],
)
def test_options_that_do_not_belong_are_refused(model, field):
    with pytest.raises(InputError) as raised:
        FORECAST.resolve(request_for(DATA, model=model), DATA)
    assert raised.value.field == field


@pytest.mark.slow
def test_a_backtest_repeats_the_whole_procedure_and_sees_nothing_later():
    frame = pd.DataFrame({name: one.values for name, one in DATA.items()})
    request = {
        "window": 200,
        "test": {"start": "2020-01", "end": "2020-03"},
        "models": [{"family": "recommended"}],
    }
    race = dutycast.run("backtest", frame, **request).forecasts
    frame.loc["2020-03":] *= 3
    altered = dutycast.run("backtest", frame, **request).forecasts
    assert race[:2] == altered[:2]
    assert race[2] != altered[2]
    alone = forecast(DATA, start="2003-06", end="2020-01")[1]
    assert_allclose(race[0].central, alone.forecast.central["duty"][:12], rtol=2e-4)


def test_weighting_by_regime_sharpens_beta():
    errors = []
    for rng in np.random.default_rng(3).spawn(30):
        turbulent = np.arange(240) // 30 % 2 == 1
        driver, gap = (
            rng.standard_normal(240).cumsum(),
            rng.standard_normal(240) * np.where(turbulent, 4, 0.5),
        )
        fit = estimate(replace(TABLE3_SPEC, lags=0), Sample(np.column_stack([driver + gap, driver])), rng)
        errors.append([fit.parameters.relations.beta[1, 0] + 1, weighted_beta(fit)[1, 0] + 1])
    johansen, weighted = np.abs(errors).mean(axis=0)
    assert weighted < johansen / 2


@pytest.mark.parametrize(
    ("name", "slip", "reason"), [("prices", 10, "explosive"), ("sales", 0.1, "far outside")]
)
def test_a_slipped_decimal_in_a_drivers_last_value_does_not_run_away(name, slip, reason):
    data = changed(DATA, name, lambda values: values * np.where(np.arange(300) < 299, 1, slip))
    result = forecast(data)[1]
    assert any(reason in one.reason for one in result.combination.left_out)
    assert max(result.forecast.quantiles["duty"]["0.95"]) < 5 * DATA["duty"].values.max()
