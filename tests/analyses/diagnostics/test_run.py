"""Diagnostics against arch, scipy, statsmodels and known truth."""

import json

import numpy as np
import pytest
from arch.unitroot import ADF
from arch.univariate import ARX
from scipy import stats
from statsmodels.tsa.stattools import adfuller
from statsmodels.tsa.vector_ar.vecm import coint_johansen

from dutycast.analyses.diagnostics import DIAGNOSTICS
from dutycast.analyses.forecast import FORECAST
from dutycast.errors import InputError
from tests.analyses.markets import Progress, codes, market, series
from tests.reference import reference_table


def diagnose(data, **fields):
    request = DIAGNOSTICS.resolve(DIAGNOSTICS.request(**fields).with_columns(list(data)), data)
    assert DIAGNOSTICS.resolve(request, data) == request
    result = DIAGNOSTICS.run(request, data, Progress())
    stored = DIAGNOSTICS.result.model_validate_json(result.model_dump_json())
    view = DIAGNOSTICS.view(request, stored)
    json.dumps(view.model_dump(), allow_nan=False)
    (action,) = view.sections[0].blocks[-1].actions
    return stored, FORECAST.resolve(FORECAST.request(**action.request), data)


def named(levels, freq="M", start="2000-01"):
    return {
        f"x{index}": series(f"x{index}", np.exp(column), start, freq) for index, column in enumerate(levels.T)
    }


def shocks(periods, count):
    return np.random.default_rng(4).normal(0.003, 0.02, (periods, count))


@pytest.fixture(scope="module")
def diagnosed():
    return diagnose(market(444), fiscal_year_start=4, currency="£")


@pytest.mark.slow
def test_table_1_matches_arch_and_scipy(diagnosed):
    for one in diagnosed[0].series:
        for values, found in ((np.array(one.adjusted), one.levels), (np.diff(one.adjusted), one.differences)):
            moments = values.mean(), stats.tstd(values), stats.skew(values), stats.kurtosis(values) + 3
            assert (found.mean, found.standard_deviation, found.skewness, found.kurtosis) == pytest.approx(
                moments
            )
            for test, trend in ((found.adf, "c"), (found.adf_no_constant, "n")):
                peer = ADF(values, trend=trend, max_lags=12, method="bic")
                assert (test.statistic, test.lags) == pytest.approx((peer.stat, peer.lags))
                # arch simulated its own p-values, where statsmodels has MacKinnon's.
                expected = adfuller(
                    values, maxlag=12, regression=trend, autolag="BIC", result_object=True
                ).pvalue
                assert test.p_value == pytest.approx(expected, rel=1e-9, abs=0)
            peer = ARX(values, lags=1, rescale=False).fit(disp="off").arch_lm_test(3)
            # arch multiplies R² by all of the residuals, and Engle by the three fewer in its regression.
            expected = peer.stat * (len(values) - 4) / (len(values) - 1)
            assert (found.arch.statistic, found.arch.p_value) == pytest.approx(
                (expected, stats.chi2.sf(expected, 3))
            )
            assert found.arch.critical_value == pytest.approx(7.815, abs=5e-4)


def test_table_2_matches_statsmodels(diagnosed):
    result, _ = diagnosed
    levels = np.column_stack([one.adjusted for one in result.series])
    assert [test.lags for test in result.rank_by_lags] == list(range(13))
    for test in result.rank_by_lags[1:]:
        peer = coint_johansen(levels, 0, test.lags)
        assert [row.trace.statistic for row in test.hypotheses] == pytest.approx(peer.lr1)
        assert [row.max_eigen.statistic for row in test.hypotheses] == pytest.approx(peer.lr2)


def test_the_true_model_is_suggested_with_the_users_settings(diagnosed):
    _, forecast = diagnosed
    assert (forecast.model.name, forecast.model.rank) == ("MS-VECM(1)", 1)
    assert (forecast.fiscal_year_start, forecast.currency) == (4, "£")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "wanders", "name"),
    [(1, True, "dAR(0)"), (1, False, "VAR(1)"), (2, True, "dVAR(0)"), (2, False, "VAR(1)")],
)
def test_linear_data_get_a_linear_model(count, wanders, name):
    levels = shocks(200, count)
    result, forecast = diagnose(named(levels.cumsum(axis=0) if wanders else levels))
    assert forecast.model.name == name
    assert [one.integration for one in result.series] == [int(wanders)] * count


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "dummies"])
def test_finds_the_high_season_and_the_outliers(method):
    levels = shocks(151, 1).cumsum(axis=0)
    levels[7::12] += 0.3
    levels[50] += 0.2
    levels[100:] -= 0.25
    result, _ = diagnose(named(levels, start="2000-03"), series=[{"name": "x0", "seasonal": method}])
    found = result.series[0].seasonality
    assert np.argmax(found.factors) == 9
    assert found.p_value < 0.01 < found.remaining_p_value
    assert {(one.period, one.reversed) for one in result.outliers} == {("2004-05", True), ("2008-07", False)}


def test_an_event_removes_its_outlier_and_reaches_the_forecast():
    levels = shocks(120, 2).cumsum(axis=0)
    levels[50] += 0.3
    result, forecast = diagnose(named(levels), events=[{"period": "2004-03"}])
    assert result.outliers == []
    assert forecast.events[0].period == "2004-03"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("periods", "count", "freq"), [(16, 1, "Q"), (17, 3, "M"), (38, 10, "Q"), (110, 10, "M")]
)
def test_short_and_wide_samples(periods, count, freq):
    result, _ = diagnose(named(shocks(periods, count).cumsum(axis=0), freq))
    assert "short_sample" in codes(result.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["none", "restricted_constant", "restricted_trend", "unrestricted_trend"])
def test_every_case_suggests_a_model_that_can_run(case):
    for levels, family in ((shocks(80, 2).cumsum(axis=0), "dVAR"), (shocks(80, 2), "VAR")):
        _, forecast = diagnose(named(levels), deterministic=case, lags=0)
        assert forecast.model.family == family


def test_too_short_a_sample_is_refused():
    with pytest.raises(InputError, match="at least 16 months"):
        diagnose(named(shocks(15, 1)))


@pytest.mark.slow
def test_full_rank_is_not_believed_of_series_that_wander():
    table = reference_table("revenue/uk_1998_2022.csv")
    result, forecast = diagnose(named(np.log(table.to_numpy()), start="1998-01"))
    test = result.selection.rank_test
    assert (test.trace_rank, {one.integration for one in result.series}) == (3, {1})
    assert (forecast.model.family, forecast.model.rank) == ("MS-VECM", test.max_eigen_rank)


def test_a_series_that_has_only_just_moved_limits_the_lags():
    levels = np.column_stack([shocks(120, 1).cumsum(axis=0), np.arange(120) >= 116])
    result, _ = diagnose(named(levels))
    assert 0 < len(result.rank_by_lags) < 5
