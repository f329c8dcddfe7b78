"""The cointegration tests against arch, gretl, the paper and their nulls."""

from functools import partial

import numpy as np
import pytest
from arch.unitroot.cointegration import FullyModifiedOLS, engle_granger, phillips_ouliaris
from scipy.signal import lfilter

from benchmarks.support.equilibrium_sizes import cointegration_sizes
from benchmarks.support.equilibrium_systems import CASES
from dutycast.analyses.equilibrium_power.rates import PAPER_CRITICAL_VALUES
from dutycast.engine.cointegration.johansen import johansen
from dutycast.engine.equilibrium import cointegration, long_run
from dutycast.engine.equilibrium.long_run import fully_modified, parzen, prewhitened
from dutycast.engine.spec import Deterministic, Sample
from tests.engine.equilibrium.samples import shiller
from tests.reference import reference_results

LEVELS = CASES["Linear VECM of three series"][1](3, 150, np.random.default_rng(0))
TERMS = [("none", "n"), ("constant", "c"), ("trend", "ct")]


@pytest.mark.slow
@pytest.mark.parametrize(("terms", "trend"), TERMS)
def test_the_residual_tests_match_arch(terms, trend):
    y, x = LEVELS[0, :, 0], LEVELS[0, :, 1:]
    theirs = engle_granger(y, x, trend, lags=2)
    residuals = np.asarray(theirs.resid)[None, :, None]
    assert cointegration.adf(residuals, 3)[0] == pytest.approx(theirs.stat)
    # arch's weights end one lag after its bandwidth, and it scales by T where the regression has T - 1 rows.
    alpha, t = cointegration.phillips(residuals, partial(parzen, bandwidth=np.array([7.0])))[0]
    arch = partial(phillips_ouliaris, y, x, trend, kernel="parzen", bandwidth=6)
    assert alpha * 150 / 149 == pytest.approx(arch(test_type="Za").stat)
    assert t * np.sqrt(150 / 149) == pytest.approx(arch(test_type="Zt").stat)


@pytest.mark.slow
@pytest.mark.parametrize(("terms", "trend"), TERMS)
def test_fully_modified_least_squares_matches_arch(terms, trend):
    model = FullyModifiedOLS(LEVELS[1, :, 0], LEVELS[1, :, 1:], trend, x_trend=None if trend == "n" else "ct")
    theirs, ours = model.fit("parzen", 6, diff=True), fully_modified(LEVELS, terms, bandwidth=7.0)
    np.testing.assert_allclose(ours.errors[1], theirs.resid, atol=1e-8)
    np.testing.assert_allclose(ours.standard_errors[1, :2], theirs.std_errors[:2])


def test_prewhitening_recovers_known_long_run_covariances(monkeypatch):
    # The plug-in rule sees only first autocorrelations, which prewhitening removes, and this is about the rest.
    monkeypatch.setattr(long_run, "_plug_in_bandwidth", lambda values: np.array([40.0]))
    shocks = np.random.default_rng(1).standard_normal((2, 200_000))
    first = lfilter([1.0, 0.4], [1.0, -0.6], shocks[0])
    values = np.column_stack([first[1:], 0.8 * first[:-1] + shocks[1, 1:]])
    # The ARMA(1, 1)'s variance, its first autocovariance, and the sum of all its autocovariances.
    variance, first_lag, later = 2.5625, 1.9375, 1.9375 / 0.4
    one_sided = [[later, 0.8 * (later - first_lag)], [0.8 * (later + variance), 0.64 * later]]
    found = prewhitened(values[None])
    np.testing.assert_allclose(found.one_sided[0], one_sided, rtol=0.04)
    np.testing.assert_allclose(
        found.total[0], 3.5**2 * np.outer([1, 0.8], [1, 0.8]) + np.diag([0, 1]), rtol=0.04
    )


def test_johansen_matches_the_forecasts_own():
    for terms, case in zip(("none", "constant", "trend"), list(Deterministic)[::2], strict=True):
        theirs = johansen(Sample(LEVELS[2]), 2, case)
        ours = cointegration.johansen(LEVELS, terms, 3)[2]
        np.testing.assert_allclose(ours, [theirs.trace[0], theirs.max_eigen[0]])


def test_the_papers_table_6():
    expected, levels = reference_results("psaradakis_shiller"), shiller()
    paper, computed = expected["published"]["table6"], expected["computed"]["cointegration_1900_1992"]
    found = cointegration.cointegration_tests(levels, "trend").statistics[0]
    np.testing.assert_allclose(found[:4], [paper[key] for key in ("ADF", "Z_alpha", "Z_t", "SW")], rtol=0.005)
    for order in (1, 2):
        gretl = computed["gretl_2022c_unrestricted_constant_and_trend"][f"var_order_{order}"]
        np.testing.assert_allclose(cointegration.johansen(levels, "trend", order)[0], list(gretl.values()))
    slope = computed["independent_numpy_prewhitened"]["fmols_slope_no_constant"]
    assert fully_modified(levels, "none").coefficients[0, 0] == pytest.approx(slope, rel=1e-3)


def test_units_and_company_in_a_batch_change_nothing():
    together = cointegration.cointegration_tests(LEVELS, "constant").statistics
    alone = cointegration.cointegration_tests(LEVELS[1:2] * [1e9, 1e-4, 3.0] + 5, "constant").statistics
    np.testing.assert_allclose(alone[0], together[1], rtol=1e-7)


def test_simulated_walks_reject_at_the_published_critical_values():
    null = cointegration.null_statistics(400, np.zeros(2), "constant", 1500, np.random.default_rng(2))
    rates = ((null - PAPER_CRITICAL_VALUES.cointegration) * cointegration.SIGNS > 0).mean(axis=0)
    np.testing.assert_allclose(rates, 0.05, atol=0.02)


def test_each_test_has_its_size():
    for name, size in cointegration_sizes(60, 1500, np.random.default_rng(3)).items():
        assert size == pytest.approx(0.05, abs=0.021), name
