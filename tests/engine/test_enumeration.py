"""The likelihood, probabilities, forecasts and responses against every path of regimes."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dutycast.engine.projection.forecasting import central_path, simulate
from dutycast.engine.projection.process import forecast_process
from dutycast.engine.projection.responses import point_responses
from dutycast.engine.spec import Block, Deterministic, Family, Sample, Spec
from dutycast.engine.switching.likelihood import evaluate
from tests.engine.plain import continue_levels, random_parameters, weighted_regime_paths

SPECS = [
    Spec(Family.MS_VECM, 2),
    Spec(Family.MS_VECM, 0, regimes=3, rank=2),
    Spec(Family.MSAI_VECM, 1, deterministic=Deterministic.UNRESTRICTED_TREND),
    Spec(Family.MS_VAR, 2),
    Spec(Family.MS_VAR, 0),
    Spec(Family.MS_DVAR, 1, deterministic=Deterministic.NONE),
    Spec(Family.MS_DAR, 2, switching_mean=True),
    Spec(Family.MS_VECM, 1, switching=frozenset(Block), switching_mean=True),
    Spec(Family.MS_DVAR, 1, switching=frozenset({Block.COVARIANCE}), switching_mean=True),
    Spec(Family.VECM, 1),
]
every_spec = pytest.mark.parametrize("spec", SPECS, ids=lambda spec: f"{spec.family}({spec.lags})")


def short_case(spec, periods=4):
    rng = np.random.default_rng(1)
    levels = rng.standard_normal((spec.order + periods, 1 if spec.family.univariate else 3)).cumsum(axis=0)
    exogenous = rng.standard_normal((len(levels) + 1, 2))
    parameters = random_parameters(spec, levels.shape[1], rng, exogenous=2)
    return levels, exogenous, evaluate(spec, Sample(levels, exogenous), parameters)


def regime_chances(spec, paths, back):
    chances = np.zeros(spec.regime_count)
    for path, weight in paths:
        chances[path[-1 - back]] += weight
    return chances / chances.sum()


@every_spec
def test_likelihood_and_probabilities(spec):
    levels, exogenous, fit = short_case(spec, periods=5)
    paths = list(weighted_regime_paths(spec, fit.parameters, levels, exogenous))
    assert fit.loglik == pytest.approx(np.log(sum(weight for _, weight in paths)), abs=1e-10)
    for t in range(fit.nobs):
        seen = levels[: spec.order + t + 1]
        now = weighted_regime_paths(spec, fit.parameters, seen, exogenous)
        before = weighted_regime_paths(spec, fit.parameters, seen[:-1], exogenous, ahead=1)
        assert_allclose(fit.smoothed[t], regime_chances(spec, paths, fit.nobs - 1 - t), atol=1e-11)
        assert_allclose(fit.filtered[t], regime_chances(spec, now, 0), atol=1e-11)
        assert_allclose(fit.predicted[t], regime_chances(spec, before, 0), atol=1e-11)


@every_spec
def test_central_forecast(spec):
    levels, exogenous, fit = short_case(spec, periods=3)
    paths, weights = zip(
        *weighted_regime_paths(spec, fit.parameters, levels, exogenous, ahead=4), strict=True
    )
    means = [continue_levels(spec, fit.parameters, levels, path, 4, exogenous) for path in paths]
    assert_allclose(
        central_path(forecast_process(fit, 4)), np.average(means, axis=0, weights=weights), atol=1e-10
    )


@every_spec
def test_simulated_paths_have_the_exact_mean(spec):
    process = forecast_process(short_case(spec)[2], 4)
    paths = simulate(process, 40_000, np.random.default_rng(2))
    assert (np.abs(paths.mean(axis=0) - central_path(process)) < 4 * paths.std(axis=0) / 200).all()


def test_simulated_paths_have_the_models_covariance():
    fit = short_case(Spec(Family.VECM, 1))[2]
    paths = simulate(forecast_process(fit, 1), 100_000, np.random.default_rng(3))
    assert_allclose(np.cov(paths[:, 0].T), fit.parameters.covariance[0], atol=0.05)


@pytest.mark.parametrize("spec", SPECS[:6], ids=lambda spec: f"{spec.family}({spec.lags})")
def test_responses_are_the_difference_that_a_shock_makes(spec):
    levels, _, fit = short_case(spec)
    parameters, horizon = fit.parameters, 3
    responses = point_responses(spec, parameters, horizon)
    for regime, shock in product(range(spec.regime_count), range(3)):
        covariance, shocked = parameters.covariance[regime], levels.copy()
        impact = covariance[:, shock] / np.sqrt(covariance[shock, shock])
        shocked[-1] += impact
        effects = {
            path: continue_levels(spec, parameters, shocked, path, horizon)
            - continue_levels(spec, parameters, levels, path, horizon)
            for path in product(range(spec.regime_count), repeat=horizon)
        }
        averaged = sum(
            parameters.transition[(regime, *path[:-1]), path].prod() * effects[path] for path in effects
        )
        assert_allclose(responses[0, regime, shock].T, [impact, *effects[(regime,) * horizon]], atol=1e-10)
        assert_allclose(responses[1, regime, shock].T, [impact, *averaged], atol=1e-10)
