"""What changes slowly in a tax: its size, growth and seasonal shares. Row t uses the periods up to t alone."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.kernels.running import recurrence, robust_means
from dutycast.engine.statespace.constants import TYPICAL, Dynamics

# A tax whose growth swings less than this has no cycle to revert from.
STEADY = 0.03
_SHARE_YEARS, _GROWTH_YEARS = 3, 20
# Median deviations at which a period's growth stops counting toward the long run.
_FAR = 6.0


@dataclass(frozen=True, eq=False)
class LongRun:
    """`years[period, season]` hold each season's latest value, with gaps filled, and `sizes` their absolute sum.

    `shares[period, season]` divide a change in the level, and may be negative. `noise` divides the noise's variance.
    """

    years: Floats
    sizes: Floats
    growth: Floats
    trend_growth: Floats
    swing: Floats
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


def _growth(full: Floats, per_year: int, dynamics: Dynamics) -> tuple[Floats, Floats, Floats]:
    growth, trend, swing = np.repeat(
        [[dynamics.usual_growth], [dynamics.usual_growth], [TYPICAL]], len(full), axis=1
    )
    if len(full) >= 2 * per_year:
        stride, known = max(per_year // 4, 1), slice(2 * per_year - 1, None)
        changes = _yearly_changes(full, per_year)
        mean, swing[known], count = robust_means(
            changes, stride, float(per_year * _GROWTH_YEARS), TYPICAL, STEADY
        )
        # The pull is bounded by the doubt, so that steady growth is kept however unusual it is.
        doubt = swing[known] * np.sqrt(8 / (count * stride / per_year + 0.75))
        for rates, pull in ((growth, dynamics.growth_pull), (trend, dynamics.trend_pull)):
            rates[known] = mean - pull * doubt * np.tanh((mean - dynamics.usual_growth) / (pull * doubt))
        # One or two changes are no trend.
        untried = np.maximum(1 - (np.arange(len(mean)) + stride) / (1.5 * per_year), 0.0)
        growth[known] += untried * (dynamics.usual_growth / 2 - growth[known])
    return growth, trend, swing


def _yearly_changes(full: Floats, per_year: int) -> Floats:
    """Each year's growth on the one before, with any period far from the others' growth held back."""
    now, before = full[per_year:], full[:-per_year]
    means = (np.abs(now) + np.abs(before)) / 2
    sizes, rates = (sliding_window_view(one, per_year) for one in (means, (now - before) / (means + 1e-300)))
    large = sizes >= sizes.mean(axis=1, keepdims=True) / 4
    middle = _median(rates, large)
    reach = _FAR * _median(np.abs(rates - middle), large)
    return np.asarray(
        (rates.clip(middle - reach, middle + reach) * sizes).sum(axis=1) / (sizes.sum(axis=1) + 1e-300)
    )


def _median(rows: Floats, used: Bools) -> Floats:
    ordered, count = np.sort(np.where(used, rows, np.inf), axis=1), used.sum(axis=1, keepdims=True)
    return np.asarray(
        np.take_along_axis(ordered, np.hstack([count - 1, count]) // 2, 1).mean(axis=1, keepdims=True)
    )
