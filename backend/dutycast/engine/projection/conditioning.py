"""Forecasts given some future values or regimes.

Given a path of regimes, and of scales for Student-t errors, the model is linear and Gaussian. So those paths are
enumerated or drawn, weighted by how likely they make the conditions, and the rest is drawn exactly.
"""

from dataclasses import dataclass, replace

import numpy as np

from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.kernels.conditioning import condition_draws
from dutycast.engine.projection.forecasting import (
    central_path,
    draw_scales,
    draw_shocks,
    draw_states,
    propagate,
    simulate,
)
from dutycast.engine.projection.process import Feedback, Process
from dutycast.engine.threads import parallel_map
from dutycast.errors import InputError

REGIME_PATHS = MOST_ENUMERATED = 4096
_FILTER_PATHS = 1024
_CHUNK = 512


@dataclass(frozen=True, eq=False)
class Conditional:
    """`central[period, series]` and `paths[draw, period, series]`.

    `effective_paths` is the effective sample size of the weighted regime paths, or None where they were all
    enumerated and `central` is exact. `surprise` is the expected sum of squared standardised surprises, which is
    about chi-squared on `conditions` degrees of freedom for values that the model itself would produce.
    """

    central: Floats
    paths: Floats
    effective_paths: float | None
    surprise: float
    conditions: int


def _solve(
    process: Process,
    targets: Floats,
    allowed: Bools,
    uniforms: Floats,
    scales: Floats,
    states: Ints,
    shocks: Floats,
) -> Floats:
    """Completes `states` and moves `shocks` in place. Returns each draw's log weight and squared surprise."""
    count, order, series, _ = process.lags.shape
    slopes, history = np.zeros((count, series, max(order, 1) * series)), np.zeros(max(order, 1) * series)
    slopes[:, :, : order * series] = process.lags.transpose(0, 2, 1, 3).reshape(count, series, order * series)
    history[: order * series] = process.history.ravel()
    model = (slopes, process.offsets, process.factors, process.transitions, process.first_chances, history)
    scores = np.empty((len(states), 2))

    def solve_rows(first: int) -> None:
        rows = slice(first, first + _CHUNK)
        condition_draws(
            *model, targets, allowed, uniforms[rows], scales[rows], states[rows], shocks[rows], scores[rows]
        )

    parallel_map(solve_rows, range(0, len(states), _CHUNK))
    return scores


def _normalised(log_weights: Floats) -> Floats:
    usable = np.isfinite(log_weights)
    if not usable.any():
        raise InputError(
            "impossible_conditions",
            "The model gives these conditions no chance at all.",
            "Bring the values nearer to the baseline, or leave the regime free.",
        )
    weights = np.where(usable, np.exp(log_weights - log_weights[usable].max()), 0.0)
    return np.asarray(weights / weights.sum())


def _resampled(weights: Floats, draws: int, rng: np.random.Generator) -> Ints:
    """Systematic resampling, shuffled so that any subset of the draws is a fair sample."""
    places = (np.arange(draws) + rng.random()) / max(draws, 1)
    totals = weights.cumsum()
    return rng.permutation(np.searchsorted(totals / totals[-1], places, side="right"))


def _central(process: Process, weights: Floats, states: Ints, means: Floats) -> Floats:
    """After the last condition the exact recursion takes over, from each state's mean history."""
    steps = means.shape[1]
    central = np.zeros((process.horizon, process.series))
    for state in np.unique(states[weights > 0, -1]):
        ending = (states[:, -1] == state) & (weights > 0)
        path = np.average(means[ending], axis=0, weights=weights[ending])
        rest = replace(
            process,
            offsets=process.offsets[steps:],
            transitions=process.transitions[min(steps, len(process.transitions) - 1) :],
            start=np.eye(len(process.start))[state],
            history=np.vstack([path[::-1], process.history])[: len(process.history)],
            feedback=None,
        )
        central += weights[ending].sum() * np.vstack([path, central_path(rest)])
    return central


def _feedback_log_weights(process: Process, feedback: Feedback, states: Ints, paths: Floats) -> Floats:
    """The regimes were drawn from the average chain; this corrects for the levels' pull on it."""
    regimes, draws, logs = process.regimes[states], np.arange(len(states)), np.zeros(len(states))
    for step in range(1, process.horizon):
        pulled = feedback.transitions(paths[:, step - 1], step)[draws, regimes[:, step - 1], regimes[:, step]]
        logs += np.log(pulled / process.transitions[-1, states[:, step - 1], states[:, step]])
    return logs


def _regime_paths(
    process: Process, targets: Floats, allowed: Bools, most: int, rng: np.random.Generator
) -> tuple[bool, Ints, Floats, Floats, Floats]:
    """Whether there are few enough to list them all; then the paths, their scales, mean shocks and scores."""
    steps, count = len(targets), len(process.start)
    exact = process.degrees_of_freedom is None and count**steps <= min(most, MOST_ENUMERATED)
    if exact:
        states = np.arange(count**steps)[:, None] // count ** np.arange(steps) % count
    else:
        states = np.full((most, steps), -1)
    shape = (len(states), steps)
    scales, means = draw_scales(process, shape, rng), np.zeros((*shape, process.series))
    scores = _solve(process, targets, allowed, rng.random(shape), scales, states, means)
    return exact, states, scales, means, scores


def condition(
    process: Process, values: Floats, draws: int, rng: np.random.Generator, regimes: Ints | None = None
) -> Conditional:
    """`values[period, series]` are NaN where free, and `regimes[period]` is negative where free."""
    held = np.full(len(values), -1) if regimes is None else regimes
    binding = np.flatnonzero(~np.isnan(values).all(axis=1) | (held >= 0))
    if not binding.size:
        return Conditional(central_path(process), simulate(process, draws, rng), None, 0.0, 0)
    steps = int(binding[-1]) + 1
    targets = np.array(values[:steps], dtype=float, order="C")
    allowed = (held[:steps, None] < 0) | (held[:steps, None] == process.regimes)

    exact, states, scales, means, scores = _regime_paths(process, targets, allowed, REGIME_PATHS, rng)
    weights = _normalised(scores[:, 0])
    central = _central(process, weights, states, propagate(process, states, means))
    effective = None if exact else float(1 / (weights @ weights))

    feedback = process.feedback
    picks = _resampled(weights, draws if feedback is None else max(draws, 4 * REGIME_PATHS), rng)
    uniforms = rng.random((len(picks), process.horizon))
    shocks = draw_shocks(process, len(picks), rng)
    shocks[:, :steps] = rng.standard_normal(shocks[:, :steps].shape) * np.sqrt(scales[picks])[:, :, None]
    full_states = draw_states(process, uniforms, states[picks])
    _solve(process, targets, allowed, uniforms, scales[picks], full_states, shocks)
    paths = propagate(process, full_states, shocks)
    if feedback is not None:
        corrections = _normalised(_feedback_log_weights(process, feedback, full_states, paths))
        central = np.tensordot(corrections, paths, 1)
        effective = min(effective or np.inf, float(1 / (corrections @ corrections)))
        paths = paths[_resampled(corrections, draws, rng)]
    surprise = float(weights[weights > 0] @ scores[weights > 0, 1])
    return Conditional(central, paths, effective, surprise, int((~np.isnan(targets)).sum()))


def regimes_given(process: Process, values: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The filtered and the smoothed `[period, regime]` over `values[period, series]`, which are NaN where unknown."""
    targets, regimes = (
        np.array(values, dtype=float, order="C"),
        np.eye(process.regimes.max() + 1)[process.regimes],
    )
    filtered = np.empty((len(values), regimes.shape[1]))
    for steps in range(1, len(values) + 1):
        allowed = np.ones((steps, len(regimes)), dtype=bool)
        _, states, _, _, scores = _regime_paths(process, targets[:steps], allowed, _FILTER_PATHS, rng)
        smoothed = np.tensordot(_normalised(scores[:, 0]), regimes[states], 1).clip(0, 1)
        filtered[steps - 1] = smoothed[-1]
    return filtered, smoothed
