"""The two regressions that the paper examines, both in changes so that one coefficient is the correction."""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium.batches import side_by_side, unexplained

# The column of last period's equilibrium error.
ERROR = 1


@dataclass(frozen=True, eq=False)
class Equation:
    """`explained[draw, period]` on `regressors[draw, period, :]`: 1, the last error, and lagged changes.

    Regressors with a single draw serve every draw.
    """

    explained: Floats
    regressors: Floats

    @property
    def residuals(self) -> Floats:
        return unexplained(self.regressors, self.explained[:, :, None])[:, :, 0]

    def draw(self, index: int) -> "Equation":
        return Equation(self.explained[index, None], self.regressors[index, None])


def error_correction(errors: Floats, levels: Floats, lags: int, series: int = 0) -> Equation:
    """One series' change, given `errors[draw, period]` and `lags - 1` changes of `levels[draw, period, series]`."""
    changes, last = np.diff(levels, axis=1), errors[:, lags - 1 : -1, None]
    earlier = [changes[:, lags - 1 - lag : -lag] for lag in range(1, lags)]
    return Equation(changes[:, lags - 1 :, series], side_by_side(np.ones_like(last), last, *earlier))


def autoregression(errors: Floats, lags: int) -> Equation:
    """In Dickey and Fuller's form: the coefficient on the last error is the sum of the lags' weights, less 1."""
    return error_correction(errors, errors[:, :, None], lags)


def lag_weights(coefficients: Floats) -> Floats:
    """`[regime, lag]` in levels, from an autoregression's `coefficients[regime, regressor]`."""
    sums = np.column_stack([-1 - coefficients[:, ERROR], coefficients[:, ERROR + 1 :]])
    return np.diff(sums, axis=1, append=0.0)
