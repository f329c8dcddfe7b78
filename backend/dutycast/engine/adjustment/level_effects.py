"""Effects on one series' level, sized together with its seasons. Values may be missing.

The series less the effects is a random walk with drift, plus fixed seasons and noise. The changes between its known
values then have a tridiagonal covariance, so generalised least squares is one banded solve.
"""

import numpy as np

from dutycast.engine.adjustment.events import EventSizes
from dutycast.engine.arrays import Floats

# The walk's variance over the noise's. The results are averaged over these, by their likelihoods.
WALK_RATIOS = tuple(10 ** (power / 2) for power in range(-6, 5))
# The share of a shape that the seasons, the drift and the shapes before it must leave unexplained.
_DISTINCT = 1e-6


def level_effects(
    values: Floats, shapes: Floats, seasons: int, ratios: tuple[float, ...] = WALK_RATIOS
) -> EventSizes:
    """`shapes[effect, period]`. One that the known values cannot tell from the rest has a size of NaN."""
    from scipy.linalg import cholesky_banded, solve_banded

    known = np.flatnonzero(~np.isnan(values))
    controls = np.column_stack([known, np.eye(seasons)[known % seasons, 1:]])
    changes = np.diff(np.column_stack([controls, shapes.T[known], values[known]]), axis=0)
    columns = _independent(changes[:, :-1], len(changes) - 2)
    sizes, errors = np.full((2, len(ratios), changes.shape[1] - 1), np.nan)
    losses = np.zeros(len(ratios))
    for row, ratio in enumerate(ratios if columns else ()):
        factor = cholesky_banded(
            np.vstack([2 + ratio * np.diff(known), np.full(len(changes), -1.0)]), lower=True
        )
        white = solve_banded((1, 0), factor, changes[:, [*columns, -1]])
        triangle = np.linalg.qr(white).R
        freedom, inverse = len(changes) - len(columns), np.linalg.inv(triangle[:-1, :-1])
        deviation = abs(triangle[-1, -1]) / np.sqrt(freedom) + np.finfo(float).tiny
        # Minus the restricted log-likelihood, with the noise's variance concentrated out.
        loss = (
            freedom * np.log(deviation)
            + np.log(factor[0]).sum()
            + np.log(np.abs(np.diag(triangle)[:-1])).sum()
        )
        losses[row], sizes[row, columns] = loss, inverse @ triangle[:-1, -1]
        errors[row, columns] = deviation * np.linalg.norm(inverse, axis=1)
    weights, effects = np.exp(losses.min() - losses), slice(controls.shape[1], None)
    size = np.average(sizes, axis=0, weights=weights)
    variance = np.average(errors**2 + (sizes - size) ** 2, axis=0, weights=weights)
    return EventSizes(size[effects], np.sqrt(variance[effects]))


def _independent(design: Floats, most: int) -> list[int]:
    """The first columns, up to `most`, that each add something to those kept before."""
    kept: list[int] = []
    basis = np.empty((len(design), 0))
    for index, column in enumerate(design.T):
        rest = column - basis @ (basis.T @ column)
        if len(kept) < most and (length := np.linalg.norm(rest)) > _DISTINCT * np.linalg.norm(column):
            kept.append(index)
            basis = np.column_stack([basis, rest / length])
    return kept
