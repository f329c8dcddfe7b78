"""Simulated paths about a central one, as wide in each year as the series' own past errors suggest."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.running import recurrence
from dutycast.engine.kernels.seasonal_filter import ODD
from dutycast.engine.statespace.constants import SPREAD, TYPICAL, Spread
from dutycast.engine.statespace.forecasts import Forecasts

# How long an error is remembered, and how many years of the series' own errors weigh as much as the learnt rule.
_RECORD_YEARS, _RULE_YEARS = 10, 20
# The width that a possible shift adds, as a share of its size. It puts the shift inside the 90% range.
_PENDING = 0.9


@dataclass(frozen=True, eq=False)
class Record:
    """As known at each origin. `errors[origin, year ahead]` are discounted sums over that many `years`.

    `unrest` is the latest one-step errors as a share of collections, and `news` the last half-year's revision.
    `pending` is the smaller of the last two errors, where both were odd and on one side.
    `frequency` is the periods in a year, over twelve.
    """

    errors: Floats
    years: Floats
    unrest: Floats
    news: Floats
    pending: Floats
    swing: Floats
    frequency: Floats


def record_of(found: Forecasts) -> Record:
    values, per_year, paths = found.values, found.per_year, found.paths
    count, places = len(values), np.arange(len(values))
    outcomes = sliding_window_view(np.append(values[1:], np.full(paths.shape[1], np.nan)), paths.shape[1])
    misses, sizes = (
        np.nan_to_num(one).reshape(count, -1, per_year).sum(axis=2)
        for one in (outcomes - paths, (np.abs(outcomes) + np.abs(paths)) / 2)
    )
    # An error is known once its year has ended. A forecast made before any growth was seen is no guide to later ones.
    origins = places[:, None] - per_year * np.arange(1, misses.shape[1] + 1)
    misses, sizes = (
        np.take_along_axis(one, np.maximum(origins, 0), 0) * (origins >= 2 * per_year - 1)
        for one in (misses, sizes)
    )
    kept = np.full(count, math.exp(-1 / (_RECORD_YEARS * per_year)))
    errors, years = (
        recurrence(kept, one / per_year) for one in (np.abs(misses) / (sizes + 1e-300), sizes > 0)
    )

    seen = ~np.isnan(values) & (places >= per_year)
    rates = seen / np.minimum(1 + seen.cumsum(), max(per_year, 3))
    surprises = np.minimum(per_year * np.abs(found.errors) / found.sizes, 1.0)
    unrest = recurrence(1 - rates, np.append(TYPICAL, (rates * surprises)[1:])[:, None])[:, 0]
    sides = np.sign(found.scores) * (np.abs(found.scores) > ODD)
    pending = np.append(0.0, np.minimum(surprises[1:], surprises[:-1]) * (sides[1:] * sides[:-1] > 0))
    lags = np.clip(places - per_year + 1, 0, max(per_year // 2, 1))[:, None]
    now, then = paths[:, :per_year], paths[places[:, None] - lags, lags + np.arange(per_year)]
    revision = np.abs((now - then).sum(axis=1))
    news = revision / (np.maximum(np.abs(now).sum(axis=1), revision) + 1e-300)
    return Record(errors, years, unrest, news, pending, found.swing, np.full(count, per_year / 12))


def widths(record: Record, spread: Spread = SPREAD) -> Floats:
    """`[origin, year ahead]`: a rule from the first year's errors, moved toward each year's own."""
    ahead = np.arange(1, record.errors.shape[1] + 1)
    unrest = np.maximum(record.unrest[:, None] / TYPICAL, 0.1)
    # Until there is a record, the one-step errors stand in for it.
    first = (record.errors[:, :1] / TYPICAL + unrest / 2) / (record.years[:, :1] + 0.5)
    rule = (
        spread.size
        * first**spread.by_record
        * unrest**spread.by_unrest
        / np.hypot(1, spread.calm / record.swing[:, None])
        / record.frequency[:, None] ** spread.by_frequency
        * (2 * ahead - 1) ** spread.by_horizon
    )
    own = np.maximum(record.errors / np.maximum(record.years, 1e-9), 0.1 * rule)
    # Errors k years ahead overlap, so each year of them is worth 1 / k.
    trust = record.years / (record.years + _RULE_YEARS * ahead)
    unsettled = np.maximum(spread.news * record.news, _PENDING * record.pending)[:, None]
    return np.asarray(np.hypot(rule * (own / rule) ** trust * _doubt(record.years), unsettled))


def _doubt(years: Floats) -> Floats:
    """The widening for a year ahead that the history is too short to have tested."""
    return 1 + 0.6 * np.exp(-2 * years)


def simulate(
    found: Forecasts, horizon: int, draws: int, rng: np.random.Generator, spread: Spread = SPREAD
) -> Floats:
    """`[draw, period]` from the last origin, with its central path as their median."""
    record, per_year, central = record_of(found), found.per_year, found.paths[-1]
    width = widths(record, spread)[-1]
    # A period's own noise washes out of a year's total. It may explain at most half of the first year's variance.
    noise = 1.3 * record.unrest[-1] * _doubt(record.years[-1])[0]
    jitter = min(noise, width[0] * math.sqrt(per_year / 2))
    lasting = np.sqrt(np.maximum.accumulate(np.maximum(width**2 - jitter**2 / per_year, 0.0)))
    # Its variance is in proportion to the period's size, so small periods are the less sure.
    sizes = np.abs(central[:per_year])
    jitters = jitter * np.resize(np.sqrt(sizes.mean() / (sizes + 1e-300)).clip(max=3.0), horizon)[:, None]
    # The level is a random walk, rescaled so that each year's mean has that year's width.
    middles = np.arange(len(width)) * per_year + (per_year + 1) / 2
    deviations = np.sqrt(middles - (per_year**2 - 1) / (6 * per_year))
    scale = np.interp(np.arange(1, horizon + 1), middles, lasting / deviations)
    # Period by period, so that a longer horizon leaves the earlier draws alone.
    tails = np.exp(spread.tails * rng.standard_normal((draws + 1) // 2))
    shocks = rng.standard_normal((horizon, 2, len(tails)))
    moves = (shocks[:, 0].cumsum(axis=0) * scale[:, None] + jitters * shocks[:, 1]) * tails
    moves = np.stack([moves.T, -moves.T], axis=1).reshape(-1, horizon)[:draws]
    return around(central[:horizon], moves, bool((found.values < 0).any()))


def around(central: Floats, moves: Floats, refunds: bool) -> Floats:
    """Where `refunds` can outrun collections, nothing holds a path above zero."""
    if refunds:
        return central + np.abs(central) * moves
    # Like exp near zero and never negative, but only linear above, so that heavy tails keep a finite mean.
    return central * (moves + np.sqrt(1 + moves * moves))
