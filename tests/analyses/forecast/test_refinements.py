"""The options beyond the paper's, from the request to the page and the backtest."""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.special import expit

from dutycast.analyses.forecast import FORECAST
from dutycast.data.naming import title_from, unit_in
from dutycast.engine.projection.uncertainty import replicated_processes
from dutycast.engine.spec import Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.errors import InputError
from tests.analyses.backtest.races import backtest, centrals
from tests.analyses.markets import changed, codes, forecast, market, request_for, series

DATA = market()
LED = {**DATA, "approvals": series("approvals", np.random.default_rng(0).normal(size=240))}
LEADING = [{"name": "approvals"}]


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"model": {"family": "VECM", "shrinkage": "auto"}}, "model.shrinkage"),
        ({"model": {"family": "MS-VECM", "regimes": 1, "persistence": 5}}, "model.persistence"),
        ({"model": {"family": "dVAR", "transitions": "equilibrium"}}, "model.transitions"),
        ({"model": {"family": "MS-dVAR", "transitions": "equilibrium"}}, "model.transitions"),
        ({"model": {"family": "MS-VECM", "transitions": "leading"}}, "leading"),
        ({"model": {"family": "MS-VAR", "switching_beta": True}}, "model.switching_beta"),
        (
            {"model": {"family": "MS-VECM", "switching_beta": True, "beta": [[1], [-1], [-1]]}},
            "model.switching_beta",
        ),
        ({"model": {"family": "VECM", "parameter_uncertainty": True}, "replications": 5}, "replications"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(fields, field):
    with pytest.raises(InputError) as refusal:
        FORECAST.resolve(request_for(DATA, **fields), DATA)
    assert refusal.value.field == field


@pytest.mark.parametrize("strength", [-1, 1e9, "lots", float("nan")])
def test_a_strength_is_a_bounded_number_or_auto(strength):
    with pytest.raises(ValidationError, match="0 to 100,000, or 'auto'"):
        request_for(DATA, model={"shrinkage": strength})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ({"errors": "student"}, {"tails"}),
        ({"transitions": "leading"}, {"leaving", "transition-logits"}),
        ({"transitions": "equilibrium"}, {"leaving", "transition-logits"}),
        ({"switching_beta": True}, {"relations"}),
        (
            {"shrinkage": "auto", "lag_shrinkage": "auto", "lags": 2},
            {"prior-shrinkage", "prior-lag-shrinkage"},
        ),
    ],
)
def test_each_option_reaches_the_page_and_keeps_the_results_shapes(options, shown):
    model = {"family": "MS-VECM", "lags": 1, "rank": 1, **options}
    request, result = forecast(LED, model=model, leading=LEADING, horizon=6)
    assert FORECAST.resolve(request, LED) == request
    assert FORECAST.result.model_validate_json(result.model_dump_json()) == result
    fit = result.fit
    assert {
        np.shape(one) for one in (fit.beta, fit.regimes[1].alpha, fit.standard_errors.regimes[1].alpha)
    } == {(3, 1)}
    assert all(np.any(regime.alpha) for regime in fit.regimes)
    assert ("leading_unused" in codes(result.warnings)) == (options.get("transitions") != "leading")
    sections = FORECAST.view(request, result).sections
    assert shown <= {getattr(block, "id", "") for section in sections for block in section.blocks}


@pytest.mark.slow
def test_the_chance_of_leaving_follows_last_periods_leading_value():
    model = {"family": "MS-VECM", "lags": 1, "transitions": "leading"}
    result = forecast(LED, model=model, leading=[{"name": "approvals", "difference": True}])[1]
    constant, slope = result.fit.transition_logits[0][1]
    expected = expit(constant + slope * np.diff(LED["approvals"].values)[:-1])
    np.testing.assert_allclose(np.array(result.fit.leaving)[:, 0], expected, rtol=1e-9)
    assert "abrupt_transitions" not in codes(result.warnings)


def test_a_series_that_foretells_every_switch_gets_a_warning_and_no_t_ratios():
    signal, shocks = np.random.default_rng(0).normal(size=(2, 240))
    changes = 0.01 * shocks + np.where(np.roll(signal, 1) > 0, 0.1, -0.1)
    data = {"duty": series("duty", np.exp(changes.cumsum())), "approvals": series("approvals", signal)}
    result = forecast(data, model={"family": "MS-dAR", "lags": 0, "transitions": "leading"}, leading=LEADING)[
        1
    ]
    errors = result.fit.standard_errors
    assert "abrupt_transitions" in codes(result.warnings)
    assert (errors.transition_logits[0][1], codes(errors.missing)) == ([None, None], {"boundary"})


def test_lags_are_compared_without_the_priors():
    model = {"family": "VECM", "lags": "aic", "max_lags": 4}
    plain, shrunk = (forecast(DATA, model=model | extra)[1] for extra in ({}, {"lag_shrinkage": 500}))
    assert shrunk.selection.candidates == plain.selection.candidates


@pytest.mark.slow
def test_parameter_uncertainty_adds_the_known_variance_of_a_drift():
    walk = {"duty": series("duty", np.exp(np.random.default_rng(0).normal(0, 0.05, 61).cumsum()))}
    known, mixed = (
        forecast(
            walk,
            series=[{"name": "duty", "seasonal": "none"}],
            model={"family": "dAR", "lags": 0, "parameter_uncertainty": uncertain},
            horizon=60,
            draws=20_000,
            replications=600,
        )[1]
        for uncertain in (False, True)
    )
    fans = [one.forecast.quantiles["duty"] for one in (known, mixed)]
    narrow, wide = (np.log(fan["0.95"][-1] / fan["0.05"][-1]) for fan in fans)
    # The variance h steps ahead is h + h² / T shocks' worth, against h with the drift known.
    assert wide / narrow == pytest.approx(np.sqrt(2), rel=0.06)
    assert mixed.forecast.central == known.forecast.central
    assert (known.fan_replications, mixed.fan_replications) == (0, 600)


def test_explosive_replications_are_left_out_of_the_fan():
    rng = np.random.default_rng(0)
    fit = estimate(Spec(Family.DAR, 1), Sample(rng.normal(size=(80, 1)).cumsum(axis=0)), rng)
    sound = fit.parameters
    wild = replace(sound, coefficients=replace(sound.coefficients, lags=np.full((1, 1, 1, 1), 1.5)))
    assert len(replicated_processes(fit, [sound] * 12 + [wild] * 3, 6)) == 12
    assert replicated_processes(fit, [sound] * 3 + [wild] * 12, 6) == []


@pytest.mark.slow
def test_a_backtest_reads_no_leading_value_from_after_an_origin():
    model = {"family": "MS-dAR", "lags": 1, "transitions": "leading", "shrinkage": "auto", "label": "Led"}
    race = {
        "window": 150,
        "horizons": [3],
        "test": {"start": "2015-01", "end": "2015-04"},
        "models": [model | {"parameter_uncertainty": True}],
        "series": [{"name": "duty"}],
        "leading": LEADING,
        "draws": 100,
    }
    altered = changed(LED, "approvals", lambda values: values.where(values.index <= "2015-02", 3 - values))
    before, after = (centrals(backtest(data, **race)[1], "Led") for data in (LED, altered))
    assert [before[origin] == after[origin] for origin in before] == [True, True, False, False]


def test_warns_when_beta_is_scaled_on_a_series_outside_the_relation():
    steps = np.random.default_rng(0).normal(0, 0.02, (3, 400))
    alone, shared = steps[:2].cumsum(axis=1)
    data = {
        name: series(name, np.exp(x))
        for name, x in zip("abc", (alone, shared, shared + steps[2]), strict=True)
    }
    model = {"family": "VECM", "lags": 0, "rank": 1}
    assert "weak_normalisation" in codes(forecast(data, model=model)[1].warnings)
    assert "weak_normalisation" not in codes(forecast(dict(reversed(data.items())), model=model)[1].warnings)


@pytest.mark.parametrize(
    ("name", "title", "unit"),
    [
        ("stamp_duty_land_tax_gbp_m", "Stamp duty land tax", "£ million"),
        ("nsw_duty_AUD", "NSW duty", "A$"),
        ("sales_volume_england", "Sales volume England", ""),
        ("floor_area_m", "Floor area m", ""),
        ("_", "_", ""),
    ],
)
def test_a_name_gives_a_title_and_any_currency(name, title, unit):
    assert (title_from(name), unit_in(name)) == (title, unit)
