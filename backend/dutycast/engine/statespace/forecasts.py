"""Central forecasts from every origin in one pass. From two years on, each uses no later period."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.kernels.running import recurrence
from dutycast.engine.kernels.seasonal_filter import STILL_LATE, filter_levels
from dutycast.engine.statespace.constants import DYNAMICS, Dynamics
from dutycast.engine.statespace.long_run import STEADY, LongRun, long_run

# Ten filters: memories from about two years to under a month, each with steady and with drifting seasons.
_LEVEL_STEPS, _SEASON_NOISES = (0.125, 1.0, 8.0, 64.0, 512.0), (0.2, 1.0)
# Each weighs its recent one-step error to this power, with a tilt toward the second memory.
_SHARPNESS, _WEIGHT_YEARS, _TILT = 12.0, 2, 0.3
_TREND_YEARS = 20
_MOST_SPURT, _MOST_CYCLE, _MOST_LAST_YEAR = 0.3, 0.15, 0.75
_NO_BUSTS = 3.0


@dataclass(frozen=True, eq=False)
class Forecasts:
    """`paths[origin, period ahead]` are NaN until a year has been seen, and the last is the forecast.

    `errors` are one step ahead, `scores` are those in deviations, and `sizes` are the last year's absolute sum.
    `swing` is the typical distance of a year's growth from its long-run mean.
    """

    values: Floats
    per_year: int
    paths: Floats
    errors: Floats
    scores: Floats
    sizes: Floats
    swing: Floats


def forecasts(
    values: Floats,
    per_year: int,
    years: int,
    trusted: Bools | None = None,
    seasonal: bool = True,
    dynamics: Dynamics = DYNAMICS,
) -> Forecasts:
    """`values` hold a year or more, and are NaN where missing. Something was collected in the first year."""
    slow = long_run(values, per_year, seasonal, dynamics)
    trusted = np.zeros(len(values), dtype=bool) if trusted is None else trusted
    states, (errors, scores) = _averaged(values, trusted, slow, seasonal, dynamics)
    paths = _paths(states, slow, years * per_year, seasonal, dynamics)
    paths[: per_year - 1] = np.nan
    return Forecasts(values, per_year, paths, errors, scores, slow.sizes, slow.swing)


def run_filter(
    values: Floats, trusted: Bools, slow: LongRun, level_noise: float, season_noise: float, dynamics: Dynamics
) -> tuple[Floats, Floats]:
    """One filter's states and surprises. With no seasonal noise the seasons share one level."""
    per_year, first = slow.years.shape[1], slow.years[0]
    states, cov = np.zeros((len(values), per_year + 2)), np.zeros((per_year + 2, per_year + 2))
    grown = first * np.exp(slow.growth[0] * np.arange(per_year)[::-1] / per_year)
    if season_noise:
        states[:per_year, :per_year] = grown
        cov[:per_year, :per_year] = np.diag(slow.noise[0] * np.where(np.isnan(values[:per_year]), 100, 1))
    else:
        states[:per_year, :per_year], cov[:per_year, :per_year] = np.median(grown), 1 / per_year
    variances = np.array([level_noise, season_noise, level_noise * dynamics.spurt_noise])
    # As if each had been odd, so that a one-off in the first year is dropped in the second.
    sides, fade = np.sign(np.median(first) - first), math.exp(-dynamics.spurt_fade / per_year)
    surprises = filter_levels(
        values, trusted, sides, slow.sizes, slow.growth, slow.shares, slow.noise, variances, fade, cov, states
    )
    return states, surprises


def _averaged(
    values: Floats, trusted: Bools, slow: LongRun, seasonal: bool, dynamics: Dynamics
) -> tuple[Floats, Floats]:
    per_year, grid = (
        slow.years.shape[1],
        list(product(range(len(_LEVEL_STEPS)), _SEASON_NOISES if seasonal else [0.0])),
    )
    runs = [
        run_filter(values, trusted, slow, _LEVEL_STEPS[rank] * dynamics.level_noise, noise, dynamics)
        for rank, noise in grid
    ]
    states, surprises = (np.array(part) for part in zip(*runs, strict=True))
    misses = np.ascontiguousarray(np.abs(surprises[:, 0].T)) / slow.sizes[:, None] + 1e-9
    misses[per_year - 1] += 0.02
    losses = recurrence(np.full(len(values), math.exp(-1 / max(_WEIGHT_YEARS * per_year, 6))), misses)
    weights = (losses.min(axis=1, keepdims=True) / losses) ** _SHARPNESS
    weights *= [math.exp(-_TILT * abs(rank - 1)) for rank, _ in grid]
    weights /= weights.sum(axis=1, keepdims=True)
    return np.einsum("tf,fts->ts", weights, states), np.einsum("tf,fkt->kt", weights, surprises)


def _paths(states: Floats, slow: LongRun, horizon: int, seasonal: bool, dynamics: Dynamics) -> Floats:
    per_year, places = slow.years.shape[1], np.arange(len(states))
    levels, plain = (
        _levels(states, slow, dynamics) if seasonal else (states[:, :per_year], np.zeros(len(states)))
    )
    level, gross = levels.sum(axis=1), np.abs(levels).sum(axis=1) + 1e-9 * slow.sizes
    # The trend is the mean of the past levels, each grown to today.
    rates = 1 / np.clip(places - per_year + 2, 1, _TREND_YEARS * per_year)
    trend = recurrence((1 - rates) * np.exp(slow.trend_growth / per_year), (rates * level)[:, None])[:, 0]
    cyclical = 1 / (1 + (STEADY / slow.cycle) ** 2)
    lean = -dynamics.lean * cyclical * np.minimum(slow.cycle, _MOST_CYCLE)
    # A tax whose growth is many cycles above zero has had no busts.
    lean /= 1 + (np.maximum(slow.growth, 0.0) / (_NO_BUSTS * slow.cycle)) ** 4
    spurt = _MOST_SPURT * np.tanh(states[:, per_year] / gross / _MOST_SPURT)
    gap = cyclical * np.tanh(2 * (trend - level) / (np.abs(trend) + gross))
    steps = np.arange(horizon)
    ahead, fade = (steps + 1) / per_year, dynamics.spurt_fade
    # The lean starts slowly, since a bust takes time to arrive.
    shapes = [
        ahead,
        ahead**2 / (ahead + 1),
        -np.expm1(-fade * ahead) / fade,
        np.minimum(dynamics.reversion * ahead, 1.0),
    ]
    paths = np.take_along_axis(levels, (places[:, None] + 1 + steps) % per_year, axis=1)
    paths *= np.exp(np.column_stack([slow.growth, lean, spurt, gap]) @ shapes)
    # A shortfall may come in, but a windfall is not handed back.
    owed, stays = (1 - plain) * np.maximum(states[:, per_year + 1], 0.0), STILL_LATE ** (12 / per_year)
    paths += np.outer(owed, (1 - stays) * stays**steps) * (paths != 0)
    refunds = np.maximum.accumulate((slow.years < 0).any(axis=1))
    return np.where(refunds[:, None], paths, np.maximum(paths, 0.0))


def _levels(states: Floats, slow: LongRun, dynamics: Dynamics) -> tuple[Floats, Floats]:
    """Each season's level, and the weight in it of last year's value.

    Where a few periods carry the year, money moves between them, and last year's sum is the safer guide.
    """
    per_year, places = slow.years.shape[1], np.arange(len(states))
    before = [np.maximum(places - years * per_year, 0) for years in (1, 2)]
    uneven = np.abs(np.abs(slow.years) / slow.sizes[:, None] - 1 / per_year).sum(axis=1)
    # In two years running, so that one odd period does not count.
    plain = np.minimum(dynamics.lumpy * np.minimum(uneven, uneven[before[0]]), _MOST_LAST_YEAR) * slow.erratic
    ages = (places[:, None] - np.arange(per_year)) % per_year / per_year
    levels = states[:, :per_year]
    levels = levels + plain[:, None] * (slow.years * np.exp(slow.growth[:, None] * ages) - levels)
    paid = slow.years != 0
    return levels * (paid | paid[before[0]] | paid[before[1]]), plain
