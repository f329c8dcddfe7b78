"""Simulated systems whose long-run relation is known."""

import numpy as np
from scipy.signal import lfilter

from dutycast.engine.equilibrium.experiments import paper_system
from dutycast.engine.equilibrium.models import switching_paths


def _around_a_walk(errors, rng):
    walk = rng.standard_normal(errors.shape).cumsum(axis=1)
    return np.stack([walk + errors, walk], axis=2)


def _walks(draws, periods, rng):
    return (rng.standard_normal((draws, periods, 3)) + np.array([0.3, 0.2, 0.0])).cumsum(axis=1)


def _linear(draws, periods, rng):
    """A VECM of three series with a lagged change."""
    alpha, beta, shocks = (
        np.array([-0.25, 0.05, 0.1]),
        np.array([1.0, -1.0, -1.0]),
        _walks(draws, periods, rng),
    )
    levels = np.zeros_like(shocks)
    for t in range(2, periods):
        change = np.outer(levels[:, t - 1] @ beta, alpha) + 0.3 * (levels[:, t - 1] - levels[:, t - 2])
        levels[:, t] = levels[:, t - 1] + change + shocks[:, t] - shocks[:, t - 1]
    return levels


def _one_speed(intercept, deviation):
    def simulate(draws, periods, rng):
        coefficients, shocks = np.array([[0.0, 0.6], [intercept, 0.6]]), rng.standard_normal((draws, periods))
        errors = switching_paths(coefficients, np.array([1.0, deviation]), np.array([0.95, 0.9]), shocks, rng)
        return _around_a_walk(errors, rng)

    return simulate


def _heavy_tails(draws, periods, rng):
    return _around_a_walk(lfilter([1.0], [1.0, -0.6], rng.standard_t(4, (draws, periods))), rng)


def _outliers(draws, periods, rng):
    shocks = rng.standard_normal((draws, periods)) * np.where(rng.random((draws, periods)) < 0.012, 7, 1)
    return _around_a_walk(lfilter([1.0], [1.0, -0.6], shocks), rng)


def _paper(*design):
    return lambda draws, periods, rng: paper_system(periods, *design).simulate(draws, rng)


# Each gives `[draw, period, series]`, and stands beside the right conclusion.
CASES = {
    "Two random walks": ("none", _paper(1.0, 1.0, 0.5, 0.5)),
    "Three random walks, two with drift": ("none", _walks),
    "Linear VECM of three series": ("linear", _linear),
    "One speed, switching volatility": ("linear", _one_speed(0.0, 3.0)),
    "One speed, switching level": ("linear", _one_speed(1.5, 1.0)),
    "One speed, Student-t(4) shocks": ("linear", _heavy_tails),
    "One speed, rare outliers": ("linear", _outliers),
    "Paper, phi0 = 0, (0.5, 0.5)": ("switching", _paper(0.0, 1.0, 0.5, 0.5)),
    "Paper, phi0 = 0, (0.9, 0.9)": ("switching", _paper(0.0, 1.0, 0.9, 0.9)),
    "Paper, phi0 = 0, (0.98, 0.9)": ("switching", _paper(0.0, 1.0, 0.98, 0.9)),
    "Paper, phi0 = 0.7, (0.9, 0.9)": ("switching", _paper(0.7, 1.0, 0.9, 0.9)),
}
