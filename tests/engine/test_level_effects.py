"""Effects on a level, against statsmodels' unobserved components."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dutycast.engine.adjustment.events import event_shape
from dutycast.engine.adjustment.level_effects import level_effects


def sample(seed, periods=80):
    rng = np.random.default_rng(seed)
    shapes = np.array(
        [event_shape("step", 30, periods), event_shape("pulse", 50, periods), rng.normal(size=periods)]
    )
    walk = (0.02 + 0.03 * rng.standard_normal(periods)).cumsum()
    values = walk + np.resize([0.2, -0.1, 0, 0.3], periods) + [0.5, -0.4, 0.05] @ shapes
    values += 0.1 * rng.standard_normal(periods)
    values[[7, 41, 42]] = np.nan
    return values, shapes


def test_sizes_are_those_of_a_kalman_filter_with_missing_values():
    from statsmodels.tsa.statespace.structural import UnobservedComponents

    values, shapes = sample(0)
    model = UnobservedComponents(
        values,
        "lldtrend",
        seasonal=4,
        stochastic_seasonal=False,
        exog=shapes.T,
        mle_regression=False,
        use_exact_diffuse=True,
    )
    theirs = model.smooth([1.0, 0.1])
    ours = level_effects(values, shapes, 4, ratios=(0.1,))
    assert_allclose(ours.size, theirs.smoothed_state[-3:, -1], rtol=1e-6)
    # The scale of the noise is estimated here and given there.
    ratios = ours.standard_error / np.sqrt(np.diag(theirs.smoothed_state_cov[-3:, -3:, -1]))
    assert ratios == pytest.approx(np.full(3, ratios[0]), rel=1e-5)


@pytest.mark.slow
def test_standard_errors_cover_the_truth():
    found = [level_effects(*sample(seed), 4) for seed in range(300)]
    inside = [np.abs(one.size - [0.5, -0.4, 0.05]) < 1.96 * one.standard_error for one in found]
    assert np.mean(inside, axis=0) == pytest.approx([0.95] * 3, abs=0.04)


def test_an_effect_that_the_values_do_not_show_has_no_size():
    values, shapes = sample(0)
    hidden = [
        event_shape("pulse", 41, 80),
        shapes[0],
        event_shape("step", 90, 80),
        np.resize([1.0, 0, 0, 0], 80),
    ]
    assert (
        np.isnan(level_effects(values, np.vstack([shapes, hidden]), 4).size).tolist()
        == [False] * 3 + [True] * 4
    )
