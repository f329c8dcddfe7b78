"""How the first series' forecast moves when another's stated path moves, with the regimes' chances unchanged.

Given a path of regimes the levels are linear in the shocks, so the difference between two conditional forecasts
is a regression on the difference between their conditions. It is averaged over paths from the chain itself.
"""

import numpy as np

from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.projection.forecasting import draw_states
from dutycast.engine.projection.process import Process

_FEWEST_PATHS = 16
# A path's work grows with the cube of periods times series, and its memory with the square.
_WORK, _CELLS_AT_ONCE = 4e9, 2_000_000


def _regime_paths(process: Process, most: int, rng: np.random.Generator) -> tuple[Ints, Floats]:
    """Distinct paths from a Latin hypercube, and their shares."""
    count = int(np.clip(_WORK / (process.horizon * process.series) ** 3, _FEWEST_PATHS, most))
    strata = np.tile((np.arange(count)[:, None] + 0.5) / count, process.horizon)
    states, repeats = np.unique(
        draw_states(process, rng.permuted(strata, axis=0)), axis=0, return_counts=True
    )
    return states, repeats / count


def _covariances(process: Process, states: Ints) -> Floats:
    """`[path, cell, cell]`, where the cells are periods by series, flattened."""
    horizon, series = process.horizon, process.series
    loadings = np.zeros((len(states), horizon, series, horizon * series))
    for step in range(horizon):
        earlier = step * series
        for lag in range(min(step, process.lags.shape[1])):
            before = loadings[:, step - 1 - lag, :, :earlier]
            loadings[:, step, :, :earlier] += process.lags[states[:, step], lag] @ before
        loadings[:, step, :, earlier : earlier + series] = process.factors[states[:, step]]
    flat = loadings.reshape(len(states), horizon * series, -1)
    return np.asarray(flat @ flat.transpose(0, 2, 1))


def multipliers(
    process: Process, moves: Floats, known: Bools, most_paths: int, rng: np.random.Generator
) -> Floats:
    """`[case, driver, period]`: the first series' move when each later one moves by `moves[period, series]`.

    Cells that are `known[period, series]` stay still. The other drivers are free in case 0 and still in case 1.
    """
    series, still = process.series, known.ravel()
    column = np.tile(np.arange(series), process.horizon)
    target, drivers = np.flatnonzero(column == 0), np.arange(1, series)
    departures = np.where(still, 0.0, moves.ravel())[:, None] * (column[:, None] == drivers)

    def regress(covariances: Floats, stated: Bools, by: Floats) -> Floats:
        cells = np.flatnonzero(stated | still)
        pulls = np.linalg.solve(covariances[:, cells[:, None], cells], by[None, cells])
        return np.asarray(covariances[:, target[:, None], cells] @ pulls)

    states, shares = _regime_paths(process, most_paths, rng)
    total, chunk = np.zeros((2, process.horizon, series - 1)), max(_CELLS_AT_ONCE // len(column) ** 2, 1)
    for first in range(0, len(states), chunk):
        covariances, weights = (
            _covariances(process, states[first : first + chunk]),
            shares[first : first + chunk],
        )
        alone = [regress(covariances, column == one, departures[:, one - 1 : one]) for one in drivers]
        total[0] += np.tensordot(weights, np.concatenate(alone, axis=2), 1)
        total[1] += np.tensordot(weights, regress(covariances, column > 0, departures), 1)
    total[:, known[:, 0]] = 0.0
    return total.transpose(0, 2, 1)
