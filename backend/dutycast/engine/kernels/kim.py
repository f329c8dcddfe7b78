"""Kim's (1994) filter and smoother for two regimes, taking one observation at a time.

A state is a covariance matrix with the mean as an extra last row. Path 2i + j leads from regime i to regime j.
`orders[period, series]` counts the series' own lags that are in use, and is -1 where it is missing.

The filter records `states[period + 1, regime]`, `chances[period + 1, regime]`, `paths[period, path]` (updated states),
`joint[period, path]` and `steps[period, path, series]` (covariances with the state, the error, and its precision).
"""

import math

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.kernels.compiler import lean_kernel
from dutycast.engine.kernels.factor_system import INTERCEPT, MEAN, MOVES, SHARE, VARIANCE

_LOG_TWO_PI = math.log(2 * math.pi)
# Keeps each regime's probability above zero, so that its state stays defined.
_LEAST_EXPONENT = -300.0


@lean_kernel
def kim_filter(
    values: Floats,
    orders: Ints,
    equations: Floats,
    regimes: Floats,
    states: Floats,
    chances: Floats,
    paths: Floats,
    joint: Floats,
    steps: Floats,
    densities: Floats,
    work: Floats,
) -> float:
    """Returns the log likelihood, and leaves its terms in `densities`. `work` is `[2, 4]`."""
    size, loglik = states.shape[3], 0.0
    for j in range(2):
        chances[0, j] = regimes[j, SHARE]
        for a in range(size):
            states[0, j, size, a] = regimes[j, MEAN]
            for b in range(size):
                states[0, j, a, b] = regimes[j, size + abs(a - b)]
    for t in range(len(values)):
        for path in range(4):
            before, now, j = states[t, path // 2], paths[t, path], path % 2
            mean, variance = regimes[j, INTERCEPT], regimes[j, VARIANCE]
            for a in range(size - 1):
                cross = 0.0
                for b in range(size - 1):
                    cross += before[a, b] * regimes[0, b]
                    now[a + 1, b + 1] = before[a, b]
                now[0, a + 1] = now[a + 1, 0] = cross
                now[size, a + 1] = before[size, a]
                mean += regimes[0, a] * before[size, a]
                variance += regimes[0, a] * cross
            now[size, 0], now[0, 0] = mean, variance
            work[0, path], work[1, path] = 0.0, 1.0
        observed = 0
        for series in range(values.shape[1]):
            order = orders[t, series]
            if order < 0:
                continue
            observed += 1
            equation, value = equations[series, order], values[t, series]
            for lag in range(order):
                value -= equation[size + lag] * values[t - 1 - lag, series]
            for path in range(4):
                now, step = paths[t, path], steps[t, path, series]
                error, variance = value, equation[-1]
                for a in range(size):
                    cross = 0.0
                    for b in range(size):
                        cross += now[a, b] * equation[b]
                    step[a] = cross
                    variance += cross * equation[a]
                    error -= now[size, a] * equation[a]
                precision = 1.0 / variance
                step[size], step[size + 1] = error, precision
                for a in range(size):
                    gain = step[a] * precision
                    now[size, a] += gain * error
                    for b in range(size):
                        now[a, b] -= gain * step[b]
                work[0, path] -= 0.5 * error * error * precision
                work[1, path] *= precision
        best, total = max(work[0, 0], work[0, 1], work[0, 2], work[0, 3]), 0.0
        for path in range(4):
            density = math.exp(max(work[0, path] - best, _LEAST_EXPONENT)) * math.sqrt(work[1, path])
            joint[t, path] = chances[t, path // 2] * regimes[path // 2, MOVES + path % 2] * density
            total += joint[t, path]
        densities[t] = best + math.log(total) - 0.5 * observed * _LOG_TWO_PI
        loglik += densities[t]
        for j in range(2):
            joint[t, j] /= total
            joint[t, 2 + j] /= total
            chance = chances[t + 1, j] = joint[t, j] + joint[t, 2 + j]
            u, v = joint[t, j] / chance, joint[t, 2 + j] / chance
            one, other, now = paths[t, j], paths[t, 2 + j], states[t + 1, j]
            for a in range(size):
                now[size, a] = u * one[size, a] + v * other[size, a]
                spread = u * v * (one[size, a] - other[size, a])
                for b in range(size):
                    now[a, b] = u * one[a, b] + v * other[a, b] + spread * (one[size, b] - other[size, b])
    return loglik


@lean_kernel
def kim_smoother(
    orders: Ints,
    equations: Floats,
    regimes: Floats,
    states: Floats,
    chances: Floats,
    steps: Floats,
    smoothed: Floats,
    factor: Floats,
    work: Floats,
) -> None:
    """Fills `smoothed[period, regime]` and `factor[period]`. `work` is `[5, size]` and zero.

    The state is smoothed by carrying weighted errors back (de Jong's form). Kim's own form inverts the predicted
    covariance, which is singular when the calm regime has no variance.
    """
    size, last = states.shape[3], len(factor) - 1
    carried = work[4]
    for t in range(last, -1, -1):
        here, later = 2 * (t % 2), 2 - 2 * (t % 2)
        factor[t] = 0.0
        for i in range(2):
            pull = work[here + i]
            for a in range(size):
                pull[a] = 0.0
            ratio = 1.0 if t == last else 0.0
            for j in range(0 if t == last else 2):
                predicted = (
                    chances[t + 1, 0] * regimes[0, MOVES + j] + chances[t + 1, 1] * regimes[1, MOVES + j]
                )
                weight = regimes[i, MOVES + j] * smoothed[t + 1, j] / predicted
                ratio += weight
                for a in range(size):
                    carried[a] = work[later + j, a]
                for series in range(orders.shape[1] - 1, -1, -1):
                    if orders[t + 1, series] >= 0:
                        step = steps[t + 1, 2 * i + j, series]
                        news = step[size]
                        for a in range(size):
                            news -= step[a] * carried[a]
                        for a in range(size):
                            carried[a] += equations[series, orders[t + 1, series], a] * news * step[size + 1]
                for a in range(size - 1):
                    pull[a] += weight * (regimes[0, a] * carried[0] + carried[a + 1])
            smoothed[t, i] = chances[t + 1, i] * ratio
            mean = states[t + 1, i, size, 0]
            for a in range(size):
                pull[a] /= ratio
                mean += states[t + 1, i, 0, a] * pull[a]
            factor[t] += smoothed[t, i] * mean
