"""The Kalman filter of a tax's seasonal levels, made robust to odd periods.

The state is each season's level, then a spurt of growth, then money owed. In period t, of season j,

    levels += shares * (spurt / seasons + level shock) + seasonal shocks that sum to zero
    y = levels[j] + owed before - owed after + noise

and the state and the noises' deviations all grow at the long-run rate.
"""

import math

import numpy as np

from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.kernels.compiler import kernel, lean_kernel

# The share of the noise that is only timing, and how much of that is still unpaid a month later.
LATE_SHARE, STILL_LATE = 0.6, 0.25
# A surprise beyond this many deviations is discounted. Its first repeat adds this much level variance.
ODD, _SHIFT = 2.25, 0.25
_NOISE_YEARS = 2.0


@lean_kernel
def _predict(
    state: Floats, cov: Floats, shares: Floats, noise: Floats, variances: Floats, fade: float
) -> None:
    """`variances` are a year's, of the level, the seasons and the spurt."""
    spurt = seasons = len(shares)
    for i in range(seasons):
        state[i] += shares[i] * state[spurt] / seasons
        for k in range(len(state)):
            cov[i, k] += shares[i] * cov[spurt, k] / seasons
    for k in range(len(state)):
        for i in range(seasons):
            cov[k, i] += shares[i] * cov[k, spurt] / seasons
    _decay(state, cov, spurt, fade)
    cov[spurt, spurt] += variances[2] / seasons
    for i in range(seasons):
        for k in range(seasons):
            cov[i, k] += (variances[0] * shares[i] * shares[k] - variances[1] * noise[i] * noise[k]) / seasons
        cov[i, i] += variances[1] * noise[i] / seasons


@lean_kernel
def _decay(state: Floats, cov: Floats, place: int, kept: float) -> None:
    state[place] *= kept
    for k in range(len(state)):
        cov[place, k] *= kept
        cov[k, place] *= kept


@kernel
def filter_levels(
    values: Floats,
    trusted: Bools,
    last_side: Floats,
    sizes: Floats,
    growth: Floats,
    shares: Floats,
    noise: Floats,
    variances: Floats,
    fade: float,
    cov: Floats,
    states: Floats,
) -> Floats:
    """Fills `states[period, state]` from the last of the first year, whose covariance is `cov`.

    Returns each period's surprise, in the values' units and in deviations. `last_side[season]` is the sign of each
    season's last odd surprise. It and `cov` are used up.
    """
    periods, seasons = shares.shape
    owed, stays = seasons + 1, STILL_LATE ** (12 / seasons)
    surprises, gain = np.zeros((2, periods)), np.zeros(seasons + 2)
    deviation, mass, seen, last_jump, run = 0.0, 0.0, 0.0, 0.0, 0
    for t in range(seasons, periods):
        j, share, spread, state = t % seasons, shares[t - 1], noise[t - 1], states[t]
        grown = math.exp(growth[t - 1] / seasons)
        for k in range(len(state)):
            state[k] = states[t - 1, k] * grown
        _predict(state, cov, share, spread, variances, fade)
        for k in range(len(state)):
            gain[k] = cov[j, k] + (1 - stays) * cov[owed, k]
        error = values[t] - state[j] - (1 - stays) * state[owed]
        variance = gain[j] + (1 - stays) * gain[owed] + spread[j]
        if not math.isnan(error):
            relative = error / math.sqrt(variance) / sizes[t - 1]
            score = relative / deviation if seen >= 4 and not trusted[t] else 0.0
            surprises[0, t], surprises[1, t] = error, score
            side = (score > ODD) - (score < -ODD)
            run = run + side if run * side > 0 else side
            if side:
                extra = variance * ((score / ODD) ** 2 - 1)
                variance += extra
                if abs(run) > 1:
                    # The same surprise again is more and more likely a shift, no larger than about the one before.
                    shift = _SHIFT * (abs(run) - 1) ** 5 * min(extra / spread[j] ** 2, 4 * last_jump)
                    for i in range(seasons):
                        gain[i] += shift * share[j] * share[i]
                        for k in range(seasons):
                            cov[i, k] += shift * share[i] * share[k]
                    variance += shift * share[j] ** 2
                elif side == last_side[j] and variances[1]:
                    # The same as last year: this season has changed.
                    cov[j, j] += extra
                    gain[j] += extra
                    variance += extra
                last_jump = extra / spread[j] ** 2
            size = 1.25 * (min(abs(relative), 4 * deviation) if seen >= 4 else abs(relative))
            last_side[j], seen = side, seen + min(spread[j] * seasons, 1.0)
            # Small periods say little about the noise.
            mass = mass * (1 - 1 / max(_NOISE_YEARS * seasons, 6)) + spread[j]
            deviation = max(deviation + (size - deviation) * spread[j] / mass, 1e-4)
        late = LATE_SHARE * spread[j]
        _decay(state, cov, owed, stays)
        gain[owed] = stays * gain[owed] - late
        cov[owed, owed] += late
        if not math.isnan(error):
            for i in range(len(state)):
                step = gain[i] / variance
                state[i] += step * error
                for k in range(len(state)):
                    cov[i, k] -= step * gain[k]
    return surprises
