"""Priors, Student-t errors, moving transitions and each regime's own beta, against simulated and published truth."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import expit
from scipy.stats import multivariate_t

from dutycast.engine.experiments.table3 import TABLE3, TABLE3_SPEC, simulate_table3
from dutycast.engine.fit import Relations
from dutycast.engine.inference.bootstrap import bootstrap
from dutycast.engine.projection.forecasting import central_path, simulate
from dutycast.engine.projection.process import build_process, forecast_process
from dutycast.engine.spec import Family, Sample, Spec, Transitions
from dutycast.engine.switching.design import build_design
from dutycast.engine.switching.estimation import estimate, reorder
from dutycast.engine.switching.likelihood import evaluate
from dutycast.engine.switching.regimes import regime_growth, stability
from dutycast.engine.switching.transitions import transition_path
from tests.engine.published import as_parameters
from tests.reference import reference_results, reference_table

SAMPLE = Sample(simulate_table3(300, np.random.default_rng(4))[0])


def fitted(spec, sample=SAMPLE):
    return estimate(spec, sample, np.random.default_rng(0))


def simulated(spec, parameters, periods, leading=None):
    before = Sample(np.tile([17.3, 3.1, 8.55], (2, 1)), leading=leading)
    process = build_process(spec, parameters, before, 2, periods - 2, np.array([1.0, 0.0]))
    return Sample(
        np.vstack([before.values, simulate(process, 1, np.random.default_rng(1))[0]]), leading=leading
    )


def test_each_regime_is_a_regression_with_pooled_pseudo_observations():
    fit, pooled = fitted(replace(TABLE3_SPEC, shrinkage=40.0)), fitted(Spec(Family.VECM, 1))
    design = build_design(fit.spec, SAMPLE, fit.parameters.relations)
    for regime, slopes in enumerate(design.layout.join(fit.parameters.coefficients)):
        roots = np.sqrt(fit.smoothed[:, regime, None] + 40 / fit.nobs)
        assert_allclose(
            slopes.T, np.linalg.lstsq(roots * design.regressors, roots * design.explained)[0], atol=1e-4
        )
    heavy = fitted(replace(TABLE3_SPEC, shrinkage=1e7)).parameters
    assert_allclose(heavy.covariance, pooled.parameters.covariance.repeat(2, axis=0), rtol=2e-3)


def test_lag_shrinkage_is_ridge_regression_that_spares_the_first_lag():
    fit, plain = fitted(Spec(Family.DVAR, 3, lag_shrinkage=30.0)), fitted(Spec(Family.DVAR, 3))
    design, variances = (
        build_design(fit.spec, SAMPLE, fit.parameters.relations),
        plain.parameters.covariance[0].diagonal(),
    )
    penalty = 30 * np.diag([0, 0, 0, 0, *variances, *(4 * variances)])
    ridge = np.linalg.solve(
        design.regressors.T @ design.regressors + penalty, design.regressors.T @ design.explained
    )
    assert_allclose(design.layout.join(fit.parameters.coefficients)[0], ridge.T, atol=1e-9)


@pytest.mark.slow
def test_shrinkage_brings_an_overfitted_model_nearer_the_truth():
    truth = np.concatenate([TABLE3.coefficients.lags, np.zeros((2, 2, 3, 3))], axis=1)
    units = np.array([0.15, 0.009, 0.09]) / np.sqrt(TABLE3.covariance[0].diagonal())[:, None]
    errors = np.zeros(2)
    for rng in np.random.default_rng(2).spawn(4):
        sample = Sample(simulate_table3(240, rng)[0])
        for place, spec in enumerate([Spec(lags=3), Spec(lags=3, shrinkage=30.0, lag_shrinkage=30.0)]):
            errors[place] += (
                ((fitted(spec, sample).parameters.coefficients.lags - truth) * units) ** 2
            ).sum()
    assert errors[1] < errors[0] / 3


@pytest.mark.slow
def test_the_persistence_prior_gives_way_to_the_data():
    assert_allclose(
        fitted(replace(TABLE3_SPEC, persistence=1e6)).parameters.transition.diagonal(), 0.9, atol=1e-3
    )
    long = fitted(replace(TABLE3_SPEC, persistence=20.0), simulated(TABLE3_SPEC, TABLE3, 8000))
    assert_allclose(long.parameters.transition, TABLE3.transition, atol=0.03)


def test_students_likelihood_is_scipys():
    fit = fitted(Spec(Family.VECM, 1, student=True))
    factor, degrees = fit.parameters.scale_factors[0], fit.parameters.degrees_of_freedom
    assert fit.loglik == pytest.approx(
        multivariate_t(shape=factor @ factor.T, df=degrees).logpdf(fit.residuals[0]).sum()
    )


@pytest.mark.slow
def test_recovers_the_degrees_of_freedom():
    spec = replace(TABLE3_SPEC, student=True)
    found = fitted(spec, simulated(spec, replace(TABLE3, degrees_of_freedom=5.0), 8000)).parameters
    assert found.degrees_of_freedom == pytest.approx(5, abs=0.5)
    assert_allclose(found.transition, TABLE3.transition, atol=0.03)
    assert_allclose(
        found.covariance.diagonal(axis1=1, axis2=2), TABLE3.covariance.diagonal(axis1=1, axis2=2), rtol=0.12
    )


@pytest.mark.slow
def test_recovers_transitions_that_follow_a_leading_series():
    spec, logits = (
        replace(TABLE3_SPEC, transitions=Transitions.LEADING),
        np.array([[[0, 0], [-2.5, 1.2]], [[-1, -0.8], [0, 0]]]),
    )
    sample = simulated(
        spec, replace(TABLE3, transition_logits=logits), 8000, np.random.default_rng(5).normal(size=(8000, 1))
    )
    fit = fitted(spec, sample)
    assert_allclose(fit.parameters.transition_logits, logits, atol=0.2)
    process = forecast_process(fit, 6)
    paths = simulate(process, 40_000, np.random.default_rng(0))
    assert (np.abs(paths.mean(axis=0) - central_path(process)) < 4 * paths.std(axis=0) / 200).all()


@pytest.mark.slow
def test_recovers_transitions_that_follow_the_equilibrium_error():
    spec = replace(TABLE3_SPEC, transitions=Transitions.EQUILIBRIUM)
    truth = replace(
        TABLE3, transition_logits=np.array([[[0, 0], [-2.5 - 0.8 * 63.3, 0.8]], [[-1, 0], [0, 0]]])
    )
    sample = simulated(spec, truth, 8000)
    found, true = (
        transition_path(spec, sample, each, 2, 8000) for each in (fitted(spec, sample).parameters, truth)
    )
    assert true[:, 0, 1].std() > 0.08
    assert np.abs(found - true).mean() < 0.02


@pytest.mark.slow
def test_recovers_each_regimes_own_beta():
    spec, beta = replace(TABLE3_SPEC, switching_beta=True), np.array([[1, 1], [-1.3, -0.9], [-0.5, -0.8]])
    alpha = np.array([[[-0.3, 0], [0, 0], [0.02, 0]], [[0, -0.5], [0, 0], [0, 0.05]]])
    intercept = -alpha @ (np.array([17.3, 3.1, 8.55]) @ beta)
    coefficients = replace(
        TABLE3.coefficients, alpha=alpha, intercept=intercept, lags=0.5 * TABLE3.coefficients.lags
    )
    truth = replace(TABLE3, relations=Relations(beta, np.zeros(2), np.zeros(2)), coefficients=coefficients)
    fit = fitted(spec, simulated(spec, truth, 24_000))
    assert_allclose(fit.parameters.relations.beta, beta, atol=0.12)
    assert_allclose(fit.parameters.coefficients.alpha, alpha, atol=0.04)
    assert np.isfinite(regime_growth(fit)).all()
    assert stability(fit) < 1.001


@pytest.mark.parametrize(
    "options",
    [
        {"student": True, "shrinkage": 20.0},
        {"transitions": Transitions.EQUILIBRIUM},
        {"switching_beta": True},
    ],
)
def test_the_bootstrap_estimates_the_same_kind_of_model(options):
    fit = fitted(replace(TABLE3_SPEC, **options))
    estimates = bootstrap(fit, 12, np.random.default_rng(0))
    assert len(estimates) == 12
    assert all(evaluate(fit.spec, SAMPLE, each).loglik < fit.loglik + 5 for each in estimates)
    assert np.median([evaluate(fit.spec, SAMPLE, each).loglik for each in estimates]) > fit.loglik - 150


@pytest.mark.slow
def test_filardos_model():
    table, published = (
        reference_table("reference/filardo_tvtp/data.csv"),
        reference_results("filardo_tvtp")["models"]["tvtp_ar4"],
    )
    spec = Spec(Family.MS_VAR, 4, switching_mean=True, transitions=Transitions.LEADING)
    sample = Sample(table[["dlip"]].to_numpy(), presample=5, leading=table[["dmdlleading"]].to_numpy())
    to_first = np.array(
        [[published["params"][f"p[{regime}->0].tvtp{term}"] for term in (0, 1)] for regime in (0, 1)]
    )
    logits = np.array([[[0, 0], -to_first[0]], [to_first[1], [0, 0]]])
    fit = evaluate(spec, sample, replace(as_parameters(spec, published["params"]), transition_logits=logits))
    probabilities = reference_table("reference/filardo_tvtp/probabilities.csv")
    assert (fit.nobs, fit.loglik) == (
        514,
        pytest.approx(published["statsmodels_loglik_at_these_params"], abs=1e-6),
    )
    assert_allclose(
        expit(to_first[0] @ [np.ones(514), sample.leading[4:-1, 0]]),
        probabilities["transition_00"],
        atol=1e-5,
    )
    assert_allclose(fit.filtered[:, 0], probabilities["filtered_0"], atol=1e-5)
    assert_allclose(fit.smoothed[:, 0], probabilities["smoothed_0"], atol=1e-5)

    found = fitted(spec, sample)
    assert found.loglik == pytest.approx(published["loglik"], abs=1e-3)
    order = np.argsort(-found.parameters.coefficients.intercept[:, 0])
    assert_allclose(reorder(spec, found.parameters, order).transition_logits, logits, atol=0.01)
