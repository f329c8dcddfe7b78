import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.tsa.api import VAR, VECM

from dutycast.engine.experiments.table3 import TABLE3, TABLE3_SPEC, simulate_table3
from dutycast.engine.kernels.em import assume, expect, maximise
from dutycast.engine.kernels.student import MOST_DEGREES
from dutycast.engine.projection.forecasting import central_path
from dutycast.engine.projection.process import forecast_process
from dutycast.engine.projection.responses import point_responses
from dutycast.engine.spec import Block, Deterministic, Family, Sample, Spec, Transitions
from dutycast.engine.switching.design import build_design, modelled
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.likelihood import evaluate
from dutycast.engine.switching.priors import with_priors
from dutycast.engine.switching.problem import pose
from dutycast.engine.switching.search import Effort
from dutycast.engine.switching.starts import random_starts
from dutycast.engine.threads import one_thread
from dutycast.errors import EstimationError

LEVELS = simulate_table3(300, np.random.default_rng(4))[0]
VARIED_SPECS = [
    Spec(Family.MS_VECM, 1),
    Spec(Family.MSAI_VECM, 2),
    Spec(Family.MSAI_VECM, 1, regimes=3),
    Spec(Family.MS_VECM, 1, switching=frozenset({Block.COVARIANCE})),
    Spec(Family.MS_VECM, 1, switching=frozenset({Block.ADJUSTMENT, Block.COVARIANCE})),
    Spec(Family.MS_VECM, 1, switching=frozenset({Block.INTERCEPT, Block.LAGS})),
    Spec(Family.MS_VECM, 0, deterministic=Deterministic.RESTRICTED_CONSTANT),
    Spec(Family.MS_DVAR, 1, switching=frozenset({Block.INTERCEPT, Block.COVARIANCE}), switching_mean=True),
    Spec(Family.MS_VECM, 1, student=True),
    Spec(Family.MS_VECM, 1, transitions=Transitions.EQUILIBRIUM),
    Spec(Family.MSAI_VECM, 1, switching_beta=True),
]


def fitted(spec, levels=LEVELS, seed=0):
    return estimate(spec, Sample(levels), np.random.default_rng(seed))


@pytest.mark.parametrize(
    ("case", "code"),
    [
        (Deterministic.NONE, "n"),
        (Deterministic.RESTRICTED_CONSTANT, "ci"),
        (Deterministic.UNRESTRICTED_CONSTANT, "co"),
        (Deterministic.RESTRICTED_TREND, "coli"),
        (Deterministic.UNRESTRICTED_TREND, "colo"),
    ],
)
@pytest.mark.parametrize(("lags", "rank"), [(1, 1), (3, 2)])
def test_one_regime_is_statsmodels_vecm(case, code, lags, rank):
    theirs = VECM(LEVELS, k_ar_diff=lags, coint_rank=rank, deterministic=code).fit()
    ours = fitted(Spec(Family.VECM, lags, deterministic=case, rank=rank))
    coefficients = ours.parameters.coefficients
    assert ours.loglik == pytest.approx(theirs.llf, abs=1e-6)
    assert_allclose(ours.parameters.relations.beta, theirs.beta, atol=1e-6)
    assert_allclose(coefficients.alpha[0], theirs.alpha, atol=1e-7)
    assert_allclose(np.hstack(coefficients.lags[0]), theirs.gamma, atol=1e-6)
    assert_allclose(ours.parameters.covariance[0], theirs.sigma_u, atol=1e-9)
    assert_allclose(central_path(forecast_process(ours, 12)), theirs.predict(12), atol=1e-6)
    impact = theirs.sigma_u / np.sqrt(theirs.sigma_u.diagonal())
    assert_allclose(
        point_responses(ours.spec, ours.parameters, 8)[0, 0], (theirs.ma_rep(8) @ impact).T, atol=1e-7
    )


def test_one_regime_with_a_regressor_is_statsmodels_var():
    exogenous = np.random.default_rng(0).standard_normal((306, 1))
    theirs = VAR(LEVELS, exog=exogenous[:300]).fit(2)
    ours = estimate(Spec(Family.VAR, 2), Sample(LEVELS, exogenous), np.random.default_rng(0))
    assert ours.loglik == pytest.approx(theirs.llf, abs=1e-6)
    assert_allclose(
        central_path(forecast_process(ours, 6)), theirs.forecast(LEVELS, 6, exogenous[300:]), atol=1e-8
    )


@pytest.mark.slow
def test_recovers_the_table3_process():
    levels, regimes = simulate_table3(12_000, np.random.default_rng(5))
    fit = fitted(TABLE3_SPEC, levels)
    found, scale = fit.parameters, TABLE3.relations.beta[0, 0]
    assert_allclose(found.transition, TABLE3.transition, atol=0.025)
    assert_allclose(found.relations.beta * scale, TABLE3.relations.beta, rtol=0.02)
    assert_allclose(found.coefficients.alpha / scale, TABLE3.coefficients.alpha, atol=0.004)
    deviations = np.sqrt(TABLE3.covariance.diagonal(axis1=1, axis2=2))
    assert_allclose(np.sqrt(found.covariance.diagonal(axis1=1, axis2=2)), deviations, rtol=0.04)
    # Each slope's error, in units of its equation's shock per unit of its regressor's spread.
    errors = (found.coefficients.lags - TABLE3.coefficients.lags)[:, 0] * np.diff(levels, axis=0).std(axis=0)
    assert np.abs(errors / deviations[:, :, None]).max() < 0.07
    assert (fit.smoothed.argmax(axis=1) == regimes[2:]).mean() > 0.92


def test_the_table3_process_moves_as_much_as_the_papers_data():
    duty, prices, sales = np.diff(simulate_table3(12_000, np.random.default_rng(5))[0], axis=0).std(axis=0)
    assert_allclose([duty, sales], [0.154, 0.089], rtol=0.03)
    # The variance of price shocks is printed as 0.001, which stands for anything from 0.0005 to 0.0015.
    assert prices * 0.5**0.5 < 0.008 < prices * 1.5**0.5


@pytest.mark.parametrize("spec", VARIED_SPECS)
def test_the_estimate_is_a_peak_of_the_exact_likelihood(spec):
    fit, rng = fitted(spec), np.random.default_rng(6)
    design, found = build_design(spec, fit.sample, fit.parameters.relations), fit.parameters
    layout = design.layout
    assert fit.search.converged
    for _ in range(5):
        step = rng.standard_normal(layout.join(found.coefficients).shape)
        step[:, :, ~layout.switches] = step[0][:, ~layout.switches]
        step *= design.explained.std(axis=0)[:, None] / np.sqrt((design.regressors**2).mean(axis=0))
        tilt = rng.standard_normal(found.transition.shape)
        stretch = rng.standard_normal((len(tilt) if Block.COVARIANCE in spec.switching_blocks else 1, 1, 1))
        for size in (1e-4, -1e-4):
            transition = found.transition * np.exp(size * tilt)
            moved = replace(
                found,
                coefficients=layout.split(layout.join(found.coefficients) + size * step),
                covariance=found.covariance * np.exp(size * stretch),
                transition=transition / transition.sum(axis=1, keepdims=True),
            )
            if spec.student:
                moved = replace(
                    moved, degrees_of_freedom=min(found.degrees_of_freedom * (1 + 100 * size), MOST_DEGREES)
                )
            if spec.switching_beta:
                beta = found.relations.beta * (1 + size * np.vstack([[0, 0], tilt]))
                moved = replace(moved, relations=replace(found.relations, beta=beta))
            if found.transition_logits is not None:
                moved = replace(
                    moved, transition_logits=found.transition_logits * (1 + size * tilt[:, :, None])
                )
            assert evaluate(spec, fit.sample, moved).loglik < fit.loglik + 1e-8


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.sampled_from(VARIED_SPECS), st.integers(0, 999), st.booleans())
def test_em_never_lowers_its_objective(spec, seed, with_prior):
    rng = np.random.default_rng(seed)
    sample = modelled(spec, Sample(simulate_table3(200, rng)[0]))
    prior = {"shrinkage": 20.0, "lag_shrinkage": 5.0, "persistence": 10.0} if with_prior else {}
    problem = with_priors(pose(replace(spec, **prior), sample))
    point, work = problem.pooled_point(), problem.new_work()
    arguments = (problem.shape, problem.tables, problem.prior, work, point)
    assume(problem.shape, problem.tables, random_starts(problem, 7, rng)[seed % 7], work, point)
    objectives = []
    while len(objectives) < 25 and maximise(*arguments):
        objectives.append(expect(*arguments))
    assert np.diff(objectives).min() > -1e-8
    assert objectives[-1] > objectives[0]


@pytest.mark.slow
@pytest.mark.parametrize("spec", VARIED_SPECS)
def test_units_order_of_drivers_and_seed_change_nothing(spec):
    fit = fitted(spec)
    shift = np.array([math.log(1e-6), 0.0, math.log(1e3)])
    other = fitted(spec, (LEVELS + shift)[:, [0, 2, 1]], seed=99)
    assert other.loglik == pytest.approx(fit.loglik, abs=1e-6)
    assert_allclose(other.smoothed, fit.smoothed, atol=1e-3)
    # Where the levels move the chain, the mean after the first period is simulated.
    horizon = 1 if spec.transitions is Transitions.EQUILIBRIUM else 12
    forecast = central_path(forecast_process(other, horizon))[:, [0, 2, 1]] - shift
    assert_allclose(forecast, central_path(forecast_process(fit, horizon)), atol=1e-4)


def test_untransformed_units_change_nothing():
    spec, levels = Spec(Family.MS_VECM, 1), np.exp(LEVELS)
    dollars, millions = fitted(spec, levels), fitted(spec, levels * [1e-6, 1, 1])
    assert_allclose(millions.smoothed, dollars.smoothed, atol=1e-4)
    assert millions.loglik - dollars.loglik == pytest.approx(dollars.nobs * math.log(1e6), abs=1e-5)


def test_one_seed_gives_one_result_whatever_the_threads():
    shared = fitted(Spec(lags=3))
    with one_thread():
        alone = fitted(Spec(lags=3))
    assert_array_equal(alone.smoothed, shared.smoothed)
    assert (alone.loglik, alone.search.agreeing) == (shared.loglik, shared.search.agreeing)


@pytest.mark.slow
def test_the_first_regime_is_the_calmest_or_else_the_fastest_growing():
    determinants = np.linalg.det(fitted(Spec(Family.MS_VECM, 1, regimes=3)).parameters.covariance)
    assert (np.diff(determinants) > 0).all()
    means = fitted(
        Spec(Family.MS_DAR, 0, switching=frozenset({Block.INTERCEPT}))
    ).parameters.coefficients.intercept
    assert means[0, 0] > means[1, 0]


@pytest.mark.slow
@pytest.mark.parametrize("family", [Family.MS_VECM, Family.MSAI_VECM, Family.MS_DAR])
@pytest.mark.parametrize(("period", "series"), [(-1, 0), (-1, 1), (150, 0), (150, 2), (3, 1)])
def test_one_wild_month_does_not_break_a_fit(family, period, series):
    levels = LEVELS.copy()
    levels[period, series] += math.log(1000)
    fit = fitted(Spec(family, 2), levels)
    assert np.isfinite(fit.loglik)
    assert_allclose(fit.smoothed.sum(axis=1), 1)
    assert np.isfinite(central_path(forecast_process(fit, 12))).all()


def test_counts_every_free_parameter():
    # 2 x 3 x (1 + 1 + 3) coefficients, 2 x 6 covariances, 2 probabilities and 2 free entries of beta.
    assert fitted(Spec(Family.MS_VECM, 1)).free_parameters == 46
    assert fitted(Spec(Family.VECM, 3, beta=((1.0,), (-1.0,), (-1.0,)))).free_parameters == 33 + 6


def test_a_fixed_beta_equal_to_johansens_gives_the_same_fit():
    free = fitted(Spec(Family.VECM, 2, deterministic=Deterministic.RESTRICTED_CONSTANT))
    beta = tuple(map(tuple, 2 * free.parameters.relations.beta))
    fixed = fitted(replace(free.spec, beta=beta))
    assert fixed.loglik == pytest.approx(free.loglik, abs=1e-7)
    assert_allclose(fixed.parameters.relations.constant, 2 * free.parameters.relations.constant)


@pytest.mark.parametrize(
    ("spec", "levels", "code"),
    [
        (Spec(lags=3), LEVELS[:30], "too_few_periods"),
        (Spec(), np.column_stack([LEVELS, LEVELS[:, 0] - LEVELS[:, 1]]), "collinear"),
        (Spec(Family.MS_DAR, 0, switching=frozenset({Block.LAGS})), LEVELS, "nothing_switches"),
        (Spec(Family.MS_DAR, 9, switching_mean=True), LEVELS, "too_many_histories"),
        (Spec(rank=4), LEVELS, "rank_too_high"),
    ],
)
def test_refuses_what_cannot_be_estimated(spec, levels, code):
    with pytest.raises(EstimationError) as raised:
        fitted(spec, levels)
    assert raised.value.code == code


@pytest.mark.slow
def test_ten_series_and_four_regimes():
    rng = np.random.default_rng(7)
    regimes = np.repeat(np.arange(12) % 4, 40)
    levels = (rng.standard_normal((480, 10)) * 2.0 ** regimes[:, None]).cumsum(axis=0)
    fit = estimate(Spec(Family.MSAI_VECM, 1, regimes=4, rank=2), Sample(levels), rng, Effort(most_starts=60))
    assert (fit.smoothed.argmax(axis=1) == regimes[2:]).mean() > 0.97
