"""What changes slowly in a tax: its size, growth and seasonal shares. Row t uses the periods up to t alone.

The one exception is growth in the first two years, which is taken from their end.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.kernels.running import recurrence, robust_means
from dutycast.engine.statespace.constants import TYPICAL, Dynamics

# A tax whose cycle is smaller than this has little to revert from.
STEADY = 0.03
_SHARE_YEARS, _GROWTH_YEARS = 6, 15
# The scatter at which a tax counts as half erratic.
_ERRATIC = 0.06
# Doubts from the usual growth at which the pull toward it has halved.
_OWN_KIND = 3.0
# Median deviations at which a period's growth stops counting toward the long run.
_FAR = 6.0


@dataclass(frozen=True, eq=False)
class LongRun:
    """`years[period, season]` hold each season's latest value, with gaps filled, and `sizes` their absolute sum.

    `shares[period, season]` divide a change in the level, and may be negative. `noise` divides the noise's variance.
    `swing` is the typical distance of a year's growth from its mean, and `cycle` the part that is not noise.
    `erratic` runs from 0, where every period grows alike on the year before, toward 1.
    """

    years: Floats
    sizes: Floats
    growth: Floats
    trend_growth: Floats
    swing: Floats
    cycle: Floats
    erratic: Floats
    shares: Floats
    noise: Floats


def long_run(values: Floats, per_year: int, seasonal: bool, dynamics: Dynamics) -> LongRun:
    """Rows before the end of the first year repeat that one's."""
    full = values.copy()
    for place in np.flatnonzero(np.isnan(values)):
        full[place] = full[place - per_year] if place >= per_year else np.nanmedian(values[:per_year])
    ends = np.maximum(np.arange(len(values)), per_year - 1)[:, None]
    years = full[ends - (ends - np.arange(per_year)) % per_year]
    sizes = np.abs(years).sum(axis=1)
    # A tax that has stopped still needs a scale.
    sizes = np.maximum(sizes, 0.01 * np.maximum.accumulate(sizes))
    even = np.full(years.shape, 1 / per_year)
    shares = _shares(full / sizes, ends[:, 0], per_year) if seasonal else (even, even)
    return LongRun(years, sizes, *_growth(full, per_year, dynamics), *shares)


def _shares(fractions: Floats, ends: Ints, per_year: int) -> tuple[Floats, Floats]:
    table = np.append(fractions, np.zeros(-len(fractions) % per_year)).reshape(-1, per_year)
    table = np.hstack([table, np.abs(table)])
    rates = 1 / np.minimum(np.arange(1, len(table) + 1), _SHARE_YEARS)
    means = recurrence(1 - rates, rates[:, None] * table)
    seasons = np.arange(per_year)
    latest = (ends[:, None] - seasons) // per_year
    net, gross = means[latest, seasons], means[latest, per_year + seasons]
    noise = 0.9 * gross / np.maximum(gross.sum(axis=1, keepdims=True), 1e-300) + 0.1 / per_year
    return net / np.maximum(np.abs(net).sum(axis=1, keepdims=True), 1e-12), noise


def _growth(full: Floats, per_year: int, dynamics: Dynamics) -> tuple[Floats, ...]:
    guess = dynamics.usual_growth / 2
    growth, trend, swing, cycle, erratic = np.outer([guess, guess, TYPICAL, TYPICAL, 0.5], np.ones(len(full)))
    if len(full) < 2 * per_year:
        return growth, trend, swing, cycle, erratic
    stride, known = max(per_year // 4, 1), slice(2 * per_year - 1, None)
    changes, scatter = _yearly_changes(full, per_year)
    if per_year > 1:
        rates = 1 / np.minimum(np.arange(1, len(changes) + 1), _SHARE_YEARS * per_year)
        scatter = recurrence(1 - rates, (rates * scatter)[:, None])[:, 0]
        erratic[known] = scatter**2 / (scatter**2 + _ERRATIC**2)
    mean, swing[known], count = robust_means(
        changes, stride, float(per_year * _GROWTH_YEARS), TYPICAL, STEADY
    )
    # The periods' own noise moves a year's growth too, and is no cycle.
    cycle[known] = np.sqrt(
        np.maximum(swing[known] ** 2 - 1.4 * scatter**2 / per_year, 0.1 * swing[known] ** 2)
    )
    # The pull is bounded by the doubt, and a steady tax leaves next to none, so its growth is kept however unusual.
    standard_error = cycle[known] * np.sqrt(8 / (count * stride / per_year + 0.75))
    doubt = standard_error / np.hypot(1, STEADY / cycle[known])
    excess = (mean - dynamics.usual_growth) / doubt
    for found, pull in ((growth, dynamics.growth_pull), (trend, dynamics.trend_pull)):
        found[known] = mean - pull * doubt * np.tanh(excess / pull) / (1 + (excess / _OWN_KIND) ** 2)
    # One or two changes are no trend if they are small, or the tax is erratic.
    untried = np.maximum(1 - (np.arange(len(mean)) + stride) / (1.5 * per_year), 0.0)
    growth[known] *= 1 - untried * STEADY**2 / (STEADY**2 + mean**2)
    growth[known] += untried * erratic[known] * (guess - growth[known])
    growth[: known.start] = growth[known.start]
    return growth, trend, swing, cycle, erratic


def _yearly_changes(full: Floats, per_year: int) -> tuple[Floats, Floats]:
    """Each year's growth on the one before, all but ignoring any period far from the rest, and the periods' scatter."""
    now, before = full[per_year:], full[:-per_year]
    means = (np.abs(now) + np.abs(before)) / 2
    sizes, rates = (sliding_window_view(one, per_year) for one in (means, (now - before) / (means + 1e-300)))
    large = sizes >= sizes.mean(axis=1, keepdims=True) / 4
    distances = np.abs(rates - _median(rates, large))
    scatter = _median(distances, large)
    weights = sizes / np.maximum(distances / (_FAR * scatter + 1e-9), 1.0) ** 2
    return (rates * weights).sum(axis=1) / (weights.sum(axis=1) + 1e-300), scatter[:, 0]


def _median(rows: Floats, used: Bools) -> Floats:
    ordered, count = np.sort(np.where(used, rows, np.inf), axis=1), used.sum(axis=1, keepdims=True)
    return np.asarray(
        np.take_along_axis(ordered, np.hstack([count - 1, count]) // 2, 1).mean(axis=1, keepdims=True)
    )
