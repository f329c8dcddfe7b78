"""The central forecast and simulated paths, in transformed and adjusted levels."""

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.kernels.paths import fill_expected_path, fill_paths, fill_states
from dutycast.engine.process import Process


def central_path(process: Process) -> Floats:
    """`[period, series]`: the exact conditional mean."""
    path = np.empty((process.horizon, process.offsets.shape[2]))
    fill_expected_path(
        process.lags, process.offsets, process.transition, process.start, process.history, path
    )
    return path


def draw_states(process: Process, draws: int, rng: np.random.Generator) -> Ints:
    """`[draw, period]`."""
    states = np.empty((draws, process.horizon), dtype=np.int64)
    fill_states(process.transition, process.start @ process.transition, rng.random(states.shape), states)
    return states


def propagate(process: Process, states: Ints, shocks: Floats) -> Floats:
    """Levels from states and standardised `shocks[draw, period, series]`, which it overwrites."""
    fill_paths(process.lags, process.offsets, process.factors, process.history, states, shocks)
    return shocks


def simulate(process: Process, draws: int, rng: np.random.Generator) -> Floats:
    """`[draw, period, series]`."""
    states = draw_states(process, draws, rng)
    return propagate(process, states, rng.standard_normal((*states.shape, process.offsets.shape[2])))
