"""The filter, smoother and gradient, against a published program, statsmodels and brute force."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from benchmarks.support.factor import TABLE_1, statsmodels_filter
from dutycast.engine.factor.inference import infer_factor
from dutycast.engine.factor.likelihood import Likelihood
from dutycast.engine.factor.model import FactorSpec, simulate_factor
from dutycast.engine.factor.points import Layout
from dutycast.engine.factor.residuals import check_residuals
from tests.engine.factor.cases import KIM_NELSON, kim_nelson_case, kim_nelson_growth
from tests.reference import reference_table

PAPER = FactorSpec((0, 0, 0, 0))
SPECS = [
    FactorSpec((0, 0)),
    FactorSpec((0, 0, 0), 0, 0),
    FactorSpec((1, 0, 2), 2, 3),
    FactorSpec((0, 1), 4, 1),
    FactorSpec((0, 1), 3, 3, real_roots=True),
]


def random_case(spec):
    """A point, its parameters, and data from them with ragged edges."""
    rng, layout = np.random.default_rng(1), Layout(spec)
    point = (
        rng.uniform(0.2, 0.7, len(layout.free)) * rng.choice([-1, 1], len(layout.free))
    ) @ layout.embedding
    values = simulate_factor(layout.parameters(point, np.ones(len(spec.loading_lags))), 60, rng)[0]
    values[:7, 0] = values[-3:, 1] = values[-1] = np.nan
    return point, layout.parameters(point, np.nanstd(values, axis=0)), values


@pytest.mark.parametrize("name", ["A_program_start_values", "B_optimised"])
def test_kim_and_nelsons_likelihood_probabilities_and_factor(name):
    case, parameters = kim_nelson_case(name)
    found = infer_factor(KIM_NELSON, kim_nelson_growth(), parameters)
    published = reference_table("reference/kim_nelson_msdfm/probabilities.csv")
    assert found.densities.sum() == pytest.approx(case["kimfilter_1_1_0_loglik_all_432"], abs=1e-6)
    assert found.densities[1:].sum() == pytest.approx(case["gauss_loglik_obs_2_to_432"], abs=0.05)
    assert_allclose(found.filtered[:, 1], published[f"kimfilter_filtered_recession_{name[0]}"], atol=1e-8)
    assert_allclose(found.filtered_factor, published[f"kimfilter_factor_{name[0]}"], atol=1e-8)
    if name[0] == "A":
        assert_allclose(found.filtered[:, 1], published["gauss_filtered_recession_A"], atol=1e-3)
        assert_allclose(found.smoothed[:, 1], published["gauss_smoothed_recession_A"], atol=1e-3)


@pytest.mark.parametrize("spec", SPECS)
def test_identical_regimes_give_statsmodels_kalman_filter(spec):
    _, parameters, values = random_case(spec)
    parameters = replace(
        parameters, intercept=parameters.intercept[[0, 0]], variance=parameters.variance[[0, 0]]
    )
    found, peer = infer_factor(spec, values, parameters), statsmodels_filter(values, parameters).smooth()
    variances = np.where(np.isfinite(values), np.diagonal(peer.forecasts_error_cov), np.nan)
    for ours, theirs in [
        (found.densities, peer.llf_obs),
        (found.filtered_factor, peer.filtered_state[0]),
        (found.smoothed_factor, peer.smoothed_state[0]),
        (found.predicted_factor, peer.predicted_state[0]),
        (found.predicted_variance, peer.predicted_state_cov[0, 0]),
        (found.conditional_variance, variances),
        (found.residuals, peer.forecasts_error.T / np.sqrt(variances)),
    ]:
        assert_allclose(ours, theirs, atol=1e-7)


@pytest.mark.parametrize("spec", SPECS)
def test_the_gradient_matches_differences_of_the_likelihood(spec):
    point, parameters, values = random_case(spec)
    likelihood = Likelihood(spec, values)
    slopes = [
        (likelihood.loglik(point + step) - likelihood.loglik(point - step)) / 2e-6
        for step in 1e-6 * np.eye(len(point))
    ]
    assert_allclose(likelihood.with_gradient(point)[1], slopes, rtol=1e-6, atol=1e-6)
    # The kernels and the reported parameters read a point alike.
    assert_allclose(likelihood.chances[1:], infer_factor(spec, values, parameters).filtered, atol=1e-9)


def every_path(values, parameters):
    """Exact smoothed probabilities and factor, for a factor with no autoregression."""
    periods, loadings = len(values), parameters.loadings[:, 0]
    share = (1 - parameters.staying[::-1]) / (2 - parameters.staying.sum())
    weights, paths, factors = [], list(itertools.product((0, 1), repeat=periods)), []
    lags = np.abs(np.subtract.outer(range(periods), range(periods)))
    noise = sum(
        np.kron(variance * slope**lags / (1 - slope**2), np.diag(np.eye(len(loadings))[i]))
        for i, (variance, (slope,)) in enumerate(zip(parameters.own_variance, parameters.own_ar, strict=True))
    )
    design = np.kron(np.eye(periods), loadings[:, None])
    for path in map(np.array, paths):
        mean, prior = parameters.intercept[path], np.diag(parameters.variance[path])
        covariance, errors = design @ prior @ design.T + noise, values.ravel() - design @ mean
        chance = share[path[0]] * parameters.transition[path[:-1], path[1:]].prod()
        weights.append(chance * stats.multivariate_normal(cov=covariance).pdf(errors))
        factors.append(mean + prior @ design.T @ np.linalg.solve(covariance, errors))
    weights = np.array(weights)
    return np.log(weights.sum()), weights @ paths / weights.sum(), weights @ factors / weights.sum()


def short_case(own_ar):
    """Seven months around a switch, with no variance in the calm regime."""
    parameters = replace(TABLE_1, factor_ar=np.zeros(1), own_ar=own_ar, variance=np.array([0, 1.15]))
    values, _, regimes = simulate_factor(parameters, 200, np.random.default_rng(0))
    values = values[np.flatnonzero(np.diff(regimes) > 0)[1] - 2 :][:7]
    return infer_factor(PAPER, values, parameters), *every_path(values, parameters)


def test_without_autoregressions_the_smoother_is_exact():
    found, loglik, chances, factor = short_case(0 * TABLE_1.own_ar)
    assert found.densities.sum() == pytest.approx(loglik, abs=1e-9)
    assert_allclose(found.smoothed[:, 1], chances, atol=1e-9)
    assert_allclose(found.smoothed_factor, factor, atol=1e-9)


def test_with_them_kims_approximation_still_improves_on_the_filter():
    found, loglik, chances, factor = short_case(TABLE_1.own_ar)
    assert found.densities.sum() == pytest.approx(loglik, abs=0.1)
    assert np.abs(found.smoothed[:, 1] - chances).sum() < np.abs(found.filtered[:, 1] - chances).sum()
    assert np.abs(found.smoothed_factor - factor).sum() < np.abs(found.filtered_factor - factor).sum()


def test_on_the_papers_process_smoothing_helps_and_residuals_are_standard_normal():
    values, factor, _ = simulate_factor(TABLE_1, 4000, np.random.default_rng(0))
    found = infer_factor(PAPER, values, TABLE_1)
    estimates = found.smoothed_factor, found.filtered_factor, found.predicted_factor[:-1]
    smoothed, filtered, predicted = (np.mean((each - factor) ** 2) for each in estimates)
    assert smoothed < filtered < predicted
    assert found.predicted_variance.mean() == pytest.approx(predicted, rel=0.15)
    assert all(stats.kstest(column, "norm").pvalue > 0.01 for column in found.residuals.T)


def test_residual_checks_match_scipy_and_statsmodels():
    from statsmodels.stats.diagnostic import acorr_ljungbox

    residuals = np.random.default_rng(0).standard_t(6, 296)
    found = check_residuals(residuals)
    assert round(found.ks_critical, 3) == 0.079  # as under the paper's Table 2
    assert found.ks == pytest.approx(stats.kstest(residuals, "norm").statistic)
    assert found.recursive_t_p == pytest.approx(stats.ttest_1samp(residuals, 0).pvalue)
    peers = [acorr_ljungbox(each, [26])["lb_pvalue"].item() for each in (residuals, residuals**2)]
    assert [found.portmanteau_p, found.arch_p] == pytest.approx(peers)
