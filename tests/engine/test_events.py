import numpy as np
import pytest

from dutycast.engine.adjustment.events import estimate_sizes, event_shape
from dutycast.errors import EstimationError

PERIODS = 240
CONSTANT = np.ones((PERIODS, 1))
SIZES = np.array([-0.6, 0.3, 0.5])


def three_effects():
    effects = np.zeros((3, PERIODS, 2))
    effects[0, :, 0] = event_shape("pulse", 60, PERIODS)
    effects[1, :, 0] = event_shape("step", 120, PERIODS)
    effects[2, :, 1] = event_shape("brought_forward", 180, PERIODS, 3)
    return effects


def cointegrated_pair(rng):
    shocks = rng.multivariate_normal([0, 0], [[0.0025, 0.001], [0.001, 0.0016]], PERIODS)
    levels = np.zeros((PERIODS, 2))
    for t in range(1, PERIODS):
        levels[t] = levels[t - 1] + shocks[t] - [0.3 * (levels[t - 1, 0] - levels[t - 1, 1]), 0]
    return levels


def test_shapes():
    assert event_shape("pulse", 1, 4).tolist() == [0, 1, 0, 0]
    assert event_shape("step", 1, 4).tolist() == [0, 1, 1, 1]
    assert event_shape("brought_forward", 1, 5, 2).tolist() == [0, 1, -0.5, -0.5, 0]


@pytest.mark.slow
def test_sizes_are_recovered_with_honest_standard_errors():
    rng, effects, scores = np.random.default_rng(0), three_effects(), []
    for _ in range(600):
        levels = cointegrated_pair(rng) + np.tensordot(SIZES, effects, 1)
        found = estimate_sizes(levels, effects, 2, differenced=False, controls=CONSTANT)
        scores.append((found.size - SIZES) / found.standard_error)
    np.testing.assert_allclose(np.mean(scores, axis=0), 0, atol=0.25)
    np.testing.assert_allclose(np.std(scores, axis=0), 1, atol=0.2)


def test_one_series_matches_statsmodels_regression_with_arima_errors():
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    effects = three_effects().sum(axis=2, keepdims=True)
    levels = cointegrated_pair(np.random.default_rng(1))[:, :1] + np.tensordot(SIZES, effects, 1)
    ours = estimate_sizes(levels, effects, 1, differenced=True, controls=CONSTANT)
    regressors = np.column_stack([CONSTANT[1:], np.diff(effects[..., 0]).T])
    # Burning one period makes its likelihood conditional on the first change, as ours is.
    model = SARIMAX(100 * np.diff(levels[:, 0]), regressors, order=(1, 0, 0), loglikelihood_burn=1)
    theirs = model.fit(method="bfgs", gtol=1e-7, cov_type="approx", disp=False)
    np.testing.assert_allclose(ours.size, theirs.params[1:4] / 100, atol=1e-3)
    np.testing.assert_allclose(ours.standard_error, theirs.bse[1:4] / 100, rtol=0.03)


def test_a_repeated_event_is_refused():
    levels = cointegrated_pair(np.random.default_rng(0))
    with pytest.raises(EstimationError, match="told apart"):
        estimate_sizes(levels, three_effects()[[0, 0]], 1, differenced=False, controls=CONSTANT)
