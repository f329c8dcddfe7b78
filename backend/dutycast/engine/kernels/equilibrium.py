"""The loops behind the tests of Markov error correction."""

import math

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import kernel, lean_kernel
from dutycast.engine.kernels.filtering import filter_and_smooth

_MOST_STEPS = 500


@lean_kernel
def fill_switching_paths(
    coefficients: Floats, deviations: Floats, stay: Floats, uniforms: Floats, paths: Floats
) -> None:
    """Turns standard shocks `paths[draw, period]` into two-regime autoregressions that start from zero.

    `coefficients[regime]` is the intercept and then each lag's weight.
    """
    for draw in range(len(paths)):
        regime = int(uniforms[draw, 0] * (2.0 - stay[0] - stay[1]) < 1.0 - stay[0])
        for t in range(paths.shape[1]):
            if t > 0 and uniforms[draw, t] > stay[regime]:
                regime = 1 - regime
            value = coefficients[regime, 0] + deviations[regime] * paths[draw, t]
            for lag in range(1, min(t + 1, coefficients.shape[1])):
                value += coefficients[regime, lag] * paths[draw, t - lag]
            paths[draw, t] = value


@lean_kernel
def fill_close_pairs(scores: Floats, counts: Floats) -> None:
    """`counts[draw]`: over each period's neighbours within 1, itself included, their sum, the sum of their
    squares and the first period's own; and then the pairs of periods that are close twice running.
    """
    periods = scores.shape[1]
    for draw in range(len(scores)):
        row = scores[draw]
        total = squares = twice = 0
        for t in range(periods):
            near = 0
            for other in range(periods):
                near += abs(row[other] - row[t]) < 1.0
            total, squares = total + near, squares + near * near
            if t == 0:
                counts[draw, 2] = near
            for other in range(t - 1):
                twice += (abs(row[other + 1] - row[t]) < 1.0) & (abs(row[other] - row[t - 1]) < 1.0)
        counts[draw, 0], counts[draw, 1], counts[draw, 3] = total, squares, twice


@lean_kernel
def _concentrate(basis: Floats, residuals: Floats, shift: Floats, weights: Floats, errors: Floats) -> float:
    """EM's M-step. Leaves the first regime's errors, and returns the variance."""
    periods = len(errors)
    for t in range(periods):
        errors[t] = residuals[t]
    for column in range(len(basis)):
        slope = 0.0
        for t in range(periods):
            slope += basis[column, t] * weights[t] * shift[t]
        for t in range(periods):
            errors[t] += slope * basis[column, t]
    total = 0.0
    for t in range(periods):
        total += errors[t] * errors[t] + weights[t] * shift[t] * (shift[t] - 2.0 * errors[t])
    return total / periods


@kernel
def fill_hansen_gains(
    basis: Floats, residuals: Floats, shift: Floats, stays: Floats, tolerance: float, gains: Floats
) -> None:
    """`gains[pair, period]`: each period's log-likelihood less the linear model's, when the second regime adds
    `shift[period]` and the regimes last with the chances `stays[pair]`. EM maximises over everything else.

    `basis[column, period]` is orthonormal, and the linear model's `residuals` have a mean square of 1.
    """
    periods = len(residuals)
    densities, filtered, smoothed = np.empty((2, periods)), np.empty((2, periods)), np.empty((2, periods))
    transition, moves, initial, errors = np.empty((1, 2, 2)), np.empty((2, 2)), np.empty(2), np.empty(periods)
    for pair in range(len(stays)):
        first, second = stays[pair, 0], stays[pair, 1]
        transition[0, 0, 0], transition[0, 0, 1] = first, 1.0 - first
        transition[0, 1, 0], transition[0, 1, 1] = 1.0 - second, second
        initial[1] = (1.0 - first) / (2.0 - first - second)
        initial[0] = 1.0 - initial[1]
        smoothed.fill(initial[1])
        before, variance = -math.inf, 1.0
        for step in range(_MOST_STEPS):
            # Before any regime is told from the other, the update would overstate the variance.
            updated = _concentrate(basis, residuals, shift, smoothed[1], errors)
            variance = max(updated, 1e-8) if step else 1.0
            scale = -0.5 / variance
            for t in range(periods):
                densities[0, t] = scale * errors[t] * errors[t]
                densities[1, t] = scale * (errors[t] - shift[t]) * (errors[t] - shift[t])
            height = filter_and_smooth(densities, transition, initial, periods, filtered, smoothed, moves)
            height -= 0.5 * periods * math.log(variance)
            if height - before < tolerance:
                break
            before = height
        ahead, constant = initial[1], 0.5 * math.log(variance)
        for t in range(periods):
            # Bayes's rule gives the period's likelihood from either regime. The likelier one cannot underflow.
            now = filtered[1, t]
            error = errors[t] - shift[t] if now > 0.5 else errors[t]
            revision = ahead / now if now > 0.5 else (1.0 - ahead) / (1.0 - now)
            gains[pair, t] = math.log(revision) - constant + 0.5 * (residuals[t] ** 2 - error**2 / variance)
            ahead = now * second + (1.0 - now) * (1.0 - first)
