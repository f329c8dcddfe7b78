import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from dutycast.engine.statespace.fan import simulate
from dutycast.engine.statespace.forecasts import forecasts
from tests.engine.statespace.taxes import SEEDS, first_range, tax, totals


def test_the_central_path_is_the_median():
    found = forecasts(tax(96, 0, noise=0.1)[0], 12, 4)
    paths = simulate(found, 48, 2000, np.random.default_rng(0))
    assert_allclose(np.median(paths, axis=0), found.paths[-1], rtol=1e-5)


def test_a_longer_horizon_leaves_the_earlier_draws_alone():
    found = forecasts(tax(96, 0)[0], 12, 4)
    short, long = (simulate(found, horizon, 50, np.random.default_rng(0)) for horizon in (7, 48))
    assert_array_equal(short, long[:, :7])


@pytest.mark.parametrize("per_year", [12, 4])
@pytest.mark.slow
def test_fans_centre_on_and_cover_a_wandering_tax(per_year):
    rng, seen, ranks = np.random.default_rng(0), 15 * per_year, []
    for _ in range(4000 // per_year):
        level = rng.normal(0.04 / per_year, 0.05 / per_year**0.5, seen + 4 * per_year).cumsum()
        values = np.exp(level + rng.normal(0, 0.04, len(level)))
        paths = simulate(forecasts(values[:seen], per_year, 4), 4 * per_year, 200, rng)
        below = np.column_stack([paths[:, 0] < values[seen], totals(paths - values[seen:], per_year) < 0])
        ranks.append(below.mean(axis=0))
    # The next period, and then each year.
    off = np.array(ranks) - 0.5
    assert_allclose(off.mean(axis=0), 0, atol=0.1)
    assert_allclose((np.abs(off) < 0.25).mean(axis=0), 0.5, atol=0.12)
    assert_allclose((np.abs(off) < 0.45).mean(axis=0), 0.9, atol=0.08)


@pytest.mark.parametrize(
    ("periods", "noise", "seasons", "most"),
    [(48, 0.03, 0.15, 0.05), (120, 0.01, 0.15, 0.02), (48, 0.02, [1, 1, 1, 100, 1, 1], 0.05)],
)
def test_a_regular_tax_has_a_tight_fan_that_holds_the_truth(periods, noise, seasons, most):
    cases = [tax(periods, seed, noise=noise, seasons=seasons) for seed in SEEDS]
    low, high = np.transpose([first_range(history) / future[:12].sum() for history, future in cases])
    assert np.median(high - low) / 2 < most
    assert ((low < 1) & (high > 1)).mean() >= 0.8


def test_only_a_tax_with_refunds_can_go_negative():
    values = np.random.default_rng(0).lognormal(0, 1.5, 60)
    lowest = [
        simulate(forecasts(one, 12, 4), 48, 500, np.random.default_rng(0)).min()
        for one in (values, values - 0.3)
    ]
    assert lowest[0] >= 0 > lowest[1]
