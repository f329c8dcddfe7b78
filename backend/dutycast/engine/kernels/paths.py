"""Paths of a switching vector autoregression in levels.

Shapes: `lags[state, lag, equation, series]`, `offsets[period, state, equation]`, and `history[lag, series]` with
the newest period first. `transitions[period, from, to]` lead into each period, and the last one is kept after that.
"""

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.kernels.compiler import kernel


@kernel
def fill_expected_path(
    lags: Floats, offsets: Floats, transitions: Floats, start: Floats, history: Floats, path: Floats
) -> None:
    """The exact mean, by the recursion on E[last levels * 1{state}]. `start` is the state at the origin."""
    states, order, series, _ = lags.shape
    chances, joint = np.empty((2, states)), np.empty((2, states, order + 1, series))
    for state in range(states):
        chances[0, state] = start[state]
        for lag in range(order):
            for column in range(series):
                joint[0, state, lag, column] = start[state] * history[lag, column]
    path.fill(0.0)
    for step in range(len(path)):
        old, new = step % 2, 1 - step % 2
        chances[new].fill(0.0)
        joint[new].fill(0.0)
        for state in range(states):
            for before in range(states):
                chance = transitions[min(step, len(transitions) - 1), before, state]
                if chance > 0.0:
                    chances[new, state] += chance * chances[old, before]
                    for lag in range(order):
                        for column in range(series):
                            joint[new, state, lag + 1, column] += chance * joint[old, before, lag, column]
            for row in range(series):
                value = chances[new, state] * offsets[step, state, row]
                for lag in range(order):
                    for column in range(series):
                        value += lags[state, lag, row, column] * joint[new, state, lag + 1, column]
                joint[new, state, 0, row] = value
                path[step, row] += value


@kernel
def fill_states(
    transitions: Floats, first_chances: Floats, uniforms: Floats, known: int, states: Ints
) -> None:
    """Draws `states[draw, period]` after the first `known` periods."""
    for draw in range(len(states)):
        for step in range(known, states.shape[1]):
            left, state, matrix = uniforms[draw, step], 0, min(step, len(transitions) - 1)
            for state in range(len(first_chances)):
                left -= (
                    first_chances[state] if step == 0 else transitions[matrix, states[draw, step - 1], state]
                )
                if left < 0.0:
                    break
            states[draw, step] = state


@kernel
def fill_paths(
    lags: Floats, offsets: Floats, factors: Floats, history: Floats, states: Ints, paths: Floats
) -> None:
    """Turns `paths[draw, period, series]` from standardised shocks into levels."""
    _, order, series, _ = lags.shape
    steps = paths.shape[1]
    # Newest first, so that a period's lags lie side by side.
    levels = np.empty((steps + order) * series)
    slopes = np.empty((len(lags), series, order * series))
    for lag in range(order):
        for column in range(series):
            levels[(steps + lag) * series + column] = history[lag, column]
            for state in range(len(lags)):
                for row in range(series):
                    slopes[state, row, lag * series + column] = lags[state, lag, row, column]
    for draw in range(len(paths)):
        for step in range(steps):
            state, past = states[draw, step], np.uint64((steps - step) * series)
            for row in range(series - 1, -1, -1):
                value = offsets[step, state, row]
                for column in range(row + 1):
                    value += factors[state, row, column] * paths[draw, step, column]
                for index in range(order * series):
                    value += slopes[state, row, index] * levels[past + np.uint64(index)]
                paths[draw, step, row] = levels[(steps - 1 - step) * series + row] = value
