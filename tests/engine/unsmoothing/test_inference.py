from dataclasses import replace

import numpy as np
import pytest

from benchmarks.support.unsmoothing import errors, simulate
from dutycast.engine.unsmoothing.inference import exchanges, moments, standard_errors, steady_state
from dutycast.engine.unsmoothing.linearity import linearity_tests
from dutycast.engine.unsmoothing.model import FAMILIES, Split, fit_given
from dutycast.engine.unsmoothing.search import search


def best(sample, family):
    return min((fit for fit in search(sample, [family]) if fit.family == family), key=lambda fit: fit.sse)


def test_standard_errors_match_statsmodels_on_the_linearised_model():
    from statsmodels.api import OLS
    from statsmodels.tools.numdiff import approx_fprime

    sample, _ = simulate("TAR-TAR", 200, 0)
    fit = best(sample, "TAR-TAR")
    highs = [sample.indicators[split.indicator] > split.threshold for split in fit.splits]
    point = np.concatenate([fit.alpha, fit.gamma, fit.phi])
    slopes = approx_fprime(
        point, lambda p: errors(sample.reported, p[:2], *highs, p[[2, 4, 3, 5]])[0], centered=True
    )
    peer = OLS(fit.errors, slopes).fit(cov_type="HAC", cov_kwds={"maxlags": 4})
    assert peer.params == pytest.approx(0, abs=1e-5)
    assert np.concatenate(standard_errors(sample, fit)) == pytest.approx(peer.bse, rel=1e-4)


def test_an_alpha_on_its_limit_has_no_standard_error():
    sample, _ = simulate("TAR-AR", 1000, 0, alpha_range=(0, 0.8))
    fit = best(sample, "TAR-AR")
    assert fit.alpha[1] == pytest.approx(0.8)
    assert np.isnan(np.concatenate(standard_errors(sample, fit))).tolist() == [False, True, False, False]


def test_independent_regimes_give_the_papers_formulas_even_with_an_explosive_regime():
    gamma, phi, shocks, shares = np.array([[2.22, -4.05], [0.31, 1.77], [4, 9], [0.76, 0.24]])
    found = moments(gamma, phi, shocks, shares, np.array([shares, shares]))
    mean = shares @ gamma / (1 - shares @ phi)
    between = shares.prod() * (gamma[0] - gamma[1] + (phi[0] - phi[1]) * mean) ** 2
    condition = shares @ phi**2
    assert (found.condition, found.mean) == pytest.approx((condition, mean))
    assert found.variance == pytest.approx((shares @ shocks + between) / (1 - condition))
    assert moments(gamma, phi, shocks, shares, np.array([[0.88, 0.12], [0.38, 0.62]])).variance is None


def test_persistent_regimes_match_a_long_simulation():
    rng, transition = np.random.default_rng(0), np.array([[0.9, 0.1], [0.3, 0.7]])
    gamma, phi, shocks = np.array([[2.0, -2], [0.2, 0.8], [1, 4]])
    regime, r = np.zeros(100_000, dtype=int), np.zeros(100_000)
    for _ in range(50):
        regime = (rng.random(len(r)) < transition[regime, 1]).astype(int)
        r = gamma[regime] + phi[regime] * r + np.sqrt(shocks[regime]) * rng.normal(size=len(r))
    found = moments(gamma, phi, shocks, np.array([0.75, 0.25]), transition)
    assert found.mean == pytest.approx(r.mean(), abs=0.04)
    assert found.variance == pytest.approx(r.var(), rel=0.03)


def test_the_steady_state_is_that_of_the_true_returns():
    sample, true = simulate("AR-TAR", 3000, 0)
    state = steady_state(sample, fit_given(sample, "AR-TAR", np.array([[0.7]]), None, Split(1, 0.4)))
    assert state.independent.mean == pytest.approx(true.mean(), abs=0.1)
    assert state.independent.variance == pytest.approx(true.var(), rel=0.06)
    share = 0.343
    assert state.linear_variance == pytest.approx(4 / (1 - (-0.3 * share + 0.3 * (1 - share)) ** 2), rel=0.06)


def test_exchanging_alpha_and_phi_ties_only_without_a_threshold():
    sample, _ = simulate("AR-TAR", 300, 0)
    linear, switching = best(sample, "AR"), best(sample, "AR-TAR")
    (twin,) = exchanges(sample, linear)
    assert (twin.alpha[0], twin.sse) == pytest.approx((linear.phi[0], linear.sse))
    assert exchanges(sample, switching)[0].sse > 1.01 * switching.sse


def p_values(family, seed, families, replications):
    sample, _ = simulate(family, 100, seed)
    sample = replace(sample, indicators=np.vstack([sample.indicators, sample.reported[:-1]]))
    return linearity_tests(sample, best(sample, "AR"), families, 2, replications, np.random.default_rng(seed))


def test_the_bootstrap_finds_a_threshold_and_its_indicator():
    by_returns, _, both = p_values("AR-TAR", 0, FAMILIES, 39)
    assert by_returns.p_value == both.p_value == by_returns.p_values[1,] == 1 / 40
    assert by_returns.p_values[0,] > 0.05
    assert p_values("TAR-AR", 0, ["TAR-AR"], 39)[0].p_value <= 0.05


@pytest.mark.slow
def test_the_bootstraps_p_values_are_uniform_without_a_threshold():
    found = np.array([p_values("AR", seed, ["AR-TAR"], 19)[0].p_value for seed in range(60)])
    assert found.mean() == pytest.approx(0.525, abs=0.11)
    assert (found <= 0.05).sum() <= 8
