"""The derivatives of Kim's log likelihood by every entry of the system, from one pass back over the filter's record.

Each block reverses a block of `kim_filter`. A name that starts with `d_` is the derivative by that quantity.
"""

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.kernels.compiler import lean_kernel
from dutycast.engine.kernels.factor_system import INTERCEPT, MEAN, MOVES, SHARE, VARIANCE


@lean_kernel
def kim_score(
    values: Floats,
    orders: Ints,
    equations: Floats,
    regimes: Floats,
    states: Floats,
    chances: Floats,
    paths: Floats,
    joint: Floats,
    steps: Floats,
    d_equations: Floats,
    d_regimes: Floats,
    d_states: Floats,
    d_paths: Floats,
    work: Floats,
) -> None:
    """The outputs and `d_states` start at zero. `work` is `[2, 4 + size]`. Undoes the updates in `paths`."""
    size = states.shape[3]
    d_weight, d_cross = work[0], work[1]
    # By the log of each regime's probability.
    d_chance = 0.0, 0.0
    for t in range(len(values) - 1, -1, -1):
        # The collapse.
        for path in range(4):
            j = path % 2
            now, merged, d_now, d_merged = paths[t, path], states[t + 1, j], d_paths[path], d_states[j]
            share, d_share = joint[t, path] / chances[t + 1, j], 0.0
            for a in range(size):
                pull = 0.0
                for b in range(size):
                    pull += d_merged[a, b] * (now[size, b] - merged[size, b])
                    d_share += d_merged[a, b] * (now[a, b] - merged[a, b])
                    d_now[a, b] = share * d_merged[a, b]
                d_share += (d_merged[size, a] + pull) * (now[size, a] - merged[size, a])
                d_now[size, a] = share * (d_merged[size, a] + 2.0 * pull)
            d_weight[path] = share * (d_share + d_chance[j]) + joint[t, path] * (
                1.0 - d_chance[0] - d_chance[1]
            )
            d_regimes[path // 2, MOVES + j] += d_weight[path] / regimes[path // 2, MOVES + j]
        d_chance = d_weight[0] + d_weight[1], d_weight[2] + d_weight[3]
        # The updates.
        for series in range(values.shape[1] - 1, -1, -1):
            order = orders[t, series]
            if order < 0:
                continue
            equation, d_equation, d_value = equations[series, order], d_equations[series, order], 0.0
            for path in range(4):
                now, d_now, step = paths[t, path], d_paths[path], steps[t, path, series]
                precision = step[size + 1]
                news, along, curvature = step[size] * precision, 0.0, 0.0
                for a in range(size):
                    pull, gain = 0.0, step[a] * precision
                    for b in range(size):
                        pull += d_now[a, b] * step[b]
                        now[a, b] += gain * step[b]
                    now[size, a] -= step[a] * news
                    along += d_now[size, a] * gain
                    curvature += pull * gain
                    d_cross[a] = d_now[size, a] * news - 2.0 * pull * precision
                d_error = along - d_weight[path] * news
                d_variance = (
                    curvature * precision - along * news + 0.5 * d_weight[path] * (news * news - precision)
                )
                for a in range(size):
                    d_cross[a] += d_variance * equation[a]
                for a in range(size):
                    d_loading = d_variance * step[a] - d_error * now[size, a]
                    for b in range(size):
                        d_loading += now[a, b] * d_cross[b]
                        d_now[a, b] += 0.5 * (d_cross[a] * equation[b] + equation[a] * d_cross[b])
                    d_equation[a] += d_loading
                    d_now[size, a] -= d_error * equation[a]
                d_equation[-1] += d_variance
                d_value += d_error
            for lag in range(order):
                d_equation[size + lag] -= d_value * values[t - 1 - lag, series]
        # The prediction, which drops the oldest lag.
        for path in range(4):
            before, d_before, d_now, j = states[t, path // 2], d_states[path // 2], d_paths[path], path % 2
            d_regimes[j, INTERCEPT] += d_now[size, 0]
            d_regimes[j, VARIANCE] += d_now[0, 0]
            # The first path out of a regime replaces the later period's derivatives, and the second adds to it.
            for a in range(size - 1):
                slope = regimes[0, a]
                d_before[size, a] = j * d_before[size, a] + slope * d_now[size, 0] + d_now[size, a + 1]
                d_slope = d_now[size, 0] * before[size, a]
                for b in range(size - 1):
                    pull = d_now[0, 0] * regimes[0, b] + d_now[0, b + 1]
                    d_slope += 2.0 * pull * before[a, b]
                    d_before[a, b] = (
                        j * d_before[a, b]
                        + slope * pull
                        + d_now[a + 1, 0] * regimes[0, b]
                        + d_now[a + 1, b + 1]
                    )
                d_regimes[0, a] += d_slope
    for j in range(2):
        d_regimes[j, SHARE] = d_chance[j] / regimes[j, SHARE]
        for a in range(size):
            d_regimes[j, MEAN] += d_states[j, size, a]
            for b in range(size):
                d_regimes[j, size + abs(a - b)] += d_states[j, a, b]
