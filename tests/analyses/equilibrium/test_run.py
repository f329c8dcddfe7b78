"""Equilibrium tests from a request to a page, on known truth and on real data."""

import json

import numpy as np
import pytest

from benchmarks.support.equilibrium_systems import CASES
from dutycast.analyses.equilibrium import EQUILIBRIUM
from dutycast.analyses.equilibrium_power import EQUILIBRIUM_POWER
from dutycast.errors import InputError
from tests.analyses.markets import Progress, codes, series
from tests.engine.equilibrium.samples import shiller
from tests.reference import reference_table

pytestmark = pytest.mark.slow

QUICK = {"draws": 199, "replications": 39}


def named(levels, start="2000-01", freq="M"):
    return {f"x{index}": series(f"x{index}", column, start, freq) for index, column in enumerate(levels.T)}


def resolved(data, transform="none", seasonal="auto", **fields):
    choices = [{"name": name, "transform": transform, "seasonal": seasonal} for name in data]
    return EQUILIBRIUM.resolve(EQUILIBRIUM.request(series=choices, **QUICK | fields), data)


def examine(data, **fields):
    request, progress = resolved(data, **fields), Progress()
    assert EQUILIBRIUM.resolve(request, data) == request
    result = EQUILIBRIUM.result.model_validate_json(
        EQUILIBRIUM.run(request, data, progress).model_dump_json()
    )
    assert progress.fractions == sorted(progress.fractions)
    view = EQUILIBRIUM.view(request, result)
    json.dumps(view.model_dump(), allow_nan=False)
    (action,) = view.sections[0].blocks[-1].actions
    EQUILIBRIUM_POWER.resolve(EQUILIBRIUM_POWER.request(**action.request), data)
    assert len(result.tests) == 34
    assert all(0 <= test.p_value <= 1 for test in result.tests)
    return result, view


def simulated(case, periods, seed=0):
    return CASES[case][1](1, periods, np.random.default_rng(seed))[0]


@pytest.mark.parametrize(
    "case",
    [
        "Three random walks, two with drift",
        "Linear VECM of three series",
        "One speed, switching volatility",
        "Paper, phi0 = 0, (0.9, 0.9)",
        "Paper, phi0 = 0, (0.5, 0.5)",
    ],
)
def test_the_conclusion_is_the_truth(case):
    result, view = examine(named(simulated(case, 400)))
    assert result.conclusion == CASES[case][0]
    (chart,) = (block for block in view.sections[0].blocks if block.type == "chart")
    assert bool(chart.figure["layout"]["shapes"]) == (result.conclusion == "switching")
    # Long spells without correction leave the relation, and so the speeds, too loosely estimated to check.
    if case.endswith("(0.5, 0.5)"):
        on, off = result.preferred("autoregression").regimes
        assert (on.adjustment.value, off.adjustment.value) == pytest.approx((-1, 0), abs=0.2)
        assert result.relation.slopes[0].value == pytest.approx(2, abs=0.15)


def test_the_papers_annual_example():
    fields = {"deterministic": "none", "test_deterministic": "trend", "transitions": "equilibrium"}
    result, view = examine(named(shiller()[0], "1900", "Y"), **fields)
    assert (result.periods[0], result.lags, result.relation.constant) == ("1900", 1, None)
    assert result.relation.slopes[0].value == pytest.approx(24.274, rel=0.01)
    assert result.test("Stock-Watson").statistic == pytest.approx(-41.771, abs=0.01)
    assert result.conclusion != "none"
    assert codes(result.warnings) == {"short_sample"}
    assert all(model.stationarity_radius is None and model.regimes[0].stay_logit for model in result.models)
    spells = view.sections[-1].blocks[-1].tabs[1].blocks[0].figure["layout"]["shapes"]
    assert any(spell["x0"] < "1965" < spell["x1"] for spell in spells)


def test_uk_duty_corrects_at_one_speed():
    table = reference_table("revenue/uk_1998_2022.csv")
    result, _ = examine(named(table.to_numpy(), "1998-01"), transform="log")
    assert (result.conclusion, result.series[0].seasonal) == ("linear", "robust")
    for free, restricted in zip(result.models[::2], result.models[1::2], strict=True):
        assert free.loglik >= restricted.loglik
        assert restricted.regimes[1].adjustment.model_dump() == {"value": 0.0, "standard_error": None}


def test_units_do_not_matter_and_a_seed_repeats():
    levels = simulated("Paper, phi0 = 0, (0.9, 0.9)", 100)
    first, again, scaled = (examine(named(one), lags=2)[0] for one in (levels, levels, levels * [1e9, 1e-6]))
    assert first == again
    for ours, theirs in zip(first.tests, scaled.tests, strict=True):
        assert ours.statistic == pytest.approx(theirs.statistic, rel=1e-3, abs=1e-3), ours.name


def test_ten_series_with_seasonal_dummies_and_an_event():
    rng = np.random.default_rng(1)
    levels = rng.standard_normal((120, 10)).cumsum(axis=0)
    levels[:, 0] = levels[:, 1:].sum(axis=1) + rng.standard_normal(120) + np.tile([20, 0, -20, 0], 30)
    levels[60, 0] += 100
    events = [{"period": "2015-Q1", "series": ["x0"]}]
    result, _ = examine(named(levels, freq="Q"), seasonal="dummies", events=events, draws=99)
    assert result.conclusion != "none"
    assert np.abs(result.errors).max() < 10


@pytest.mark.parametrize(
    ("shape", "fields", "code"),
    [
        ((100, 1), {}, "too_few_series"),
        ((29, 2), {}, "too_few_periods"),
        ((100, 2), {"lags": 12}, "too_few_periods"),
        ((200, 10), {"lags": 7}, "too_many_lags"),
        ((100, 2), {"seasonal": "robust"}, "annual_data"),
        ((100, 2), {"start": "1900-01"}, "wrong_frequency"),
    ],
)
def test_refusals(shape, fields, code):
    data = named(np.random.default_rng(0).standard_normal(shape).cumsum(axis=0), "1800", "Y")
    with pytest.raises(InputError) as refusal:
        resolved(data, **fields)
    assert refusal.value.code == code
    assert refusal.value.remedy
