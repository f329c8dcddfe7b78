"""The QR factorisation behind every linear regression in the engine."""

from functools import lru_cache

import numpy as np
from scipy.linalg import lapack

from dutycast.engine.arrays import Floats
from dutycast.errors import EstimationError

_COLLINEAR_BELOW = 1e-10


@lru_cache(maxsize=256)
def _upper_ones(width: int) -> Floats:
    return np.triu(np.ones((width, width)))


def triangular_factor(columns: Floats) -> Floats:
    """The upper triangle R, with a positive diagonal, for which `R' R = columns' columns`."""
    periods, width = columns.shape
    if periods < width:
        raise EstimationError(
            "too_few_periods",
            f"The model needs at least {width} periods after its lags, and has {periods}.",
            "Use fewer lags or series, or a longer sample.",
        )
    upper: Floats = lapack.dgeqrf(columns)[0][:width] * _upper_ones(width)
    diagonal = upper.diagonal()
    if not (diagonal**2 > _COLLINEAR_BELOW**2 * np.einsum("ij,ij->j", upper, upper)).all():
        raise EstimationError(
            "collinear",
            "One of the model's variables is an exact combination of the others over this sample.",
            "Remove a series or regressor that is constant, a straight line, or built from the others.",
        )
    return upper * np.sign(diagonal)[:, None]


def invert_triangle(upper: Floats) -> Floats:
    inverse: Floats = lapack.dtrtri(upper)[0]
    return inverse
