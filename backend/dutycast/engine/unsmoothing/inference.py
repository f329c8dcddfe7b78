"""Standard errors, the steady state, and the identification check of a fitted model."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.unsmoothing.model import GAP, Fit, Sample, errors_at, unsmooth


def newey_west_lags(count: int) -> int:
    return int(4 * (count / 100) ** (2 / 9))


def standard_errors(sample: Sample, fit: Fit) -> tuple[Floats, Floats, Floats]:
    """Newey-West errors of alpha, gamma and phi jointly, given the thresholds.

    NaN for an alpha that is fixed or on a limit, and for all where the parameters cannot be told apart.
    """
    point = np.concatenate([fit.alpha, fit.gamma, fit.phi])
    edges = [len(fit.alpha), len(fit.alpha) + len(fit.gamma)]
    held = [fit.family == "fixed" or sample.on_limit(alpha) for alpha in fit.alpha]
    free = np.flatnonzero(~np.array(held + [False] * 2 * len(fit.phi)))
    columns = []
    # A complex step gives derivatives that are exact to rounding.
    for step in np.eye(len(point))[free]:
        alpha, gamma, phi = np.split(point + 1e-30j * step, edges)
        columns.append(errors_at(sample, fit, alpha.reshape(fit.weights.shape), gamma, phi).imag * 1e30)
    scales = np.maximum(np.linalg.norm(columns, axis=1), 1e-300)
    jacobian = np.column_stack(columns) / scales
    errors = np.full(len(point), np.nan)
    if np.linalg.svd(jacobian, compute_uv=False)[-1] > 1e-6:
        influence = np.linalg.pinv(jacobian).T * fit.errors[:, None]
        lags = newey_west_lags(len(influence))
        variance = (influence**2).sum(axis=0)
        for lag in range(1, lags + 1):
            variance += 2 * (1 - lag / (lags + 1)) * (influence[lag:] * influence[:-lag]).sum(axis=0)
        errors[free] = np.sqrt(np.maximum(variance, 0)) / scales
    alpha, gamma, phi = np.split(errors, edges)
    return alpha, gamma, phi


@dataclass(frozen=True)
class Moments:
    """The variance exists if `condition` is below one. A moment that does not exist is None."""

    condition: float
    mean: float | None
    variance: float | None


def moments(gamma: Floats, phi: Floats, shocks: Floats, shares: Floats, transition: Floats) -> Moments:
    """Of the true return when regimes follow a Markov chain, from the recursions for E[r^k 1{regime}].

    `shocks` are variances by regime. With each row of `transition` equal to `shares` these are equations
    (25) and (32) of Appendix B.
    """
    first, second = phi[:, None] * transition.T, phi[:, None] ** 2 * transition.T
    condition, identity = float(np.abs(np.linalg.eigvals(second)).max()), np.eye(len(phi))
    if np.abs(np.linalg.eigvals(first)).max() >= 1 - 1e-12:
        return Moments(condition, None, None)
    means = np.linalg.solve(identity - first, gamma * shares)
    if condition >= 1 - 1e-12:
        return Moments(condition, float(means.sum()), None)
    squares = np.linalg.solve(identity - second, shares * (gamma**2 + shocks) + 2 * gamma * (first @ means))
    return Moments(condition, float(means.sum()), float(squares.sum() - means.sum() ** 2))


@dataclass(frozen=True)
class SteadyState:
    """`linear_variance` is equation (44): the same shocks with phi at its average."""

    independent: Moments
    persistent: Moments
    linear_variance: float | None


def steady_state(sample: Sample, fit: Fit) -> SteadyState:
    member = np.eye(len(fit.phi))[sample.regimes(fit.process)[1:]]
    shocks = fit.errors / unsmooth(sample, fit.weights, fit.smoothing)[1][1:]
    counts, shares = member.sum(axis=0), member.mean(axis=0)
    variances = shocks**2 @ member / counts
    # Joining the last period to the first makes the shares the chain's ergodic distribution.
    transition = member.T @ np.roll(member, -1, axis=0) / counts[:, None]
    average = float(shares @ fit.phi)
    return SteadyState(
        moments(fit.gamma, fit.phi, variances, shares, np.tile(shares, (len(shares), 1))),
        moments(fit.gamma, fit.phi, variances, shares, transition),
        float(shares @ variances) / (1 - average**2) if abs(average) < 1 else None,
    )


@dataclass(frozen=True)
class Exchange:
    alpha: Floats
    gamma: Floats
    phi: Floats
    sse: float


def exchanges(sample: Sample, fit: Fit) -> list[Exchange]:
    """Appendix D: the other ways to deal the estimates out among alpha and phi, best first.

    The intercepts are estimated again. Keeping them, as its Table D3 does, makes a tie look like a loss.
    """
    member = np.eye(len(fit.phi))[sample.regimes(fit.process)[1:]]
    smoothing = sample.regimes(fit.smoothing)[1:]
    found = []
    for values in list(permutations([*fit.alpha, *fit.phi]))[1:]:
        alpha, phi = np.split(np.array(values), [len(fit.alpha)])
        if np.abs(1 - alpha).min() < GAP * 1e-4:
            continue
        target = errors_at(sample, fit, alpha[:, None], np.zeros(len(phi)), phi)
        design = member * (1 - alpha[smoothing])[:, None]
        gamma = target @ design / (design**2).sum(axis=0)
        found.append(Exchange(alpha, gamma, phi, float(((target - design @ gamma) ** 2).sum())))
    return sorted(found, key=lambda exchange: exchange.sse)
