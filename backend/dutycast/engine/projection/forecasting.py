"""The central forecast and simulated paths, in transformed and adjusted levels."""

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.kernels.paths import fill_expected_path, fill_paths, fill_states
from dutycast.engine.projection.process import Feedback, Process

_PAIRS_FOR_A_SIMULATED_MEAN = 10_000


def central_path(process: Process) -> Floats:
    """`[period, series]`: the exact conditional mean.

    No recursion gives it when the levels move the chain, so there it is the mean of a fixed set of mirrored paths.
    """
    if process.feedback is not None:
        rng = np.random.default_rng(0)
        uniforms = rng.random((_PAIRS_FOR_A_SIMULATED_MEAN, process.horizon))
        shocks = draw_shocks(process, len(uniforms), rng)
        mirrored = [walk(process, uniforms, sign * shocks[None])[1] for sign in (1, -1)]
        return np.asarray(np.mean(mirrored, axis=(0, 1)))
    path = np.empty((process.horizon, process.series))
    fill_expected_path(
        process.lags, process.offsets, process.transitions, process.start, process.history, path
    )
    return path


def draw_states(process: Process, uniforms: Floats, given: Ints | None = None) -> Ints:
    """`[draw, period]`, ignoring any feedback. `given` holds each draw's first states."""
    states = np.empty(uniforms.shape, dtype=np.int64)
    known = 0 if given is None else given.shape[1]
    states[:, :known] = 0 if given is None else given
    fill_states(process.transitions, process.first_chances, uniforms, known, states)
    return states


def draw_scales(process: Process, shape: tuple[int, int], rng: np.random.Generator) -> Floats:
    """The variance multiples that make normal shocks Student's."""
    degrees = process.degrees_of_freedom
    return np.ones(shape) if degrees is None else degrees / rng.chisquare(degrees, shape)


def draw_shocks(process: Process, draws: int, rng: np.random.Generator) -> Floats:
    """`[draw, period, series]`, standardised."""
    shocks = rng.standard_normal((draws, process.horizon, process.series))
    if process.degrees_of_freedom is not None:
        shocks *= np.sqrt(draw_scales(process, (draws, process.horizon), rng))[:, :, None]
    return shocks


def propagate(process: Process, states: Ints, shocks: Floats) -> Floats:
    """Levels from states and standardised `shocks[draw, period, series]`, which it overwrites."""
    fill_paths(process.lags, process.offsets, process.factors, process.history, states, shocks)
    return shocks


def _walk_with_feedback(
    process: Process, feedback: Feedback, uniforms: Floats, shocks: Floats
) -> tuple[Ints, Floats]:
    draws, regimes = np.arange(len(uniforms)), len(feedback.logits)
    states, paths = np.empty(uniforms.shape, dtype=np.int64), np.empty(shocks.shape[1:])
    recent = np.tile(process.history, (len(draws), 1, 1))
    state = draw_states(process, uniforms[:, :1].copy())[:, 0]
    for step in range(process.horizon):
        if step:
            chances = feedback.transitions(recent[:, 0], step)[draws, process.regimes[state]]
            regime = (uniforms[:, step, None] >= chances.cumsum(axis=1)[:, :-1]).sum(axis=1)
            state = regime * (len(process.regimes) // regimes) + state // regimes
        shock = shocks[process.regimes[state] % len(shocks), draws, step]
        level = process.offsets[step, state] + np.einsum("dlij,dlj->di", process.lags[state], recent)
        level += np.einsum("dij,dj->di", process.factors[state], shock)
        states[:, step], paths[:, step] = state, level
        recent = np.concatenate([level[:, None], recent[:, :-1]], axis=1)
    return states, paths


def walk(process: Process, uniforms: Floats, shocks: Floats) -> tuple[Ints, Floats]:
    """States and levels. `shocks[regime, draw, period, series]` may be one set for all regimes, and is used up."""
    if process.feedback is not None:
        return _walk_with_feedback(process, process.feedback, uniforms, shocks)
    states = draw_states(process, uniforms)
    if len(shocks) > 1:
        shocks = np.take_along_axis(shocks, process.regimes[states][None, :, :, None], axis=0)
    return states, propagate(process, states, shocks[0])


def simulate(process: Process, draws: int, rng: np.random.Generator) -> Floats:
    """`[draw, period, series]`."""
    uniforms = rng.random((draws, process.horizon))
    return walk(process, uniforms, draw_shocks(process, draws, rng)[None])[1]
