"""Scores, standard errors and quantile residuals under Student-t errors, moving transitions and own betas."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from dutycast.engine.experiments.table3 import TABLE3, TABLE3_SPEC
from dutycast.engine.inference.packing import packing_of
from dutycast.engine.inference.residual_tests import quantile_residuals
from dutycast.engine.inference.score import score
from dutycast.engine.inference.standard_errors import Reason, standard_errors
from dutycast.engine.spec import Family, Sample, Spec, Transitions
from dutycast.engine.switching.design import build_design
from dutycast.engine.switching.estimation import reorder
from dutycast.engine.switching.likelihood import evaluate
from dutycast.engine.switching.transitions import sample_drivers, transition_path
from tests.engine.test_extensions import fitted, simulated
from tests.reference import reference_table

FAT = simulated(
    replace(TABLE3_SPEC, student=True),
    replace(TABLE3, degrees_of_freedom=5.0),
    400,
    np.random.default_rng(5).normal(size=(400, 2)),
)


@pytest.mark.slow
@pytest.mark.parametrize(
    "spec",
    [
        Spec(Family.VECM, student=True),
        Spec(student=True, transitions=Transitions.LEADING),
        Spec(transitions=Transitions.EQUILIBRIUM),
        Spec(switching_beta=True, student=True),
        Spec(Family.MS_DAR, 0, regimes=3, transitions=Transitions.LEADING),
        Spec(Family.MS_DAR, 3, switching_mean=True, student=True, transitions=Transitions.LEADING),
    ],
)
def test_the_score_is_the_likelihoods_slope(spec):
    # A prior moves the point off the peak, where every slope would be zero.
    fit = fitted(replace(spec, shrinkage=20.0, persistence=30.0), FAT)
    point = replace(fit.parameters, covariance=1.2 * fit.parameters.covariance)
    if point.transition_logits is not None:
        point = replace(point, transition_logits=0.7 * point.transition_logits)
    if spec.student:
        point = replace(point, degrees_of_freedom=7.0)
    design = build_design(spec, fit.sample, point.relations)
    packing = packing_of(spec, design.layout, point, drivers=sample_drivers(spec, fit.sample, point))
    assert packing.size == fit.free_parameters - 2 * point.relations.beta.shape[1]
    scale, spread = np.full(packing.size, 1e-3), np.sqrt(point.covariance.diagonal(axis1=1, axis2=2))
    scale[packing.covariance] = spread[:, None] * spread[:, :, None]
    scale[packing.probabilities.start :] = 0.1
    steps = 1e-5 * np.diag(scale)
    rises = [
        evaluate(spec, fit.sample, packing.moved(step)).loglik
        - evaluate(spec, fit.sample, packing.moved(-step)).loglik
        for step in steps
    ]
    exact = scale * packing.collect(score(spec, fit.sample, design, point))
    assert_allclose(exact, np.array(rises) / 2e-5, rtol=1e-5, atol=1e-5)


@pytest.mark.slow
def test_filardos_standard_errors_are_statsmodels():
    from statsmodels.tsa.regime_switching.markov_autoregression import MarkovAutoregression

    table = reference_table("reference/filardo_tvtp/data.csv")
    spec = Spec(Family.MS_VAR, 4, switching_mean=True, transitions=Transitions.LEADING)
    fit = fitted(
        spec, Sample(table[["dlip"]].to_numpy(), presample=5, leading=table[["dmdlleading"]].to_numpy())
    )
    point = reorder(spec, fit.parameters, np.argsort(-fit.parameters.coefficients.intercept[:, 0]))
    errors = standard_errors(evaluate(spec, fit.sample, point))

    def flat(one, sign):
        logits = np.column_stack([sign * one.transition_logits[0, 1], one.transition_logits[1, 0]])
        parts = logits, one.coefficients.intercept, one.covariance[0], one.coefficients.lags[0]
        return np.concatenate([part.ravel() for part in parts])

    drivers = np.column_stack([np.ones(len(table) - 1), table["dmdlleading"].to_numpy()[:-1]])
    peer = MarkovAutoregression(table["dlip"].to_numpy()[1:], 2, 4, switching_ar=False, exog_tvtp=drivers)
    assert_allclose(flat(errors, 1), peer.smooth(flat(point, -1), cov_type="approx").bse, rtol=1e-3)


def test_the_average_transition_matrix_follows_the_logits():
    fit = fitted(Spec(transitions=Transitions.LEADING), FAT)
    spec, point = fit.spec, fit.parameters
    layout = build_design(spec, FAT, point.relations).layout
    packing = packing_of(spec, layout, point, drivers=sample_drivers(spec, FAT, point))
    moved = packing.moved(1e-6 * np.random.default_rng(0).normal(size=packing.size))
    average = transition_path(spec, FAT, moved, 2, 400).mean(axis=0)
    assert_allclose(moved.transition - point.transition, average - point.transition, rtol=1e-4)


def test_the_degrees_of_freedom_match_the_curvature_of_scipys_likelihood():
    from statsmodels.tools.numdiff import approx_hess

    changes = np.random.default_rng(0).standard_t(5, 600)
    fit = fitted(Spec(Family.DAR, 0, student=True), Sample(changes.cumsum()[:, None]))
    found = fit.parameters
    point = [found.degrees_of_freedom, found.coefficients.intercept.item(), found.scale_factors.item()]
    curvature = approx_hess(np.array(point), lambda each: stats.t.logpdf(changes[1:], *each).sum())
    errors = standard_errors(fit)
    expected = np.sqrt(np.linalg.inv(-curvature).diagonal())
    assert_allclose(
        [errors.degrees_of_freedom, errors.coefficients.intercept.item()], expected[:2], rtol=1e-3
    )
    assert_allclose(
        quantile_residuals(fit)[:, 0], stats.norm.ppf(stats.t.cdf(changes[1:], *point)), atol=1e-8
    )


@pytest.mark.parametrize(("shocks", "limit"), [("uniform", 200), ("standard_cauchy", 2.5)])
def test_degrees_of_freedom_at_a_limit_have_a_reason(shocks, limit):
    changes = getattr(np.random.default_rng(0), shocks)(size=(300, 1))
    fit = fitted(Spec(Family.DAR, 1, student=True), Sample(changes.cumsum(axis=0)))
    errors = standard_errors(fit)
    assert fit.parameters.degrees_of_freedom == pytest.approx(limit)
    assert errors.reasons == (Reason.DEGREES_AT_BOUNDARY,)
    assert np.isnan(errors.degrees_of_freedom)
    assert np.isfinite(errors.coefficients.lags).all()


def test_own_betas_hold_the_other_regimes_adjustment_at_zero():
    errors = standard_errors(fitted(Spec(switching_beta=True), FAT))
    assert errors.reasons == (Reason.OWN_RELATIONS,)
    assert (np.isfinite(errors.coefficients.alpha) == np.eye(2, dtype=bool)[:, None]).all()
    assert np.isnan(errors.relations.beta).all()


def test_only_a_prior_that_acts_takes_the_classical_errors_away():
    shrunk = standard_errors(fitted(Spec(shrinkage=10.0), FAT))
    assert Reason.PRIORS in shrunk.reasons
    assert np.isnan(shrunk.coefficients.alpha).all()
    assert Reason.PRIORS not in standard_errors(fitted(Spec(lags=1, lag_shrinkage=10.0), FAT)).reasons
