"""The indicator as an analyst runs it."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from dutycast.analyses.indicator import INDICATOR
from dutycast.analyses.indicator.demo import indicator_series
from dutycast.analyses.indicator.inputs import prepare
from dutycast.analyses.local import run_locally
from dutycast.engine.threads import one_thread
from dutycast.errors import InputError
from dutycast.readers import read_bytes
from dutycast.series import Series
from tests.reference import reference_path

MARKET = {each.name: each for each in indicator_series()}
LOANS, LISTINGS = list(MARKET)[:2]
US_FILE = "reference/financial_indicator_us/goyal_welch_month_end.csv"
US = {
    "preset": "financial",
    "series": [
        {"name": name} for name in ("price_month_end", "dividend_yield_percent", "pe", "tbill_3m_percent")
    ],
}


def file_data(path):
    return {each.name: each for each in read_bytes(reference_path(path).read_bytes()).series}


def asked(data, **fields):
    return INDICATOR.request.model_validate(fields).with_columns(list(data))


def run(data, **fields):
    request, result = run_locally(INDICATOR, asked(data, **fields), data)
    assert INDICATOR.resolve(request, data) == request
    json.dumps(INDICATOR.view(request, result).model_dump(), allow_nan=False)
    return request, result


def changed(name, change):
    return {**MARKET, name: replace(MARKET[name], values=change(MARKET[name].values))}


def turbulence(result):
    return dict(zip(result.probabilities.periods, np.array(result.probabilities.smoothed)[:, 1], strict=True))


@pytest.mark.slow
@pytest.mark.parametrize("start", [None, "1980-01"])
def test_us_shares_were_turbulent_in_october_1987_and_2008(start):
    _, result = run(file_data(US_FILE), **US, start=start)
    chances = turbulence(result)
    assert min(chances["1987-10"], chances["2008-10"]) > 0.95
    assert max(chances["1993-06"], chances["2005-06"]) < 0.1
    assert len(result.estimates) == result.fit.parameters == 18
    assert result.inputs[0].correlation > 0.8
    # Near-zero rates make wild log changes, which a higher peak follows alone.
    assert "peak_set_aside" in [notice.code for notice in result.warnings]


def test_the_presets_inputs_by_hand():
    data = file_data(US_FILE)
    excess, volatility, rate, ratio = (each.values for each in prepare(asked(data, **US), data).columns)
    by_hand = 12 * (np.log(55.41 + 55.42 * 0.0318233170908 / 12) - np.log(55.42) - np.log(1 + 0.027 / 12))
    expected = by_hand, abs(by_hand - excess.mean()), np.log(2.7 / 2.82), np.log(18.2469613096 / 18.701933298)
    assert (excess[0], volatility[0], rate[0], ratio[0]) == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize(("file", "last"), [("uk_1998_2022", "2022"), ("uk_ragged", "2026-02")])
def test_uk_housing_with_defaults(file, last):
    _, result = run(file_data(f"revenue/{file}.csv"), starts=8)
    chances = turbulence(result)
    assert result.fit.converged
    assert result.probabilities.periods[-1].startswith(last)
    assert chances["2020-04"] > 0.9 > 0.1 > chances["2014-06"]
    assert result.inputs[0].seasonal == "robust"


@pytest.mark.slow
def test_units_and_threads_change_nothing():
    _, first = run(MARKET, starts=8)
    with one_thread():
        assert run(MARKET, starts=8)[1] == first
    _, rescaled = run(changed(LOANS, lambda values: 1e6 * values), starts=8)
    assert_allclose(rescaled.indicator.smoothed, first.indicator.smoothed, atol=1e-3)

    unlogged = [{"name": name, "transform": "none"} for name in MARKET]
    small, large = (
        run(changed(LOANS, lambda values, by=by: by * values), series=unlogged, starts=8)[1]
        for by in (1e-6, 1e6)
    )
    assert_allclose(small.probabilities.filtered, large.probabilities.filtered, atol=1e-4)
    assert_allclose(small.indicator.index, large.indicator.index, rtol=1e-4)


@pytest.mark.slow
def test_the_first_series_gives_the_sign():
    _, first = run(MARKET, starts=8)
    _, second = run({LISTINGS: MARKET[LISTINGS], **MARKET}, starts=8)
    loading = next(row.estimate for row in first.estimates if (row.name, row.input) == ("beta0", LISTINGS))
    assert loading == pytest.approx(-0.6, abs=0.1)
    assert_allclose(second.indicator.filtered, loading * np.array(first.indicator.filtered), atol=1e-3)


@pytest.mark.slow
def test_made_series_equal_the_runs_and_ignore_later_data():
    request, result = run(MARKET, end="2015-06", starts=4, own_lags=2, loading_lags=1, lagging=[LOANS])
    made = INDICATOR.make(
        request, {name: replace(each, values=each.values[:"2015-06"]) for name, each in MARKET.items()}
    )
    assert made["filtered"].values.tolist() == result.indicator.filtered
    assert made["smoothed"].values.tolist() == result.indicator.smoothed
    assert made["index"].values.tolist() == [100, *result.indicator.index]
    loans = MARKET[LOANS].values
    assert result.indicator.index[-1] == pytest.approx(100 * loans["2015-06"] / loans.iloc[0])
    assert made["probability"].values.tolist() == [row[1] for row in result.probabilities.filtered]
    assert all(each.simulated and str(each.periods[-1]) == "2015-06" for each in made.values())
    assert [row.input for row in result.estimates if row.name == "beta1"] == [LOANS]


@pytest.mark.parametrize("seed", range(6))
def test_short_unrelated_series_give_a_finite_result(seed):
    rng = np.random.default_rng(seed)
    periods = pd.period_range("2000-01", periods=40, freq="MQ"[seed % 2])
    walks = np.exp(0.05 * rng.standard_t(2, (2 + seed, 40)).cumsum(axis=1))
    data = {f"s{i}": Series(f"s{i}", pd.Series(walk, periods)) for i, walk in enumerate(walks)}
    series = [{"name": name, "seasonal": ["auto", "dummies", "robust"][seed % 3]} for name in data]
    options = {
        "factor_lags": seed % 3,
        "own_lags": seed // 2,
        "switching_variance": seed != 1,
        "centre": seed != 2,
    }
    _, result = run(data, series=series, levels=["s0"] * (seed == 3), starts=2, **options)
    assert INDICATOR.result.model_validate_json(result.model_dump_json()) == result
    assert_allclose(np.sum(result.probabilities.smoothed, axis=1), 1)


@pytest.mark.parametrize(
    ("data", "fields", "code"),
    [
        ({LOANS: MARKET[LOANS]}, {}, "too_few_series"),
        (MARKET, {"start": "2022-06"}, "too_few_periods"),
        (MARKET, {"end": "2030-01"}, "outside_data"),
        (MARKET, {"levels": ["other"]}, "bad_model"),
        (MARKET, {"preset": "financial"}, "bad_unit"),
        (MARKET, {**US, "series": US["series"][:3]}, "wrong_series_count"),
        (changed(LOANS, lambda values: values.drop(values.index[50])), {}, "gap"),
        (changed(LOANS, lambda values: values - 1000), {}, "not_positive"),
        (changed(LOANS, lambda values: 0 * values + 1), {}, "constant_series"),
        (changed(LOANS, lambda _: 2 * MARKET[LISTINGS].values), {}, "duplicate_series"),
    ],
)
def test_refusals(data, fields, code):
    with pytest.raises(InputError) as refusal:
        INDICATOR.resolve(asked(data, **fields), data)
    assert refusal.value.code == code
