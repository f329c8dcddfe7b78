import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from dutycast.engine.kernels.seasonal_filter import LATE_SHARE, STILL_LATE
from dutycast.engine.statespace.constants import DYNAMICS
from dutycast.engine.statespace.fan import record_of, simulate, widths
from dutycast.engine.statespace.forecasts import forecasts, run_filter
from dutycast.engine.statespace.long_run import long_run
from tests.engine.statespace.taxes import tax


def awkward(per_year):
    """With gaps, a one-off, a refund and a step."""
    values = tax(9 * per_year + 6, 0, growth=0.08, noise=0.06, per_year=per_year)[0]
    values[[2 * per_year + 1, -3]] = np.nan
    values[4 * per_year] *= 3
    values[5 * per_year + 1] *= -0.5
    values[7 * per_year :] *= 1.4
    return values


@pytest.mark.parametrize("per_year", [12, 4, 1])
def test_the_filter_matches_statsmodels(per_year):
    values, level_noise, season_noise = awkward(per_year), 3.0, 0.7
    slow, count = long_run(values, per_year, True, DYNAMICS), len(values) - per_year + 1
    states, _ = run_filter(
        values, np.ones(len(values), dtype=bool), slow, level_noise, season_noise, DYNAMICS
    )

    # With the long-run growth taken out, from the last period of the first year.
    grown = np.exp(np.append(0, slow.growth[per_year - 1 : -1].cumsum()) / per_year)
    spurt, owed, owed_before, size = range(per_year, per_year + 4)
    moves, shocks = np.zeros((2, size, size, count))
    design, noise = np.zeros((1, size, count)), np.zeros((1, 1, count))
    for t in range(1, count):
        season, shares, spread = (
            (t - 1) % per_year,
            slow.shares[per_year + t - 2],
            slow.noise[per_year + t - 2],
        )
        move, shock = moves[..., t - 1], shocks[..., t - 1]
        move[:spurt, :spurt], move[:spurt, spurt] = np.eye(per_year), shares / per_year
        move[spurt, spurt] = np.exp(-DYNAMICS.spurt_fade / per_year)
        move[owed, owed], move[owed_before, owed] = STILL_LATE ** (12 / per_year), 1
        seasonal = np.diag(spread) - np.outer(spread, spread)
        shock[:spurt, :spurt] = (level_noise * np.outer(shares, shares) + season_noise * seasonal) / per_year
        shock[spurt, spurt] = level_noise * DYNAMICS.spurt_noise / per_year
        shock[owed, owed], noise[..., t] = LATE_SHARE * spread[season], (1 - LATE_SHARE) * spread[season]
        design[0, [season, owed, owed_before], t] = 1, -1, 1
    peer = KalmanFilter(1, size, tolerance=0)
    peer.bind((np.append(np.nan, values[per_year:]) / grown)[:, None])
    for name, matrix in {
        "design": design,
        "obs_cov": noise,
        "transition": moves,
        "state_cov": shocks,
    }.items():
        peer[name] = np.asfortranarray(matrix)
    peer["selection"] = np.eye(size)
    peer.initialize_known(np.append(states[per_year - 1], 0), np.diag(np.append(slow.noise[0], [0, 0, 0])))
    assert_allclose(states[per_year - 1 :], (peer.filter().filtered_state[:-1] * grown).T, atol=1e-9)


@pytest.mark.parametrize("seasonal", [True, False])
@pytest.mark.parametrize("per_year", [12, 4, 1])
def test_hindcasts_and_their_fans_equal_refits_on_cut_histories(per_year, seasonal):
    values = awkward(per_year)
    whole = forecasts(values, per_year, 4, seasonal=seasonal)
    for seen in range(2 * per_year, len(values), max(per_year // 2 - 1, 1)):
        cut = forecasts(values[:seen], per_year, 4, seasonal=seasonal)
        assert_allclose(cut.paths[-1], whole.paths[seen - 1], rtol=1e-9)
        assert_allclose(widths(record_of(cut))[-1], widths(record_of(whole))[seen - 1], rtol=1e-9)


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_units_do_not_matter(unit):
    plain, scaled = (forecasts(awkward(12) * one, 12, 4) for one in (1, unit))
    assert_allclose(scaled.paths / unit, plain.paths, rtol=1e-8)
    fans = [simulate(one, 48, 20, np.random.default_rng(0)) for one in (plain, scaled)]
    assert_allclose(fans[1] / unit, fans[0], rtol=1e-8)


def test_a_trusted_period_is_taken_at_face_value():
    values = tax(48, 0)[0]
    values[-1] *= 2
    doubted, trusted = (forecasts(values, 12, 4, np.arange(48) >= first).paths[-1] for first in (48, 47))
    assert trusted[:12].sum() > 1.1 * doubted[:12].sum()
