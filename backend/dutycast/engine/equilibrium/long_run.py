"""Long-run covariances after Andrews and Monahan (1992), and Phillips and Hansen's fully modified least squares."""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium.batches import Terms, deterministic_terms, side_by_side, unexplained

_LARGEST_ROOT = 0.97


@dataclass(frozen=True, eq=False)
class LongRun:
    """`[draw, i, j]`: E u[t] u[t - k]' at k = 0, summed over k > 0, and summed over every k."""

    variance: Floats
    one_sided: Floats
    total: Floats


@dataclass(frozen=True, eq=False)
class FullyModified:
    """`coefficients[draw]` are the drivers' slopes and then the terms'. `errors[draw, period]` is what is left."""

    coefficients: Floats
    standard_errors: Floats
    errors: Floats


def _plug_in_bandwidth(values: Floats) -> Floats:
    """Andrews's AR(1) rule for the Parzen kernel, with the series weighted so that units do not matter."""
    roots = (values[:, 1:] * values[:, :-1]).sum(axis=1) / (values[:, :-1] ** 2).sum(axis=1)
    roots = np.clip(roots, -_LARGEST_ROOT, _LARGEST_ROOT)
    curvature = (4 * roots**2 / (1 - roots) ** 8).sum(axis=1) / ((1 - roots) ** -4).sum(axis=1)
    return np.asarray(2.6614 * (curvature * values.shape[1]) ** 0.2 + 1e-9)


def parzen(values: Floats, bandwidth: Floats) -> LongRun:
    periods = values.shape[1]
    variance = values.mT @ values / periods
    one_sided = np.zeros_like(variance)
    for lag in range(1, min(int(bandwidth.max()) + 1, periods)):
        reach = np.minimum(lag / bandwidth, 1.0)[:, None, None]
        weight = np.where(reach <= 0.5, 1 - 6 * reach**2 + 6 * reach**3, 2 * (1 - reach) ** 3)
        one_sided += weight * (values[:, lag:].mT @ values[:, :-lag]) / periods
    return LongRun(variance, one_sided, variance + one_sided + one_sided.mT)


def prewhitened(values: Floats) -> LongRun:
    """Of `values[draw, period, series]`: the kernel acts on a VAR(1)'s errors, and the VAR is then put back."""
    past, present = values[:, :-1], values[:, 1:]
    slopes = np.linalg.solve(past.mT @ past, past.mT @ present).mT
    radius = np.abs(np.linalg.eigvals(slopes)).max(axis=1)
    slopes = slopes * (_LARGEST_ROOT / np.maximum(radius, _LARGEST_ROOT))[:, None, None]
    errors = present - past @ slopes.mT
    white = parzen(errors, _plug_in_bandwidth(errors))
    colour = np.linalg.inv(np.eye(values.shape[2]) - slopes)
    variance = values.mT @ values / values.shape[1]
    one_sided = colour @ (variance + white.one_sided @ colour.mT) - variance
    return LongRun(variance, one_sided, colour @ white.total @ colour.mT)


def fully_modified(levels: Floats, terms: Terms, bandwidth: float | None = None) -> FullyModified:
    """The first of `levels[draw, period, series]` on the rest. A `bandwidth` turns the prewhitening off."""
    draws, periods, series = levels.shape
    target, drivers = levels[:, :, :1], levels[:, :, 1:]
    regressors = side_by_side(drivers, deterministic_terms(terms, periods))
    steps = np.diff(drivers, axis=1)
    if terms != "none":
        steps = steps - steps.mean(axis=1, keepdims=True)
    shocks = side_by_side(unexplained(regressors, target)[:, 1:], steps)
    found = prewhitened(shocks) if bandwidth is None else parzen(shocks, np.full(draws, bandwidth))
    total, ahead = found.total, found.variance + found.one_sided
    feedback = np.linalg.solve(total[:, 1:, 1:], total[:, 1:, :1])
    bias = np.zeros((draws, regressors.shape[2], 1))
    bias[:, : series - 1] = (ahead[:, :1, 1:] - feedback.mT @ ahead[:, 1:, 1:]).mT
    basis, upper = np.linalg.qr(regressors[:, 1:])
    inverse = np.linalg.inv(upper)
    corrected = basis.mT @ (target[:, 1:] - steps @ feedback) - (periods - 1) * inverse.mT @ bias
    coefficients = inverse @ corrected
    variance = total[:, 0, :1] - (total[:, :1, 1:] @ feedback)[:, 0]
    return FullyModified(
        coefficients[:, :, 0],
        np.sqrt(np.maximum(variance, 0.0) * (inverse**2).sum(axis=2)),
        (target - regressors @ coefficients)[:, :, 0],
    )
