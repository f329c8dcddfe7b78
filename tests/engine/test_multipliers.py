"""Differences between conditional forecasts, against the Kalman smoother along every path of regimes."""

from dataclasses import replace
from itertools import product

import numpy as np
from numpy.testing import assert_allclose

from dutycast.engine.projection.conditioning import condition
from dutycast.engine.projection.multipliers import multipliers
from dutycast.engine.projection.process import Process


def test_two_regimes_match_the_average_over_every_path():
    rng, horizon = np.random.default_rng(0), 3
    chain = np.array([[0.75, 0.25], [0.5, 0.5]])
    process = Process(
        lags=rng.normal(0, 0.3, (2, 2, 3, 3)),
        offsets=rng.normal(size=(horizon, 2, 3)),
        factors=np.tril(rng.normal(0, 0.5, (2, 3, 3)), -1) + np.eye(3),
        transitions=chain[None],
        start=np.array([1.0, 0.0]),
        history=rng.normal(size=(2, 3)),
        regimes=np.arange(2),
    )
    moves, known = rng.normal(size=(horizon, 3)), np.zeros((horizon, 3), dtype=bool)
    known[0, 2] = True
    expected = np.zeros((2, 2, horizon))
    for path, case, driver in product(product(range(2), repeat=horizon), range(2), (1, 2)):
        own = np.arange(3) == driver
        still = np.where(known | own | (case * np.arange(3) > 0), 0.0, np.nan)
        before, after = (
            condition(process, values, 0, rng, np.array(path)).central[:, 0]
            for values in (still, still + moves * (own & ~known))
        )
        expected[case, driver - 1] += chain[(0, *path[:-1]), path].prod() * (after - before)
    assert_allclose(multipliers(process, moves, known, 400_000, rng), expected, atol=3e-3)

    stuck = replace(process, transitions=np.eye(2)[None])
    raised = np.where(np.arange(3) == 1, moves, np.where(known, 0.0, np.nan))
    after, before = (condition(stuck, values, 0, rng).central[:, 0] for values in (raised, 0 * raised))
    assert_allclose(multipliers(stuck, moves, known, 16, rng)[0, 0], after - before)
