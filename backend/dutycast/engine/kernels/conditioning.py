"""Kalman's filter and the disturbance smoother along paths of regimes, given some future levels.

The state is the last few levels, newest first, and `slopes[state, equation, :]` are the lag matrices side by side.
"""

import math

import numpy as np

from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.kernels.compiler import kernel, lean_kernel


@lean_kernel
def _predict(
    slopes: Floats,
    offset: Floats,
    factor: Floats,
    scale: float,
    shock: Floats,
    mean: Floats,
    variance: Floats,
    new_mean: Floats,
    new_variance: Floats,
) -> None:
    series, size = slopes.shape
    for row in range(series):
        value = offset[row]
        for column in range(row + 1):
            value += factor[row, column] * shock[column]
        for column in range(size):
            value += slopes[row, column] * mean[column]
        new_mean[row] = value
        for other in range(row + 1):
            noise = 0.0
            for column in range(other + 1):
                noise += factor[row, column] * factor[other, column]
            new_variance[row, other] = scale * noise
        for column in range(size):
            crossed = 0.0
            for inner in range(size):
                crossed += slopes[row, inner] * variance[column, inner]
            if column + series < size:
                new_variance[row, column + series] = new_variance[column + series, row] = crossed
            for other in range(row + 1):
                new_variance[row, other] += crossed * slopes[other, column]
        for other in range(row):
            new_variance[other, row] = new_variance[row, other]
    for row in range(size - series):
        new_mean[row + series] = mean[row]
        for column in range(size - series):
            new_variance[row + series, column + series] = variance[row, column]


@lean_kernel
def _observe(targets: Floats, mean: Floats, variance: Floats, gains: Floats) -> tuple[float, float]:
    """Takes in each target that is not NaN. Returns their log density and their squared standardised surprise.

    A row of `gains` gets the Kalman gain, and then the surprise over its variance.
    """
    size, log_density, squares = len(mean), 0.0, 0.0
    for series in range(len(targets)):
        if math.isnan(targets[series]):
            continue
        spread, surprise = variance[series, series], targets[series] - mean[series]
        for row in range(size):
            gains[series, row] = variance[row, series] / spread
            mean[row] += gains[series, row] * surprise
        for row in range(size):
            for column in range(size):
                variance[row, column] -= gains[series, row] * gains[series, column] * spread
        gains[series, size] = surprise / spread
        squares += surprise * surprise / spread
        log_density -= 0.5 * (math.log(spread) + surprise * surprise / spread)
    return log_density, squares


@lean_kernel
def _smooth_shocks(
    slopes: Floats,
    factors: Floats,
    targets: Floats,
    states: Ints,
    scales: Floats,
    gains: Floats,
    pull: Floats,
    shocks: Floats,
) -> None:
    _, series, size = slopes.shape
    now, before = pull[0], pull[1]
    now.fill(0.0)
    for step in range(len(targets) - 1, -1, -1):
        for row in range(series - 1, -1, -1):
            if not math.isnan(targets[step, row]):
                value = gains[step, row, size]
                for column in range(size):
                    value -= gains[step, row, column] * now[column]
                now[row] += value
        for column in range(size):
            before[column] = now[column + series] if column + series < size else 0.0
        for row in range(series):
            for column in range(row + 1):
                shocks[step, column] += scales[step] * factors[states[step], row, column] * now[row]
            for column in range(size):
                before[column] += slopes[states[step], row, column] * now[row]
        now, before = before, now


@kernel
def condition_draws(
    slopes: Floats,
    offsets: Floats,
    factors: Floats,
    transitions: Floats,
    first_chances: Floats,
    history: Floats,
    targets: Floats,
    allowed: Bools,
    uniforms: Floats,
    scales: Floats,
    states: Ints,
    shocks: Floats,
    scores: Floats,
) -> None:
    """Moves each draw's standardised `shocks` by the least that meets `targets[period, series]`.

    A negative entry of `states[draw, period]` is drawn among the `allowed[period, state]`, in the light of that
    period's targets. `scores[draw]` gets the log importance weight and the sum of squared surprises.
    """
    count, series, size = slopes.shape
    steps = len(targets)
    means, variances = np.empty((count + 1, size)), np.empty((count + 1, size, size))
    trial_gains, gains = np.zeros((count, series, size + 1)), np.empty((steps, series, size + 1))
    logs, squares, pull = np.empty(count), np.empty(count), np.empty((2, size))
    mean, variance = means[count], variances[count]
    for draw in range(len(states)):
        variance.fill(0.0)
        for row in range(size):
            mean[row] = history[row]
        scores[draw, 0] = scores[draw, 1] = 0.0
        chosen = 0
        for step in range(steps):
            chances = first_chances if step == 0 else transitions[min(step, len(transitions) - 1), chosen]
            given, peak = states[draw, step], -math.inf
            for state in range(count):
                logs[state] = -math.inf
                if chances[state] > 0.0 and allowed[step, state] and (given < 0 or given == state):
                    _predict(
                        slopes[state],
                        offsets[step, state],
                        factors[state],
                        scales[draw, step],
                        shocks[draw, step],
                        mean,
                        variance,
                        means[state],
                        variances[state],
                    )
                    density, squares[state] = _observe(
                        targets[step], means[state], variances[state], trial_gains[state]
                    )
                    logs[state] = density + math.log(chances[state])
                    if logs[state] > peak:
                        peak, chosen = logs[state], state
            if peak == -math.inf:
                scores[draw, 0] = peak
                states[draw].fill(0)
                break
            total = 0.0
            for state in range(count):
                logs[state] = math.exp(logs[state] - peak)
                total += logs[state]
            left = uniforms[draw, step] * total
            for state in range(count):
                left -= logs[state]
                if left < 0.0:
                    chosen = state
                    break
            states[draw, step] = chosen
            scores[draw, 0] += peak + math.log(total)
            scores[draw, 1] += squares[chosen]
            for row in range(size):
                mean[row] = means[chosen, row]
                for column in range(size):
                    variance[row, column] = variances[chosen, row, column]
            for row in range(series):
                for column in range(size + 1):
                    gains[step, row, column] = trial_gains[chosen, row, column]
        if scores[draw, 0] > -math.inf:
            _smooth_shocks(slopes, factors, targets, states[draw], scales[draw], gains, pull, shocks[draw])
