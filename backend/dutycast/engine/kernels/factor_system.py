"""The switching factor model in state-space form, with the factor and its lags as the only state.

Each series less its own autoregression on its past has an independent error, so the state stays small however many
series there are. A series' first values use the lower orders of Durbin and Levinson's recursion, which is exact.

`equations[series, order]` holds the loadings on the state, the autoregression and, last, the error variance.
`regimes[regime]` holds the factor's autoregression, its autocovariances, and then the entries named below.
"""

import math

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import lean_kernel

INTERCEPT, VARIANCE, MEAN, SHARE, MOVES = -6, -5, -4, -3, -2
REGIME_ENTRIES = 6
# A point holds two intercepts, two standard deviations, two logits of staying, and the factor's partial
# autocorrelations. Then, for each series: its loadings, its partial autocorrelations and its standard deviation.
# With `real_roots`, the inverse roots of each autoregression take the place of its partial autocorrelations.
HEAD = 6
# As a share of a series' variance. Without it the likelihood is unbounded once the calm variance is zero.
LEAST_VARIANCE = 1e-3


@lean_kernel
def levinson(point: Floats, first: int, order: int, real_roots: bool, table: Floats) -> float:
    """Row n of `table` becomes the best autoregression of order n. Returns the variance per unit of shock."""
    for n in range(1, order + 1):
        entry = point[first + n - 1]
        if real_roots:
            for lag in range(n):
                kept = table[n - 1, lag] if lag < n - 1 else 0.0
                table[n, lag] = kept - entry * (table[n - 1, lag - 1] if lag else -1.0)
        else:
            for lag in range(n - 1):
                table[n, lag] = table[n - 1, lag] - entry * table[n - 1, n - 2 - lag]
            table[n, n - 1] = entry
    inflation = 1.0
    for n in range(order, 0, -1):
        partial = table[n, n - 1]
        inflation /= 1.0 - partial * partial
        for lag in range(n - 1 if real_roots else 0):
            table[n - 1, lag] = (table[n, lag] + partial * table[n, n - 2 - lag]) / (1.0 - partial * partial)
    return inflation


@lean_kernel
def fill_system(
    point: Floats, factor_lags: int, real_roots: bool, equations: Floats, regimes: Floats, table: Floats
) -> None:
    """Entries that are always zero are left alone."""
    count, own_lags = len(equations), equations.shape[1] - 1
    size = equations.shape[2] - own_lags - 1
    inflation = levinson(point, HEAD, factor_lags, real_roots, table)
    leaving = 1.0 / (1.0 + math.exp(point[4])), 1.0 / (1.0 + math.exp(point[5]))
    for regime in range(2):
        persistence = 0.0
        for lag in range(factor_lags):
            regimes[regime, lag] = table[factor_lags, lag]
            persistence += table[factor_lags, lag]
        variance = point[2 + regime] * point[2 + regime]
        regimes[regime, size] = variance * inflation
        for gap in range(1, size):
            order, value = min(gap, factor_lags), 0.0
            for lag in range(order):
                value += table[order, lag] * regimes[regime, size + gap - 1 - lag]
            regimes[regime, size + gap] = value
        regimes[regime, INTERCEPT] = point[regime]
        regimes[regime, VARIANCE] = variance
        regimes[regime, MEAN] = point[regime] / (1.0 - persistence)
        regimes[regime, SHARE] = leaving[1 - regime] / (leaving[0] + leaving[1])
        regimes[regime, MOVES + regime] = 1.0 - leaving[regime]
        regimes[regime, MOVES + 1 - regime] = leaving[regime]
    width = (len(point) - HEAD - factor_lags) // count
    loadings = width - own_lags - 1
    for series in range(count):
        first = HEAD + factor_lags + series * width
        deviation = point[first + width - 1]
        variance = (LEAST_VARIANCE + deviation * deviation) * levinson(
            point, first + loadings, own_lags, real_roots, table
        )
        for order in range(own_lags + 1):
            for k in range(size):
                equations[series, order, k] = point[first + k] if k < loadings else 0.0
            for lag in range(order):
                equations[series, order, size + lag] = table[order, lag]
                for k in range(loadings):
                    equations[series, order, k + lag + 1] -= table[order, lag] * point[first + k]
            if order:
                variance *= 1.0 - table[order, order - 1] * table[order, order - 1]
            equations[series, order, -1] = variance


@lean_kernel
def chain_to_point(
    point: Floats,
    factor_lags: int,
    real_roots: bool,
    equations: Floats,
    regimes: Floats,
    table: Floats,
    equation_scores: Floats,
    regime_scores: Floats,
    gradient: Floats,
) -> None:
    """Turns derivatives by the system's entries into those by the point. Overwrites the system.

    The map is cheap and smooth, so central differences give it to about ten digits.
    """
    step = 1e-6
    for index in range(len(point)):
        kept, total = point[index], 0.0
        for sign in (1.0, -1.0):
            point[index] = kept + sign * step
            fill_system(point, factor_lags, real_roots, equations, regimes, table)
            for regime in range(2):
                for k in range(regimes.shape[1]):
                    total += sign * regimes[regime, k] * regime_scores[regime, k]
            for series in range(len(equations)):
                for order in range(equations.shape[1]):
                    for k in range(equations.shape[2]):
                        total += sign * equations[series, order, k] * equation_scores[series, order, k]
        point[index] = kept
        gradient[index] = total / (2.0 * step)
