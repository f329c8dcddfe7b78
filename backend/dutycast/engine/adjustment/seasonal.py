"""Additive seasonal factors that resist outliers, and a test of whether there are any.

As in STL, a local-linear trend and a smooth of each season across the years are fitted in turn under bisquare
weights. Unlike STL it starts from medians, so that an outlier at the very end cannot drag the trend with it,
and cross-validation decides how fast the factors may drift.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dutycast.engine.arrays import Floats

MINIMUM_YEARS = 3
TEST_LEVEL = 0.01
# Half-widths of the kernel across years. The last keeps the factors fixed.
_BANDWIDTHS = (5.0, 8.0, 14.0, np.inf)
_PASSES = 4
# Keeps every local fit defined when all of its points are outliers.
_LEAST_WEIGHT = 1e-6


def seasonal_factors(values: Floats, per_year: int, horizon: int = 0) -> Floats:
    """Factors for the sample and `horizon` periods more, which repeat its last year."""
    count = len(values)
    factors, weights = _median_start(values, per_year)
    for _ in range(_PASSES):
        detrended = values - _trend(values - factors, weights, per_year)
        # Weighing before the seasons are smoothed keeps the trend's misses at a level shift out of them.
        irregular = detrended - factors
        weights = _bisquare(irregular, float(np.median(np.abs(irregular))))
        by_year = _smooth_seasons(_by_year(detrended, per_year, 0.0), _by_year(weights, per_year, 0.0))
        factors = by_year.ravel()[-count:]
    return np.concatenate([factors, np.resize(factors[-per_year:], horizon)])


def seasonality_p_value(values: Floats, per_year: int) -> float:
    """Kruskal and Wallis's rank test that changes, less their moving average, are alike in every season."""
    from scipy.special import chdtrc

    changes = np.diff(values)
    window = np.ones(per_year + 1)
    window[[0, -1]] = 0.5
    changes = changes - np.convolve(changes, window, "same") / np.convolve(
        np.ones_like(changes), window, "same"
    )
    ordered = np.sort(changes)
    ranks = (np.searchsorted(ordered, changes) + np.searchsorted(ordered, changes, "right")) / 2
    ranks -= ranks.mean()
    if not ranks.any():
        return 1.0
    seasons = np.arange(len(ranks)) % per_year
    between = (np.bincount(seasons, ranks) ** 2 / np.bincount(seasons)).sum()
    return float(chdtrc(per_year - 1, (len(ranks) - 1) * between / (ranks @ ranks)))


def seasonal_dummies(first_season: int, periods: int, per_year: int) -> Floats:
    """Centred dummies `[period, season]` for all but the last season. Seasons count from 0."""
    seasons = (first_season + np.arange(periods)) % per_year
    return np.asarray(np.eye(per_year)[seasons, :-1] - 1 / per_year)


def fixed_factors(levels: Floats, per_year: int) -> Floats:
    """What a regression of the changes on seasonal dummies would remove."""
    seasons = np.arange(len(levels)) % per_year
    typical = np.bincount(seasons[1:], np.diff(levels)) / np.bincount(seasons[1:])
    pattern = np.cumsum(typical - typical.mean())
    return np.asarray((pattern - pattern.mean())[seasons])


def _by_year(values: Floats, per_year: int, fill: float) -> Floats:
    """`[year, season]`, with years counted back from the last period."""
    return np.concatenate([np.full(-len(values) % per_year, fill), values]).reshape(-1, per_year)


def _median_start(values: Floats, per_year: int) -> tuple[Floats, Floats]:
    """Fixed factors from each season's median change, and weights from a running median."""
    changes = np.sort(_by_year(np.diff(values), per_year, np.inf), axis=0)
    known, seasons = np.isfinite(changes).sum(axis=0), np.arange(per_year)
    typical = (changes[(known - 1) // 2, seasons] + changes[known // 2, seasons]) / 2
    pattern = np.cumsum(typical - typical.mean())
    factors = (pattern - pattern.mean())[np.arange(-len(values), 0) % per_year]
    level = values - factors - typical.mean() * np.arange(len(values))
    half = per_year // 2
    running = np.sort(sliding_window_view(np.pad(level, half, "reflect"), 2 * half + 1), axis=1)[:, half]
    return factors, _bisquare(level - running, float(np.median(np.abs(np.diff(level)))))


def _bisquare(errors: Floats, typical_size: float) -> Floats:
    limit = max(6 * typical_size, 1e-9 * float(np.abs(errors).max()))
    if limit == 0:
        return np.ones_like(errors)
    return np.asarray(np.maximum((1 - np.minimum(np.abs(errors) / limit, 1) ** 2) ** 2, _LEAST_WEIGHT))


def _tricube(distance: Floats) -> Floats:
    return np.asarray((1 - np.minimum(np.abs(distance), 1) ** 3) ** 3)


def _trend(values: Floats, weights: Floats, per_year: int) -> Floats:
    """Weighted local-linear regression over about a year and a half."""
    reach = 3 * per_year // 4
    offsets = np.arange(-reach, reach + 1.0)
    kernel = _tricube(offsets / (reach + 1))
    centre = values.mean()
    mass, first, second = (np.correlate(weights, kernel * offsets**power, "same") for power in range(3))
    weighted = weights * (values - centre)
    total, moment = (np.correlate(weighted, kernel * offsets**power, "same") for power in range(2))
    return np.asarray(centre + (second * total - first * moment) / (mass * second - first**2))


@lru_cache(maxsize=16)
def _other_years(years: int) -> Floats:
    """Kernel weights `[bandwidth, year, other year]`, with none on the year itself."""
    gaps = np.subtract.outer(np.arange(years), np.arange(years))
    return np.stack([_tricube(gaps / width) - np.eye(years) for width in _BANDWIDTHS])


def _smooth_seasons(detrended: Floats, weights: Floats) -> Floats:
    """Smooths `[year, season]` across years, at the bandwidth that best predicts a year from the others."""
    kernels = _other_years(len(detrended))
    totals, masses = kernels @ (weights * detrended), kernels @ weights
    best = np.argmin((weights * (detrended - totals / masses) ** 2).sum(axis=(1, 2)))
    smooth = (totals[best] + weights * detrended) / (masses[best] + weights)
    return np.asarray(smooth - smooth.mean(axis=1, keepdims=True))
