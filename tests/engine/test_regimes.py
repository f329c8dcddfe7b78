from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dutycast.engine.experiments.table3 import TABLE3, TABLE3_SPEC, simulate_table3
from dutycast.engine.inference.bootstrap import bootstrap
from dutycast.engine.projection.forecasting import central_path
from dutycast.engine.projection.process import forecast_process
from dutycast.engine.projection.responses import point_responses, responses_with_bands
from dutycast.engine.spec import Deterministic, Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.likelihood import evaluate
from dutycast.engine.switching.regimes import (
    durations,
    ergodic,
    is_explosive,
    regime_growth,
    stability,
    stationary_form,
)
from tests.engine.plain import long_run, random_parameters

SAMPLE = Sample(simulate_table3(444, np.random.default_rng(8))[0])


def test_durations_and_shares_are_the_papers():
    # Paz and Dark, section 4.1.
    assert_allclose(durations(TABLE3.transition), [12.24, 3.89], atol=0.005)
    assert_allclose(ergodic(TABLE3.transition), [0.759, 0.241], atol=0.0005)


def test_long_run_shares_of_four_regimes():
    transition = np.random.default_rng(0).dirichlet(np.ones(4), 4)
    assert_allclose(ergodic(transition), long_run(transition), atol=1e-11)


@pytest.mark.parametrize("case", [Deterministic.UNRESTRICTED_CONSTANT, Deterministic.RESTRICTED_TREND])
def test_growth_is_where_a_held_regime_settles(case):
    fit = estimate(Spec(Family.MS_VECM, 1, deterministic=case), SAMPLE, np.random.default_rng(0))
    for regime, growth in enumerate(regime_growth(fit)):
        path = central_path(
            replace(forecast_process(fit, 3000), transitions=np.eye(2)[None], start=np.eye(2)[regime])
        )
        assert_allclose(growth, path[-1] - path[-2], atol=1e-8)


@pytest.mark.parametrize(("slope", "explosive"), [(1.1, False), (1.5, True)])
def test_an_explosive_regime_need_not_make_the_model_explosive(slope, explosive):
    spec, transition = Spec(Family.MS_DAR, 1), np.array([[0.9, 0.1], [0.4, 0.6]])
    parameters = random_parameters(spec, 1, np.random.default_rng(0))
    lags = np.array([0.3, slope]).reshape(2, 1, 1, 1)
    parameters = replace(
        parameters, coefficients=replace(parameters.coefficients, lags=lags), transition=transition
    )
    fit = evaluate(spec, SAMPLE, parameters)
    assert stability(fit) == pytest.approx(np.linalg.eigvals(transition * [0.09, slope**2]).max())
    assert is_explosive(fit) == explosive
    assert np.isnan(regime_growth(fit)[1, 0])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_large_models_get_the_dense_operators_radius(seed):
    spec = Spec(Family.MS_VECM, 3)
    parameters = random_parameters(spec, 3, np.random.default_rng(seed))
    if seed % 2:
        parameters = estimate(spec, SAMPLE, np.random.default_rng(0)).parameters
        parameters = replace(parameters, transition=np.random.default_rng(seed).dirichlet([1, 1], 2))
    fit = evaluate(spec, SAMPLE, parameters)
    squares = [np.kron(companion, companion) for companion in stationary_form(fit)]
    operator = np.block([[parameters.transition[i, j] * squares[j] for i in (0, 1)] for j in (0, 1)])
    radius = np.abs(np.linalg.eigvals(operator)).max()
    assert stability(fit) == pytest.approx(radius, rel=1e-7)
    assert is_explosive(fit) == (radius >= 1)


def test_bootstrap_regimes_are_matched_and_beta_is_estimated_again():
    fit = estimate(TABLE3_SPEC, SAMPLE, np.random.default_rng(0))
    estimates = bootstrap(fit, 60, np.random.default_rng(1))
    assert len(estimates) == 60
    assert all(each.covariance[0, 2, 2] < each.covariance[1, 2, 2] for each in estimates)
    assert np.std([each.relations.beta[1, 0] for each in estimates]) > 0


@pytest.mark.slow
def test_bands_cover_the_true_responses():
    truth, rng, covered = point_responses(TABLE3_SPEC, TABLE3, 12), np.random.default_rng(9), []
    for _ in range(12):
        fit = estimate(TABLE3_SPEC, Sample(simulate_table3(444, rng)[0]), rng)
        bands = responses_with_bands(fit, 12, bootstrap(fit, 100, rng))
        covered.append(((bands.lower <= truth) & (truth <= bands.upper)).mean())
    assert 0.85 < np.mean(covered) < 0.99
