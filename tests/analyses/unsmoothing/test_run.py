from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dutycast
from benchmarks.support.unsmoothing import simulate
from dutycast.analyses.local import run_locally
from dutycast.analyses.unsmoothing import UNSMOOTHING
from dutycast.analyses.unsmoothing.demo import ALPHA, DEMO_UNSMOOTHING, THRESHOLD, valuation_series
from dutycast.analyses.unsmoothing.request import UnsmoothingRequest
from dutycast.errors import InputError
from dutycast.periods import format_periods
from dutycast.series import Series
from tests.reference import reference_results, reference_table

DATA = {series.name: series for series in valuation_series()}
INDEX, SHARES, RATE = DATA


def run(data=DATA, **fields):
    request = UnsmoothingRequest.model_validate({**DEMO_UNSMOOTHING, "replications": 0, **fields})
    request, result = run_locally(UNSMOOTHING, request, data)
    assert UNSMOOTHING.resolve(request, data) == request
    stored = UNSMOOTHING.result.model_validate_json(result.model_dump_json())
    assert "NaN" not in UNSMOOTHING.view(request, stored).model_dump_json()
    return request, result


def changed(name, change):
    return DATA | {name: replace(DATA[name], values=change(DATA[name].values.copy()))}


def codes(result):
    return {notice.code for notice in result.warnings}


def test_the_demo_finds_its_process():
    request, result = run(replications=39)
    model = result.model
    assert [choice.transform for choice in request.indicators] == ["log", "none"]
    assert (model.family, model.indicators, result.simulated, result.warnings) == (
        "AR-TAR",
        [SHARES],
        True,
        [],
    )
    assert abs(model.alpha[0] - ALPHA) < 2 * model.standard_errors.alpha[0]
    assert model.thresholds == pytest.approx([THRESHOLD], abs=0.5)
    assert model.p_value == result.tests[0].p_value == 1 / 40
    sums = [one.sse for one in result.models]
    assert (len(sums), sums) == (2 + 3 + 3 + 9, sorted(sums))


def test_the_made_series_are_those_reported_and_ignore_later_data():
    request, result = run(end="2015-Q4")
    made = UNSMOOTHING.make(
        request, {name: replace(one, values=one.values[:"2015Q4"]) for name, one in DATA.items()}
    )
    assert made["returns"].values.tolist() == result.model.returns
    assert made["index"].values.tolist() == result.index
    assert format_periods(made["returns"].periods) == result.periods
    assert format_periods(made["index"].periods) == result.index_periods
    assert 100 * np.diff(np.log(result.index)) == pytest.approx(result.model.returns)
    assert result.reported_index == pytest.approx(DATA[INDEX].values[made["index"].periods].tolist())
    assert made["index"].simulated


@pytest.mark.slow
def test_a_file_of_us_data_needs_no_request():
    table = reference_table("reference/smoothed_real_estate_us/quarterly.csv")
    table.index = pd.PeriodIndex(table.index, freq="Q")
    columns = ["fhfa_hpi", "sp500_last_month_average", "tbill_3m_percent", "gdp_growth"]
    analysis = dutycast.run("unsmoothing", table[columns], replications=0)
    expected = reference_results("smoothed_real_estate_us")["computed"]["fhfa_return"]
    assert [choice.transform for choice in analysis.request.indicators] == ["log", "none", "none"]
    assert analysis.roots[::-1] == pytest.approx(expected["ar2_inverse_roots"])
    linear = next(model for model in analysis.models if model.family == "AR")
    assert linear.sse == pytest.approx(expected["ols_ar2_ssr"])
    returns, statistics = pd.Series(linear.returns), linear.statistics
    assert statistics.standard_deviation == pytest.approx(returns.std())
    assert statistics.skewness == pytest.approx(returns.skew(), rel=0.01)


def test_returns_give_the_same_models_as_their_index():
    returns = changed(INDEX, lambda values: 100 * np.log(values).diff().dropna())
    _, result = run(returns, series=[{"name": INDEX, "transform": "none"}], families=["AR-TAR"])
    assert result.model.returns == pytest.approx(run(families=["AR-TAR"])[1].model.returns)
    assert result.index[0] == 100


def test_an_indicator_acts_a_period_later_and_may_end_a_period_early():
    indicators = [{"name": RATE, "transform": "difference"}]
    _, result = run(changed(RATE, lambda values: values[:-1]), indicators=indicators, own_returns=False)
    assert (result.periods[-1], "trimmed" in codes(result)) == ("2023-Q2", False)
    assert result.indicators[0].values == pytest.approx(DATA[RATE].values.diff().iloc[1:-1].tolist())
    assert "trimmed" in codes(run(changed(RATE, lambda values: values[:-2]), families=["AR"])[1])


def test_a_fixed_alpha_alone_is_the_one_used():
    _, result = run(families=["fixed"], alpha=[0.5, 0.2])
    y = 100 * np.diff(np.log(DATA[INDEX].values))
    assert result.model.returns == pytest.approx((y[2:] - 0.5 * y[1:-1] - 0.2 * y[:-2]) / 0.3)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["robust", "dummies"])
def test_monthly_seasons_are_noticed_and_can_be_removed(method):
    periods = pd.period_range("2010-01", periods=160, freq="M")
    values = DATA[INDEX].values.to_numpy() * np.exp(0.03 * np.cos(np.pi * periods.month.to_numpy() / 6))
    data = {"m": Series("m", pd.Series(values, periods))}
    request, raw = run(data, series=[{"name": "m"}], indicators=[])
    assert (request.alpha, "seasonal" in codes(raw)) == ([0.928], True)
    _, adjusted = run(data, series=[{"name": "m", "seasonal": method}], indicators=[])
    truth = 100 * np.diff(np.log(DATA[INDEX].values))[1:]
    assert np.std(adjusted.reported - truth) < 0.75 * np.std(raw.reported - truth)


@pytest.mark.slow
def test_doubtful_estimates_are_flagged():
    assert "alpha_at_boundary" in codes(run(families=["AR-TAR"], max_alpha=0.1)[1])
    returns = pd.Series(simulate("AR", 400, 0)[0].reported, pd.period_range("1980-01", periods=400, freq="M"))
    fields = {"series": [{"name": "r", "transform": "none"}], "indicators": [], "families": ["AR"]}
    assert "not_identified" in codes(run({"r": Series("r", returns)}, **fields)[1])
    assert "large_correction" in codes(run(families=["fixed"], alpha=[0.97])[1])
    assert "idle_indicator" in codes(run(changed(RATE, lambda values: 0 * values))[1])
    _, result = run(indicators=[{"name": RATE}], own_returns=False, families=["TAR-AR"], replications=39)
    assert "threshold_not_significant" in codes(result)


@pytest.mark.slow
def test_an_alpha_stopped_just_short_of_one_is_passed_over():
    table = reference_table("reference/smoothed_real_estate_us/quarterly.csv")
    table.index = pd.PeriodIndex(table.index, freq="Q")
    indicators = [{"name": name, "transform": "none"} for name in ("tbill_3m_percent", "real_gdp")]
    analysis = dutycast.run("unsmoothing", table, indicators=indicators, criterion="sse", replications=0)
    assert (max(analysis.models[0].alpha), analysis.chosen) == (pytest.approx(0.99), 1)
    assert "passed_over" in codes(analysis)


@pytest.mark.slow
def test_an_index_revalued_once_a_year_and_an_exact_fit_both_run():
    stale = changed(INDEX, lambda values: values.where(values.index.quarter == 4).ffill().dropna())
    assert np.isfinite(run(stale, replications=9, max_alpha=2)[1].index).all()
    zigzag = changed(INDEX, lambda values: 0 * values + np.resize([100.0, 101.0], len(values)))
    assert np.isfinite(run(zigzag, replications=9)[1].index).all()


@pytest.mark.parametrize(
    ("code", "data", "fields"),
    [
        ("no_series", DATA, {"series": []}),
        ("too_many_series", DATA, {"series": [{"name": INDEX}, {"name": RATE}]}),
        ("unknown_series", DATA, {"indicators": [{"name": "absent"}]}),
        ("duplicate_series", DATA, {"indicators": [{"name": RATE}] * 2}),
        ("bad_alpha", DATA, {"alpha": [0.6, 0.4]}),
        ("bad_alpha", DATA, {"min_alpha": 0.5, "max_alpha": 0.5}),
        ("no_threshold", DATA, {"indicators": [], "own_returns": False, "families": ["AR-TAR"]}),
        ("too_few_periods", DATA, {"start": "2020-Q1"}),
        ("outside_data", DATA, {"end": "2030-Q1"}),
        ("wrong_frequency", DATA, {"end": "2020-01"}),
        ("not_returns", DATA, {"series": [{"name": INDEX, "transform": "none"}]}),
        ("not_positive", changed(INDEX, lambda values: values - 150), {}),
        ("constant_series", changed(INDEX, lambda values: 0 * values + 1), {}),
        ("gap", changed(RATE, lambda values: values.drop(values.index[50])), {}),
    ],
)
def test_bad_input_is_refused_with_a_remedy(code, data, fields):
    with pytest.raises(InputError) as refusal:
        UNSMOOTHING.resolve(UnsmoothingRequest.model_validate({**DEMO_UNSMOOTHING, **fields}), data)
    assert (refusal.value.code, bool(refusal.value.remedy)) == (code, True)
