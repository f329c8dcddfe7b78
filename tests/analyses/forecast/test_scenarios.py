"""Scenarios and the ready reckoner."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import multivariate_normal

from dutycast.analyses.forecast import FORECAST
from dutycast.errors import InputError
from tests.analyses.markets import NAMES, changed, codes, forecast, market, request_for

# To March 2020, so that 2019-20 has three months to go.
DATA = market(243)
LINEAR, SWITCHING = {"family": "VECM", "lags": 1, "rank": 1}, {"family": "MS-VECM", "lags": 1, "rank": 1}
YEARS = ("2019-20", "2020-21", "2021-22")
RAGGED = changed(changed(DATA, "prices", lambda values: values[:-2]), "sales", lambda values: values[:-1])


def off(series, percent):
    return {"series": series, "measure": "off_baseline", "fiscal_years": dict.fromkeys(YEARS, percent)}


def run(*assumptions, data=DATA, model=LINEAR, regimes=(), **fields):
    scenarios = [{"assumptions": assumptions, "regimes": regimes}]
    request, result = forecast(data, model=model, scenarios=scenarios, **fields)
    FORECAST.view(request, result)
    return result, result.scenarios[0]


def gaps(scenario):
    return np.array([one.central for one in scenario.differences])


@pytest.mark.parametrize("data", [DATA, RAGGED])
@pytest.mark.parametrize(
    "model",
    [
        LINEAR,
        {"family": "combination", "members": [LINEAR, {"family": "dVAR", "lags": 2}, {"family": "flat"}]},
    ],
)
@pytest.mark.slow
def test_linear_models_given_their_baseline_return_it(model, data):
    result, scenario = run(off("sales", 0), model=model, data=data)
    for name in NAMES:
        assert_allclose(scenario.forecast.central[name], result.forecast.central[name], rtol=1e-9)
    assert scenario.plausibility.surprise == pytest.approx(0, abs=1e-9)


def test_one_stated_value_moves_the_target_by_the_regression_of_their_shocks():
    result, scenario = run({"series": "sales", "measure": "off_baseline", "periods": {"2020-04": -10}})
    covariance = np.array(result.fit.regimes[0].covariance)
    moved = np.log(scenario.forecast.central["duty"][0] / result.forecast.central["duty"][0])
    assert moved == pytest.approx(covariance[0, 2] / covariance[2, 2] * np.log(0.9))
    assert scenario.plausibility.surprise == pytest.approx(np.log(0.9) ** 2 / covariance[2, 2])


@pytest.mark.slow
@pytest.mark.parametrize("transform", ["log", "none"])
@pytest.mark.parametrize("model", [{}, SWITCHING])
def test_stated_levels_come_out_exactly(model, transform):
    level = round(DATA["sales"].values.iloc[-1] * 0.8, 2)
    _, result = forecast(
        RAGGED,
        model=model,
        series=[{"name": name, "transform": transform} for name in NAMES],
        events=[{"period": "2020-06", "series": ["sales"], "size": 5}],
        scenarios=[
            {"name": "Slump", "paths": {"sales": {"2020-02": level, "2020-04": level, "2020-06": level}}}
        ],
    )
    scenario = result.scenarios[0]
    sales = scenario.forecast.central["sales"]
    assert sales[2] == sales[4] == scenario.forecast.quantiles["sales"]["0.05"][4] == level
    assert sales[0] == DATA["sales"].values["2020-02"]
    assert scenario.fiscal_years[0].actual == result.fiscal_years[0].actual
    assert scenario.differences[0].central < 0
    assert "scenario_published" in codes(result.warnings)


@pytest.mark.parametrize("transform", ["log", "none"])
def test_fiscal_years_meet_their_totals_averages_and_growth(transform):
    sales, prices = DATA["sales"].values, DATA["prices"].values
    _, scenario = run(
        {"series": "sales", "measure": "growth", "fiscal_years": {"2019-20": 25, "2020-21": -10}},
        {"series": "sales", "measure": "growth", "periods": {"2020-05": -5}},
        {"series": "sales", "measure": "total", "fiscal_years": {"2021-22": 12 * sales.iloc[-1]}},
        {"series": "prices", "fiscal_years": {"2020-21": prices.iloc[-1]}},
        series=[{"name": name, "transform": transform} for name in NAMES],
    )
    path, last_year = np.array(scenario.forecast.central["sales"]), sales["2018-07":"2019-06"].sum()
    assert sales["2019-07":].sum() + path[:3].sum() == pytest.approx(1.25 * last_year)
    assert path[3:15].sum() == pytest.approx(0.9 * 1.25 * last_year)
    assert path[15:].mean() == pytest.approx(sales.iloc[-1])
    assert path[1] == pytest.approx(0.95 * sales["2019-05"])
    assert np.mean(scenario.forecast.central["prices"][3:15]) == pytest.approx(prices.iloc[-1])


def test_quarterly_years_and_periods():
    data = market(121, "Q")
    sales = data["sales"].values
    _, scenario = run({"series": "sales", "measure": "growth", "fiscal_years": {"2029-30": 1}}, data=data)
    assert list(scenario.stated["sales"]) == ["2030-Q2"]
    total = sales.iloc[-3:].sum() + scenario.forecast.central["sales"][0]
    assert total == pytest.approx(1.01 * sales.iloc[-7:-3].sum())


def test_a_member_without_the_driver_follows_the_others_even_with_newer_collections():
    members = [LINEAR, {"family": "dAR", "lags": 1}]
    alone, combined = (
        run(off("sales", -10), data=RAGGED, model=model)
        for model in (LINEAR, {"family": "combination", "members": members})
    )
    ratios = [
        np.divide(one.forecast.central["duty"], base.forecast.central["duty"])
        for base, one in (alone, combined)
    ]
    assert_allclose(*ratios)
    assert len(combined[1].following) == 1


@pytest.mark.parametrize("model", [{"family": "flat"}, {"family": "dAR", "lags": 1}])
def test_a_model_that_cannot_respond_says_so(model):
    held = [{"regime": 2, "start": "2020-04", "end": "2020-06"}]
    result, scenario = run(off("sales", -30), model=model, regimes=held)
    assert not scenario.responds
    assert_allclose(gaps(scenario), 0, atol=1e-6)
    assert {"scenario_no_response", "scenario_no_regime"} <= codes(result.warnings)
    assert result.ready_reckoner == []


@pytest.mark.slow
def test_holding_the_turbulent_regime_widens_the_fan():
    spans = [[{"regime": regime, "start": "2020-01", "end": "2021-03"}] for regime in (1, 2)]
    calm, turbulent = (run(model=SWITCHING, regimes=span)[1].forecast.quantiles["duty"] for span in spans)
    assert turbulent["0.95"][0] / turbulent["0.05"][0] > calm["0.95"][0] / calm["0.05"][0]


def enumerated_duty(result, sales):
    """Duty's central path given `sales`, from the published MS-VECM(1) and every path of its regimes."""
    fit, steps = result.fit, len(sales)
    before, last = np.log([one.values[-2:] for one in result.history.series]).T
    weights, means = [], []
    for path in product(range(len(fit.regimes)), repeat=steps):
        chance, chances = 1.0, np.array(result.probabilities.filtered[-1]) @ fit.transition
        # Column 0 is the mean, and the others are loadings on independent standard shocks.
        level, change, levels = np.zeros((3, 1 + 3 * steps)), np.zeros((3, 1 + 3 * steps)), []
        level[:, 0], change[:, 0] = last, last - before
        for step, state in enumerate(path):
            regime = fit.regimes[state]
            chance, chances = chance * chances[state], fit.transition[state]
            change = regime.alpha @ (np.transpose(fit.beta) @ level) + regime.lags[0] @ change
            change[:, 0] += regime.intercept + np.dot(regime.alpha, fit.relation_constant)
            change[:, 1 + 3 * step : 4 + 3 * step] = np.linalg.cholesky(regime.covariance)
            level = level + change
            levels.append(level)
        duty, _, stated = np.swapaxes(levels, 0, 1)
        surprise, covariance = np.log(sales) - stated[:, 0], stated[:, 1:] @ stated[:, 1:].T
        weights.append(chance * multivariate_normal(cov=covariance).pdf(surprise))
        means.append(duty[:, 0] + duty[:, 1:] @ stated[:, 1:].T @ np.linalg.solve(covariance, surprise))
    return np.exp(np.average(means, axis=0, weights=weights))


@pytest.mark.parametrize("percent", [0, -5])
@pytest.mark.slow
def test_a_switching_models_own_baseline_differs_only_by_its_smoothness(percent):
    result, scenario = run(
        {"series": "sales", "measure": "off_baseline", "fiscal_years": {"2019-20": percent}},
        model=SWITCHING,
        series=[{"name": name, "seasonal": "none"} for name in NAMES],
    )
    duty, sales = (np.array(result.forecast.central[name][:3]) for name in ("duty", "sales"))
    smoothness, whole = (
        (enumerated_duty(result, sales * factor) - duty).sum() for factor in (1, 1 + percent / 100)
    )
    assert abs(smoothness) > 1e-4 * duty.sum()
    assert scenario.differences[0].smoothness == pytest.approx(smoothness, rel=1e-7)
    assert scenario.differences[0].central == pytest.approx(whole, rel=1e-7)


@pytest.mark.slow
def test_a_switching_model_finds_a_crash_implausible_but_not_its_own_baseline():
    result, scenario = run(off("sales", 0), model=SWITCHING)
    # These paths are too many to enumerate, so this holds only if both are drawn from the same numbers.
    assert_allclose(gaps(scenario), [one.smoothness for one in scenario.differences])
    assert "scenario_implausible" not in codes(result.warnings)
    assert "scenario_implausible" in codes(run(off("prices", -60), model=SWITCHING)[0].warnings)


def test_what_new_data_overtake_is_dropped_with_a_notice():
    years = {"2010-11": 5, "2019-20": 1e-3, "2040-41": 5}
    result, scenario = run({"series": "sales", "measure": "total", "fiscal_years": years})
    assert {"scenario_published", "scenario_unreachable", "scenario_beyond_horizon"} <= codes(result.warnings)
    assert scenario.fiscal_years == result.fiscal_years


@pytest.mark.parametrize(
    ("scenario", "code"),
    [
        ({"paths": {"rates": {"2020-04": 1}}}, "unknown_scenario_series"),
        ({"paths": {"sales": {"2020-Q2": 1}}}, "wrong_frequency"),
        ({"paths": {"sales": {"2020-04": 0}}}, "not_positive"),
        ({"assumptions": [off("sales", -100)]}, "not_positive"),
        ({"assumptions": [off("sales", 1), off("sales", 2)]}, "stated_twice"),
        ({"assumptions": [{"series": "sales", "fiscal_years": {"2020-04": 1}}]}, "bad_fiscal_year"),
        ({"regimes": [{"regime": 1, "start": "2020-06", "end": "2020-05"}]}, "end_before_start"),
    ],
)
def test_a_faulty_scenario_is_refused_before_the_run(scenario, code):
    with pytest.raises(InputError) as raised:
        FORECAST.resolve(request_for(DATA, scenarios=[scenario]), DATA)
    assert (raised.value.code, raised.value.field) == (code, "scenarios")


@pytest.mark.parametrize(("data", "transform"), [(DATA, "log"), (RAGGED, "log"), (DATA, "none")])
def test_a_linear_ready_reckoner_is_the_scenario_of_one_per_cent(data, transform):
    scenarios = [
        {"name": "Free", "assumptions": [off("prices", 1)]},
        {"name": "Held", "assumptions": [off("prices", 1), off("sales", 0)]},
    ]
    series = [{"name": name, "transform": transform} for name in NAMES]
    _, result = forecast(data, model=LINEAR, series=series, scenarios=scenarios)
    prices = result.ready_reckoner[0]
    assert_allclose(prices.fiscal_years, gaps(result.scenarios[0]), rtol=1e-6)
    assert_allclose(prices.others_held, gaps(result.scenarios[1]), rtol=1e-6)


def test_the_ready_reckoner_finds_known_elasticities():
    noise = np.exp(np.random.default_rng(0).normal(0, 0.01, 243))
    data = changed(DATA, "duty", lambda _: DATA["prices"].values ** 1.5 * DATA["sales"].values * noise)
    _, result = forecast(data)
    found = [100 * row.others_held[-1] / result.fiscal_years[-1].central for row in result.ready_reckoner]
    assert_allclose(found, [1.5, 1.0], atol=0.05)
