"""The Markov models against statsmodels, closed forms and known truth."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit, logit
from statsmodels.tools.numdiff import approx_hess
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

from benchmarks.support.equilibrium_systems import CASES
from dutycast.analyses.equilibrium.fits import markov_fits
from dutycast.engine.equilibrium.equations import autoregression, lag_weights
from dutycast.engine.equilibrium.experiments import calibrated_system, paper_system
from dutycast.engine.equilibrium.long_run import fully_modified
from dutycast.engine.equilibrium.models import coefficients_of, half_life, stationarity_radius
from dutycast.engine.equilibrium.speed_test import bootstrap_statistic, speed_test
from dutycast.engine.equilibrium.unit_root import uncertainty
from dutycast.engine.threads import one_thread
from tests.engine.equilibrium.samples import shiller_equations
from tests.reference import reference_results


def fits_of(equation, moving=False):
    return markov_fits("autoregression", equation, moving, np.random.default_rng(0))


def simulated_errors(periods, seed):
    return paper_system(periods, 0.3, 1.0, 0.95, 0.9).simulate(1, np.random.default_rng(seed)) @ [1.0, -2.0]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ar", "ecm"])
def test_the_free_model_reaches_the_higher_peak_of_table_9(name):
    expected = reference_results("psaradakis_shiller")["computed"]["switching"][name]["higher_local_max"]
    fit = fits_of(shiller_equations()[name])[False]
    errors, order = uncertainty(fit, unit_root=False), "01" if name == "ar" else "10"
    assert fit.loglik == pytest.approx(expected["loglik"], abs=1e-6)
    for regime, label in enumerate(order):
        slope = coefficients_of(fit)[regime, 1] + (name == "ar")
        assert slope == pytest.approx(expected["params"][f"slope{label}"], abs=1e-4)
        wanted = [
            expected["se"][key] for key in (f"mu{label}", f"slope{label}", f"sigma{label}", f"p{label * 2}")
        ]
        found = [*errors.coefficients[regime], errors.deviations[regime], errors.stay[regime]]
        np.testing.assert_allclose(found, wanted, rtol=1e-3)


def test_the_unit_root_fit_is_a_peak_of_statsmodels_likelihood():
    equation = autoregression(simulated_errors(200, 1), 1)
    fit = fits_of(equation)[True]
    theirs = MarkovRegression(
        equation.explained[0], 2, exog=equation.regressors[0, :, 1], switching_variance=True
    )

    def loglik(point):
        return theirs.loglike(np.array([point[0], 1 - point[1], *point[2:5], 0.0, *point[5:] ** 2]))

    coefficients, errors = coefficients_of(fit), uncertainty(fit, unit_root=True)
    deviations = np.sqrt(fit.parameters.covariance.ravel())
    point = np.array(
        [*fit.parameters.transition.diagonal(), *coefficients[:, 0], coefficients[0, 1], *deviations]
    )
    assert (coefficients[1, 1], fit.free_parameters) == (0.0, 7)
    assert loglik(point) == pytest.approx(fit.loglik)
    start = np.array([*logit(point[:2]), *point[2:]])
    assert -minimize(lambda x: -loglik(np.array([*expit(x[:2]), *x[2:]])), start).fun < fit.loglik + 1e-5
    found = [*errors.stay, *errors.coefficients[:, 0], errors.coefficients[0, 1], *errors.deviations]
    np.testing.assert_allclose(
        found, np.sqrt(np.linalg.inv(-approx_hess(point, loglik)).diagonal()), rtol=2e-3
    )


@pytest.mark.slow
def test_transitions_that_follow_the_error_are_recovered():
    rng, errors, regime = np.random.default_rng(2), np.zeros(1500), 0
    staying = np.array([[2.0, 0.6], [3.5, -0.4]])
    for t in range(1, len(errors)):
        regime ^= int(rng.random() > expit(staying[regime] @ [1.0, errors[t - 1]]))
        errors[t] = rng.normal(errors[t - 1] + 0.6, 0.5) if regime else rng.normal(0.2 * errors[t - 1], 1.0)
    for unit_root, fit in fits_of(autoregression(errors[None], 1), moving=True).items():
        found, spread = -fit.parameters.transition_logits[[0, 1], [1, 0]], uncertainty(fit, unit_root).logits
        assert (np.abs(found - staying) < 3 * spread).all()
        assert spread[:, 1].max() < 0.2


def test_the_form_in_changes_is_the_autoregression_in_levels():
    errors = simulated_errors(100, 3)
    equation = autoregression(errors, 3)
    changes = np.linalg.lstsq(equation.regressors[0], equation.explained[0])[0]
    past = np.column_stack([np.ones(97), *(errors[0, 3 - lag : -lag] for lag in (1, 2, 3))])
    np.testing.assert_allclose(lag_weights(changes[None])[0], np.linalg.lstsq(past, errors[0, 3:])[0][1:])


def test_stationarity_agrees_with_the_papers_equation_7():
    for phi0, phi1, p00, p11 in np.random.default_rng(4).uniform(0, [1.2, 1.5, 1, 1], (200, 4)):
        trace, determinant = p00 * phi0**2 + p11 * phi1**2, (p00 + p11 - 1) * (phi0 * phi1) ** 2
        transition = np.array([[p00, 1 - p00], [1 - p11, p11]])
        radius = stationarity_radius(np.array([[phi0], [phi1]]), transition)
        assert (radius < 1) == (trace - determinant < 1 and abs(determinant) < 1)
        assert stationarity_radius(np.array([[phi0, 0], [phi1, 0]]), transition) == pytest.approx(radius)


def test_half_lives():
    for root in (0.1, 0.5, 0.9, -0.8):
        assert half_life(np.array([root])) == pytest.approx(np.log(0.5) / np.log(abs(root)))
    # A standing gap of 1 becomes 0.7, 0.58 and then 0.442.
    assert half_life(np.array([0.4, 0.3])) == pytest.approx(2 + np.log(0.58 / 0.5) / np.log(0.58 / 0.442))
    assert half_life(np.array([1.0])) is half_life(np.array([0.4, 0.6])) is None


@pytest.mark.parametrize("beta", [0.0, -3.0])
def test_the_papers_system_obeys_its_equations(beta):
    levels = paper_system(400, 0.7, 0.7, 0.9, 0.9, beta, rho=-0.5).simulate(50, np.random.default_rng(5))
    errors, walk = levels @ [1.0, -2.0], levels @ [1.0, beta]
    shocks = [(errors[:, 1:] - 0.7 * errors[:, :-1]).ravel(), np.diff(walk).ravel()]
    np.testing.assert_allclose(np.cov(shocks), [[1, -0.5], [-0.5, 1]], atol=0.03)


@pytest.mark.slow
def test_calibration_recovers_the_system():
    rng, truth = np.random.default_rng(6), paper_system(3000, 0.3, 1.0, 0.95, 0.9, beta=-3.0)
    levels = truth.simulate(1, rng)
    errors = fully_modified(levels, "constant").errors
    found = calibrated_system(levels[0], errors[0], fits_of(autoregression(errors, 1))[True])
    np.testing.assert_allclose(found.coefficients[:, 1], [0.3, 1.0], atol=0.06)
    np.testing.assert_allclose(found.stay, truth.stay, atol=0.04)
    np.testing.assert_allclose(found.loadings, truth.loadings, rtol=0.1)
    np.testing.assert_allclose(found.mixing @ found.mixing.T, truth.mixing @ truth.mixing.T, rtol=0.1)


@pytest.mark.slow
def test_switching_volatility_alone_seldom_passes_for_a_switching_speed():
    rng = np.random.default_rng(7)
    errors = CASES["One speed, switching volatility"][1](150, 120, rng) @ [1.0, -1.0]
    with one_thread():
        tests = [speed_test(one, 1, rng) for one in errors]
        critical = np.quantile([bootstrap_statistic(test, 1, rng) for test in tests], 0.95)
    assert 0 < np.mean([test.statistic > critical for test in tests]) < 0.12


def test_a_few_outliers_seldom_pass_for_a_switching_speed():
    rng = np.random.default_rng(8)
    errors = CASES["One speed, rare outliers"][1](80, 200, rng) @ [1.0, -1.0]
    with one_thread():
        assert max(speed_test(one, 1, rng).statistic for one in errors) < 20
