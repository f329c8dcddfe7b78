"""Switching models against the output of EViews and Stata."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dutycast.engine.switching.estimation import estimate, reorder
from dutycast.engine.switching.likelihood import evaluate
from tests.engine.published import CASES, published_case
from tests.reference import reference_table

SINGLE_PEAKED = ["hamilton_ar4", "const", "const_lag", "taylor_2_regimes"]


@pytest.mark.parametrize("name", CASES)
def test_likelihood_at_the_published_parameters(name):
    spec, sample, parameters, expected = published_case(name)
    fit = evaluate(spec, sample, parameters)
    assert fit.nobs == expected["nobs"]
    assert fit.loglik == pytest.approx(expected["statsmodels_loglik_at_these_params"], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "file", "column", "kind", "regime"),
    [
        ("hamilton_ar4", "hamilton_gnp/probabilities.csv", "ar4_filtered_regime1", "filtered", 1),
        ("hamilton_ar4", "hamilton_gnp/probabilities.csv", "ar4_smoothed_regime1", "smoothed", 1),
        ("ar1_switching", "hamilton_gnp/probabilities.csv", "ar1_filtered_regime0", "filtered", 0),
        ("ar1_switching", "hamilton_gnp/probabilities.csv", "ar1_smoothed_regime0", "smoothed", 0),
        ("ar2_switching", "hamilton_gnp/probabilities.csv", "ar2_smoothed_regime0", "smoothed", 0),
        ("const", "stata_mswitch/stata_predictions.csv", "const_p1", "predicted", 0),
        ("const", "stata_mswitch/stata_predictions.csv", "const_f1", "filtered", 0),
        ("const", "stata_mswitch/stata_predictions.csv", "const_sm2", "smoothed", 1),
    ],
)
def test_probabilities_at_the_published_parameters(name, file, column, kind, regime):
    fit = evaluate(*published_case(name)[:3])
    assert_allclose(
        getattr(fit, kind)[:, regime], reference_table(f"reference/{file}")[column].dropna(), atol=1e-5
    )


@pytest.mark.parametrize("name", CASES)
def test_the_search_reaches_at_least_the_published_likelihood(name):
    spec, sample, _, expected = published_case(name)
    assert estimate(spec, sample, np.random.default_rng(0)).loglik > expected["loglik"] - 1e-4


@pytest.mark.parametrize("name", SINGLE_PEAKED)
def test_the_search_finds_the_published_optimum(name):
    spec, sample, parameters, _ = published_case(name)
    found = estimate(spec, sample, np.random.default_rng(0)).parameters
    ranks = np.argsort(np.argsort(parameters.coefficients.intercept[:, 0]))
    found = reorder(spec, found, np.argsort(found.coefficients.intercept[:, 0])[ranks])
    assert_allclose(found.transition, parameters.transition, atol=1e-4)
    assert_allclose(found.covariance, parameters.covariance, atol=1e-4)
    for block in ("intercept", "lags", "exogenous"):
        assert_allclose(
            getattr(found.coefficients, block), getattr(parameters.coefficients, block), atol=1e-4
        )
