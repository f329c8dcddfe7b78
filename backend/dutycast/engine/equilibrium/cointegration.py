"""Six tests of no cointegration on `levels[draw, period, series]`, and their joint distribution under it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.equilibrium.batches import (
    TERM_COUNTS,
    Terms,
    batch_sizes,
    deterministic_terms,
    share_beyond,
    side_by_side,
    triangle,
    unexplained,
)
from dutycast.engine.equilibrium.long_run import LongRun, prewhitened

NAMES = ("ADF", "Z-alpha", "Z-t", "Stock-Watson", "Johansen trace", "Johansen max-eigenvalue")
# Times these, a large statistic rejects.
SIGNS = np.array([-1.0, -1.0, -1.0, -1.0, 1.0, 1.0])
# Longer walks would cost more and change the distributions little.
_LONGEST_WALK = 500


@dataclass(frozen=True, eq=False)
class Cointegration:
    """`statistics[draw, test]`, and the autoregressive orders that AIC chose."""

    statistics: Floats
    adf_order: Ints
    johansen_order: Ints


def longest_order(periods: int) -> int:
    return int(4 * (periods / 100) ** 0.25) + 1


def _error_correction(levels: Floats, order: int) -> tuple[Floats, list[Floats], Floats]:
    """The last levels, the lagged changes and the changes of an autoregression of this order."""
    changes = np.diff(levels, axis=1)
    lags = [changes[:, order - 1 - lag : -lag] for lag in range(1, order)]
    return levels[:, order - 1 : -1], lags, changes[:, order - 1 :]


def best_order(levels: Floats, terms: Terms, longest: int, penalty: float = 2.0) -> Ints:
    """On a common sample. The default `penalty` for each coefficient is AIC's."""
    last, lags, changes = _error_correction(levels, longest)
    _, periods, series = changes.shape
    left = triangle(deterministic_terms(terms, periods), last, *lags, changes)[:, :, -series:]
    scores = []
    for order in range(1, longest + 1):
        rest = left[:, TERM_COUNTS[terms] + order * series :]
        scores.append(periods * np.linalg.slogdet(rest.mT @ rest)[1] + penalty * order * series**2)
    return np.asarray(np.argmin(scores, axis=0) + 1)


def adf(residuals: Floats, order: int) -> Floats:
    last, lags, changes = _error_correction(residuals, order)
    upper = triangle(*lags, last, changes)
    spread = np.abs(upper[:, -1, -1]) / np.sqrt(changes.shape[1] - order)
    return np.asarray(np.sign(upper[:, -2, -2]) * upper[:, -2, -1] / spread)


def phillips(residuals: Floats, long_run: Callable[[Floats], LongRun] = prewhitened) -> Floats:
    """`[draw, 2]`: Z-alpha and Z-t."""
    past, present, periods = residuals[:, :-1], residuals[:, 1:], residuals.shape[1] - 1
    squares = past.mT @ past
    root = past.mT @ present / squares
    found = long_run(present - root * past)
    gap = root - 1 - periods * found.one_sided / squares
    return side_by_side(periods * gap, gap * np.sqrt(squares / found.total))[:, 0]


def stock_watson(levels: Floats, terms: Terms) -> Floats:
    """q_c(n, n - 1): the smallest root of the first autocorrelation matrix, corrected for serial correlation."""
    centred = unexplained(deterministic_terms(terms, levels.shape[1]), levels)
    past, present, periods = centred[:, :-1], centred[:, 1:], levels.shape[1] - 1
    correction = periods * prewhitened(unexplained(past, present)).one_sided
    roots = np.linalg.eigvals(np.linalg.solve(past.mT @ past, past.mT @ present - correction.mT))
    return np.asarray(periods * (roots.real.min(axis=1) - 1))


def johansen(levels: Floats, terms: Terms, order: int) -> Floats:
    """`[draw, 2]`: the trace and maximum-eigenvalue statistics for rank 0, with the terms unrestricted."""
    last, lags, changes = _error_correction(levels, order)
    _, periods, series = changes.shape
    left = triangle(deterministic_terms(terms, periods), *lags, last, changes)[:, -2 * series :, -series:]
    ratio = np.linalg.solve(left[:, series:].mT, left[:, :series].mT)
    parts = periods * np.log1p(np.linalg.svd(ratio, compute_uv=False) ** 2)
    return np.column_stack([parts.sum(axis=1), parts[:, 0]])


def cointegration_tests(levels: Floats, terms: Terms) -> Cointegration:
    draws, periods, series = levels.shape
    levels = levels / np.diff(levels, axis=1).std(axis=1, keepdims=True)
    regressors = side_by_side(deterministic_terms(terms, periods), levels[:, :, 1:])
    residuals, longest = unexplained(regressors, levels[:, :, :1]), longest_order(periods)
    # AIC runs away once a VAR's coefficients take more than a quarter or so of the periods.
    affordable = max(min(longest, periods // (4 * series)), 1)
    adf_order, var_order = best_order(residuals, "none", longest), best_order(levels, terms, affordable)
    statistics = np.empty((draws, len(NAMES)))
    for order in np.unique(adf_order).tolist():
        statistics[adf_order == order, 0] = adf(residuals[adf_order == order], order)
    statistics[:, 1:3], statistics[:, 3] = phillips(residuals), stock_watson(levels, terms)
    for order in np.unique(var_order).tolist():
        statistics[var_order == order, 4:] = johansen(levels[var_order == order], terms, order)
    return Cointegration(statistics, adf_order, var_order)


def clear_drifts(levels: Floats) -> Floats:
    """Each of `levels[period, series]`'s mean change in long-run standard deviations, or 0 if it is in doubt."""
    changes = np.diff(levels, axis=0).T[:, :, None]
    means = changes.mean(axis=1, keepdims=True)
    drifts = (means / np.sqrt(prewhitened(changes - means).total))[:, 0, 0]
    return np.where(np.abs(drifts) * np.sqrt(len(levels)) > 2.5, drifts, 0.0)


def null_statistics(
    periods: int, drifts: Floats, terms: Terms, draws: int, rng: np.random.Generator
) -> Floats:
    """`[draw, test]` on independent Gaussian random walks."""
    length, series = min(periods, _LONGEST_WALK), len(drifts)
    drifts = drifts * np.sqrt(periods / length)
    walks = (
        (rng.standard_normal((size, length, series)) + drifts).cumsum(axis=1)
        for size in batch_sizes(draws, length * series * (longest_order(length) + 1))
    )
    return np.concatenate([cointegration_tests(batch, terms).statistics for batch in walks])


def p_values(statistics: Floats, null: Floats) -> Floats:
    return share_beyond(statistics * SIGNS, null * SIGNS)


def combined(statistics: Floats, null: Floats) -> tuple[Floats, Floats]:
    """`[draw]`: Fisher's -2 sum(log p) over the six tests, and its p-value, which allows for their dependence."""
    found = -2 * np.log(p_values(statistics, null)).sum(axis=1, keepdims=True)
    # A null draw already counts itself among those beyond it.
    ranks = p_values(null, null) - 1 / (len(null) + 1)
    return found[:, 0], share_beyond(found, -2 * np.log(ranks).sum(axis=1, keepdims=True))[:, 0]
