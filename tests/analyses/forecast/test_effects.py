"""Scenarios as effects, and the tax equation behind them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dutycast
from dutycast.engine.tax_equation import estimate_equation
from tests.analyses.taxes import run, said, tax
from tests.reference import reference_path

YEARS = ["2024-25", "2025-26", "2026-27"]


def economy(seed=0, periods=240, elasticities=(1.3, 0.8)):
    """Prices act at once, and sales half at once and half a month later."""
    rng, base = np.random.default_rng(seed), tax(periods, seed + 1000)
    prices, sales, rate = (rng.normal(0, size, periods + 1).cumsum() for size in (0.025, 0.04, 0.008))
    logs = elasticities[0] * prices[1:] + elasticities[1] * (sales[1:] + sales[:-1]) / 2 + rate[1:]
    drivers = (
        pd.Series(100 * np.exp(one[1:]), base.index, name=name)
        for name, one in (("prices", prices), ("sales", sales))
    )
    return base * np.exp(logs), *drivers


def off(series, percent, years=YEARS):
    return {"series": series, "measure": "off_baseline", "fiscal_years": dict.fromkeys(years, percent)}


def scenario(*assumptions, data=None, fields=None, **options):
    result = run(*(data or economy()), scenarios=[{"assumptions": assumptions, **options}], **(fields or {}))
    return result, result.scenarios[0]


@pytest.mark.slow
def test_intervals_cover_known_elasticities_and_the_lags_are_found():
    inside, lags = [], []
    for seed, truth in enumerate(np.random.default_rng(0).normal(1, 0.35, (200, 2)).clip(0.3)):
        values = pd.concat(economy(seed, elasticities=truth), axis=1).to_numpy()
        found = estimate_equation(
            values[:, 0],
            np.log(values[:, 1:]),
            np.empty((240, 0)),
            12,
            np.full(2, 0.9),
            np.full(2, np.nan),
            500,
            np.random.default_rng(0),
        )
        lower, upper = np.quantile(found.draws, [0.05, 0.95], axis=0)
        inside.append((lower < truth) & (truth < upper))
        lags.append(found.lags)
    assert 0.85 < np.mean(inside) < 0.97
    # Small moves in prices leave their lags part of the way to the prior, whose first weight is 0.53.
    prices, sales = np.mean(lags, axis=0)
    assert prices[0] > 0.8
    assert_allclose(sales, [0.5, 0.5, 0, 0], atol=0.05)


def test_a_driver_outside_the_base_gets_none_and_a_wrong_sign_is_named():
    result = run(*economy(elasticities=(0, -0.5)))
    assert [one.estimate for one in result.elasticities] == pytest.approx([0, -0.5], abs=0.12)
    assert "'sales'" in said(result, "negative_elasticity")


def test_a_driver_that_hardly_moves_is_named_and_can_be_fixed():
    duty, prices, sales = economy(elasticities=(0, 0.8))
    calm = prices**0.02
    assert "'prices'" in said(run(duty, calm, sales), "weak_elasticity")
    series = ["tax", {"name": "prices", "elasticity": 1.5}, "sales"]
    result, found = scenario(off("prices", -10), data=(duty, calm, sales), fields={"series": series})
    assert not said(result, "weak_elasticity")
    last = found.differences[-1]
    assert (last.fraction, last.lower, last.upper) == pytest.approx(
        (0.9**1.5 - 1, last.central, last.central)
    )


def test_the_baseline_itself_changes_nothing():
    result, found = scenario(off("sales", 0), drivers_respond=True)
    assert found.method == result.request.scenarios[0].method == "effect"
    assert found.fiscal_years == result.fiscal_years
    assert found.forecast.central == result.forecast.central


def test_nothing_moves_before_it_is_stated_and_other_drivers_stay():
    result, found = scenario(off("sales", -20, YEARS[1:]))
    assert found.forecast.central["tax"][:12] == result.forecast.central["tax"][:12]
    assert found.forecast.central["prices"] == result.forecast.central["prices"]
    last = found.differences[-1]
    assert last.fraction == pytest.approx(0.8**0.8 - 1, abs=0.02)
    assert last.lower < last.central < last.upper < 0


@pytest.mark.slow
def test_a_lasting_change_settles_at_the_elasticity_however_it_was_reached():
    result, sudden = scenario(off("prices", -10))
    path = {period: -10 * min((step + 1) / 18, 1) for step, period in enumerate(result.forecast.periods)}
    gliding = scenario({"series": "prices", "measure": "off_baseline", "periods": path})[1]
    level = {"series": "prices", "periods": {"2024-09": 0.9 * result.forecast.central["prices"][2]}}
    settled = pytest.approx(0.9 ** result.elasticities[0].estimate - 1)
    assert [one.differences[-1].fraction for one in (sudden, gliding, scenario(level)[1])] == [settled] * 3
    assert scenario(off("prices", -10, YEARS[:1]))[1].differences[-1].central == 0


@pytest.mark.parametrize("stale", [0, 7])
@pytest.mark.slow
def test_the_ready_reckoner_is_the_effect_of_one_per_cent(stale):
    duty, prices, sales = economy()
    data, years = (
        ((duty * (prices / 100) ** 1.6).rename("tax"), prices[: 240 - stale], sales * prices**2),
        ["2023-24", *YEARS],
    )
    data = (*data[:2], data[2].rename("sales"))
    for respond, field in ((False, "others_held"), (True, "fiscal_years")):
        result, found = scenario(off("prices", 1, years), data=data, drivers_respond=respond)
        assert_allclose(getattr(result.ready_reckoner[0], field), [one.central for one in found.differences])
    row = result.ready_reckoner[0]
    assert row.fiscal_years[-1] > 1.2 * row.others_held[-1] > 0


@pytest.mark.slow
def test_the_method_suits_the_model_and_what_is_stated():
    held = {"regimes": [{"regime": 2, "start": "2024-07", "end": "2024-09"}]}
    assert scenario(off("sales", -5), **held)[1].method == scenario(off("tax", -5))[1].method == "conditional"
    named = {"model": {"family": "VECM", "lags": 1}}
    assert scenario(off("sales", -5), fields=named)[1].method == "conditional"
    assert scenario(off("sales", -5), fields=named, method="effect")[1].differences[-1].upper < 0
    with pytest.raises(dutycast.InputError, match="no effect to work out"):
        scenario(off("tax", -5), method="effect")


def test_a_conditional_forecast_of_the_other_sign_is_named():
    fields = {"series": ["tax", "prices", {"name": "sales", "elasticity": -1}]}
    assert "other things equal" in said(
        scenario(off("sales", -10), fields=fields)[0], "scenario_signs_differ"
    )
    assert not said(scenario(off("sales", -10))[0], "scenario_signs_differ")


@pytest.mark.slow
def test_on_real_transfer_taxes_a_fall_in_any_driver_costs_revenue():
    cases = pd.read_csv(reference_path("league/cases.csv"))
    for case in cases[cases.series.str.contains(" ")].itertuples():
        frame = dutycast.read(reference_path(f"league/{case.file}"))[case.series.split()].dropna()
        for seen in (len(frame), len(frame) * 3 // 4, len(frame) // 2):
            columns = [frame[name][:seen] for name in frame]
            years = [f"{frame.index[seen - 1].year + ahead}" for ahead in range(4)]
            scenarios = [{"name": name, "assumptions": [off(name, -10, years)]} for name in frame.columns[1:]]
            result = run(*columns, scenarios=scenarios, fiscal_year_start=1, draws=100)
            for found in result.scenarios:
                assert -0.17 < found.differences[-1].fraction < -0.04, (case.case, seen, found.name)
