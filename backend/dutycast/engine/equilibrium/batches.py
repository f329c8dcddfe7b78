"""Least squares on many samples at once. Every array here starts with the draw."""

from typing import Literal

import numpy as np

from dutycast.engine.arrays import Floats

Terms = Literal["none", "constant", "trend"]
TERM_COUNTS: dict[Terms, int] = {"none": 0, "constant": 1, "trend": 2}
# Numbers in one batch's largest table.
_BATCH_CELLS = 1_000_000


def deterministic_terms(terms: Terms, periods: int) -> Floats:
    """`[1, period, term]`."""
    return (np.arange(periods, dtype=float)[:, None] ** np.arange(TERM_COUNTS[terms]))[None]


def side_by_side(*tables: Floats) -> Floats:
    """Joins `[draw, period, column]` tables. One with a single draw serves them all."""
    draws = max(len(table) for table in tables)
    return np.concatenate([np.broadcast_to(table, (draws, *table.shape[1:])) for table in tables], axis=2)


def triangle(*tables: Floats) -> Floats:
    """R of the joined tables' QR. A column's entries below row k are what the first k columns leave of it."""
    return np.asarray(np.linalg.qr(side_by_side(*tables), mode="r"))


def orthonormal(table: Floats) -> Floats:
    return np.asarray(np.linalg.qr(table).Q)


def unexplained(regressors: Floats, explained: Floats) -> Floats:
    basis = orthonormal(regressors)
    return explained - basis @ (basis.mT @ explained)


def batch_sizes(draws: int, cells_each: int) -> list[int]:
    size = max(_BATCH_CELLS // cells_each, 1)
    return [min(size, draws - first) for first in range(0, draws, size)]


def share_beyond(statistics: Floats, null: Floats) -> Floats:
    """Simulated p-values for large `statistics[draw, test]`. The sample counts as a draw, so none is zero."""
    ordered = np.sort(null, axis=0)
    below = [np.searchsorted(column, values) for column, values in zip(ordered.T, statistics.T, strict=True)]
    return np.asarray((len(null) + 1 - np.column_stack(below)) / (len(null) + 1))
