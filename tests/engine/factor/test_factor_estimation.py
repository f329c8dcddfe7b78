"""The search and its standard errors."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks.support.factor import TABLE_1
from dutycast.engine.factor.estimation import estimate_factor
from dutycast.engine.factor.inference import infer_factor
from dutycast.engine.factor.model import FactorParameters, FactorSpec, simulate_factor
from dutycast.engine.factor.precision import standard_errors
from dutycast.engine.factor.preferences import Preferences
from tests.engine.factor.cases import KIM_NELSON, kim_nelson_case, kim_nelson_growth
from tests.reference import reference_table

pytestmark = pytest.mark.slow

PAPER = FactorSpec((0, 0, 0, 0))


def flat(found):
    parts = found.intercept, found.variance, found.staying, found.factor_ar, found.loadings[1:], found.own_ar
    return np.concatenate([*(part.ravel() for part in parts), found.own_variance])


def test_kim_and_nelsons_optimum_is_reached_under_their_restrictions():
    case, published = kim_nelson_case("B_optimised")
    spec, values = replace(KIM_NELSON, real_roots=True), kim_nelson_growth()
    fit = estimate_factor(
        spec, values, np.random.default_rng(0), preferences=Preferences(lasting_regimes=True)
    )
    # Their objective leaves out the first month, so its peak is slightly elsewhere.
    assert 0 <= fit.loglik - case["independent_loglik_all_432"] < 0.05
    assert_allclose(fit.parameters.staying, published.staying, atol=0.005)
    assert_allclose(fit.parameters.loadings, published.loadings / published.loadings[0, 0], atol=0.01)
    recession = reference_table("reference/kim_nelson_msdfm/probabilities.csv")[
        "kimfilter_filtered_recession_B"
    ]
    assert_allclose(infer_factor(spec, values, fit.parameters).filtered[:, 1], recession, atol=0.02)


def test_without_their_restrictions_the_peak_is_higher():
    fit = estimate_factor(KIM_NELSON, kim_nelson_growth(), np.random.default_rng(0))
    assert fit.converged
    assert fit.loglik > kim_nelson_case("B_optimised")[0]["independent_loglik_all_432"] + 12


def test_the_papers_process_is_recovered_within_its_standard_errors():
    values, factor, _ = simulate_factor(TABLE_1, 2000, np.random.default_rng(0))
    fit = estimate_factor(PAPER, values, np.random.default_rng(0), starts=8)
    errors, misses = standard_errors(fit, flat), flat(fit.parameters) - flat(TABLE_1)
    assert (fit.converged, len(errors), PAPER.parameter_count) == (True, 18, 18)
    assert fit.parameters.variance[0] < 0.01
    assert (np.abs(np.delete(misses / errors, 2)) < 3).all()
    assert np.corrcoef(infer_factor(PAPER, values, fit.parameters).smoothed_factor, factor)[0, 1] > 0.9


def test_standard_errors_match_the_curvature_in_the_reported_parameters():
    from statsmodels.tools.numdiff import approx_hess

    truth = replace(TABLE_1, variance=np.array([0.2, 2.0]))
    values = simulate_factor(truth, 400, np.random.default_rng(0))[0]
    fit = estimate_factor(PAPER, values, np.random.default_rng(0), starts=8)
    best = flat(fit.parameters)

    def loglik(ratios):
        *head, loadings, own_ar, variances = np.split(ratios * best, [2, 4, 6, 7, 10, 14])
        parameters = FactorParameters(*head, np.r_[1, loadings][:, None], own_ar[:, None], variances)
        return infer_factor(PAPER, values, parameters).densities.sum()

    covariance = np.linalg.inv(-approx_hess(np.ones(18), loglik, 1e-3))
    assert standard_errors(fit, flat) == pytest.approx(
        np.abs(best) * np.sqrt(covariance.diagonal()), rel=0.01
    )
