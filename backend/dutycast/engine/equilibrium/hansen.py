"""Hansen's (1992, 1996) standardised likelihood-ratio test of one regime against two."""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium.batches import batch_sizes, orthonormal
from dutycast.engine.equilibrium.equations import ERROR, Equation
from dutycast.engine.kernels.equilibrium import fill_hansen_gains
from dutycast.engine.threads import parallel_map

BANDWIDTHS = range(5)
NAMES = tuple(f"Hansen M={bandwidth}" for bandwidth in BANDWIDTHS)


@dataclass(frozen=True)
class Grid:
    """The differences between the regimes in one column's coefficient, and each regime's chances of lasting."""

    column: int = ERROR
    shifts: tuple[float, ...] = tuple(0.01 + 0.1 * step for step in range(11))
    stays: tuple[float, ...] = tuple(0.5 + 0.05 * step for step in range(10))
    tolerance: float = 1e-6


PAPER_GRID = Grid()


def likelihood_gains(equation: Equation, grid: Grid = PAPER_GRID) -> Floats:
    """`[grid point, period]`, for one draw."""
    residuals = equation.residuals[0]
    scale = np.sqrt(np.mean(residuals**2))
    basis = np.ascontiguousarray(orthonormal(equation.regressors)[0].T)
    column = equation.regressors[0, :, grid.column] / scale
    stays = np.array([(first, second) for first in grid.stays for second in grid.stays])

    def gains_at(shift: float) -> Floats:
        gains = np.empty((len(stays), len(residuals)))
        fill_hansen_gains(basis, residuals / scale, shift * column, stays, grid.tolerance, gains)
        return gains

    return np.concatenate(parallel_map(gains_at, grid.shifts))


def hansen_test(gains: Floats, draws: int, rng: np.random.Generator) -> tuple[float, Floats]:
    """The statistic, and an upper bound on its p-value at each bandwidth."""
    points, periods = gains.shape
    centred = gains - gains.mean(axis=1, keepdims=True)
    spread = np.maximum(np.linalg.norm(centred, axis=1), 1e-100)
    statistic = float((gains.sum(axis=1) / spread).max())
    # Single precision halves the cost, and the draws' own error is far larger.
    weights, beyond = (centred.T / spread).astype(np.float32), np.ones(len(BANDWIDTHS))
    for size in batch_sizes(draws, max(points, periods)):
        noise = rng.standard_normal((size, periods + BANDWIDTHS[-1]), dtype=np.float32)
        sums = np.zeros((size, periods), dtype=np.float32)
        for bandwidth in BANDWIDTHS:
            sums += noise[:, bandwidth : bandwidth + periods]
            beyond[bandwidth] += ((sums @ weights).max(axis=1) >= statistic * np.sqrt(bandwidth + 1)).sum()
    return statistic, beyond / (draws + 1)
