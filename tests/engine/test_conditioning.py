"""Conditional forecasts against the Gaussian formula, every path of regimes, and rejection sampling."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import multivariate_normal

from dutycast.engine.projection import conditioning
from dutycast.engine.projection.conditioning import condition
from dutycast.engine.projection.forecasting import central_path, draw_shocks, walk
from dutycast.engine.projection.process import forecast_process
from dutycast.engine.spec import Family, Sample, Spec, Transitions
from dutycast.engine.switching.likelihood import evaluate
from dutycast.errors import InputError
from tests.engine.plain import expected_level, random_parameters

HORIZON = 5


def fit_of(spec, **more):
    rng = np.random.default_rng(3)
    parameters = replace(random_parameters(spec, 3, rng), **more)
    return evaluate(spec, Sample(rng.standard_normal((8, 3)).cumsum(axis=0)), parameters)


def some_values(process):
    values = np.full((HORIZON, 3), np.nan)
    for period, series, gap in [(0, 1, 1.5), (0, 2, -1.0), (2, 2, -3.0), (3, 1, 2.0)]:
        values[period, series] = central_path(process)[period, series] + gap
    return values


def given_regimes(fit, path, values):
    """The density of the values, and the mean and covariance of the whole future given them."""

    def future(shocks):
        levels = list(fit.sample.values)
        for step, shock in enumerate(shocks.reshape(HORIZON, 3)):
            mean = expected_level(fit.spec, fit.parameters, levels, len(levels), path[: step + 1])
            levels.append(mean + np.linalg.cholesky(fit.parameters.covariance[path[step]]) @ shock)
        return np.ravel(levels[-HORIZON:])

    mean, known = future(np.zeros(3 * HORIZON)), ~np.isnan(values.ravel())
    effects = np.array([future(shock) - mean for shock in np.eye(3 * HORIZON)])
    joint, gap = effects.T @ effects, (values.ravel() - mean)[known]
    gain = np.linalg.solve(joint[known][:, known], joint[known]).T
    return (
        multivariate_normal.pdf(gap, cov=joint[known][:, known]),
        mean + gain @ gap,
        joint - gain @ joint[known],
    )


def enumerated(fit, values, held=None):
    transition, weights, means, squares = fit.parameters.transition, [], [], []
    for path in product(range(len(transition)), repeat=HORIZON):
        if held is None or ((held < 0) | (held == path)).all():
            density, mean, covariance = given_regimes(fit, path, values)
            weights.append(
                density * (fit.filtered[-1] @ transition)[path[0]] * transition[path[:-1], path[1:]].prod()
            )
            means.append(mean)
            squares.append(covariance.diagonal() + mean**2)
    mean = np.average(means, axis=0, weights=weights)
    spread = np.sqrt(np.maximum(np.average(squares, axis=0, weights=weights) - mean**2, 0))
    return mean.reshape(HORIZON, 3), spread.reshape(HORIZON, 3)


@pytest.mark.parametrize(
    ("spec", "held"),
    [
        (Spec(Family.VECM, 2), None),
        (Spec(Family.VAR, 0), None),
        (Spec(Family.MS_VECM, 1), None),
        (Spec(Family.MS_DVAR, 0), None),
        (Spec(Family.MS_VECM, 1), np.array([-1, 1, 1, -1, 0])),
    ],
)
@pytest.mark.slow
def test_matches_the_gaussian_formula_over_every_path_of_regimes(spec, held):
    fit = fit_of(spec)
    process = forecast_process(fit, HORIZON)
    values = some_values(process)
    found, (mean, spread) = (
        condition(process, values, 40_000, np.random.default_rng(0), held),
        enumerated(fit, values, held),
    )
    assert found.effective_paths is None
    assert_allclose(found.central, mean, atol=1e-9)
    assert (np.abs(found.paths.mean(axis=0) - mean) < 4 * spread / 200 + 1e-9).all()
    assert_allclose(found.paths.std(axis=0), spread, rtol=0.03, atol=1e-6)


def test_drawn_paths_of_regimes_agree_with_enumeration(monkeypatch):
    fit = fit_of(Spec(Family.MS_VECM, 1, regimes=3))
    process = forecast_process(fit, HORIZON)
    values = some_values(process)
    exact = condition(process, values, 2000, np.random.default_rng(0))
    monkeypatch.setattr(conditioning, "MOST_ENUMERATED", 1)
    drawn = condition(process, values, 2000, np.random.default_rng(0))
    assert 1000 < drawn.effective_paths <= conditioning.REGIME_PATHS
    assert (
        np.abs(drawn.central - exact.central)
        < 3 * exact.paths.std(axis=0) / drawn.effective_paths**0.5 + 1e-9
    ).all()


def test_a_linear_models_own_baseline_returns_that_baseline():
    process = forecast_process(fit_of(Spec(Family.VECM, 2)), 24)
    values = central_path(process)
    values[:, 0] = np.nan
    found = condition(process, values, 10, np.random.default_rng(0))
    assert_allclose(found.central, central_path(process), atol=1e-8)
    assert found.surprise == pytest.approx(0, abs=1e-12)
    assert found.conditions == 48


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spec", "more"),
    [
        (Spec(Family.MS_VECM, 1, student=True), {"degrees_of_freedom": 4.0}),
        (Spec(Family.MS_DVAR, 1, switching_mean=True), {}),
        (
            Spec(Family.MS_VECM, 1, transitions=Transitions.EQUILIBRIUM),
            {"transition_logits": np.array([[[0, 0], [0.3, 0.8]], [[-0.5, -0.6], [0, 0]]])},
        ),
    ],
)
def test_matches_the_simulated_paths_that_happen_to_meet_the_condition(spec, more):
    process, rng = forecast_process(fit_of(spec, **more), 3), np.random.default_rng(1)
    paths = walk(process, rng.random((400_000, 3)), draw_shocks(process, 400_000, rng)[None])[1]
    low, middle, high = np.quantile(paths[:, 1, 2], [0.09, 0.1, 0.11])
    kept, values = paths[(low < paths[:, 1, 2]) & (paths[:, 1, 2] < high)], np.full((3, 3), np.nan)
    values[1, 2] = middle
    found, spread = condition(process, values, 20_000, rng), paths.std(axis=0)
    assert (np.abs(found.central - kept.mean(axis=0)) < 0.05 * spread).all()
    quartiles = [np.quantile(each, [0.25, 0.75], axis=0) for each in (found.paths, kept)]
    assert (np.abs(quartiles[0] - quartiles[1]) < 0.08 * spread).all()


def test_a_regime_that_cannot_be_reached_is_refused():
    process = replace(forecast_process(fit_of(Spec(Family.MS_VECM, 1)), 2), transitions=np.eye(2)[None])
    with pytest.raises(InputError, match="no chance"):
        condition(process, np.full((2, 3), np.nan), 10, np.random.default_rng(0), np.array([0, 1]))
