"""Estimates for periods with no usable value. Each comes from earlier periods alone, so no origin sees a later one."""

import numpy as np

from dutycast.engine.arrays import Bools, Floats

# Beyond this factor in a year, the latest periods are themselves odd.
_MOST_GROWTH = 3.0


def filled(values: Floats, per_year: int) -> Floats:
    """Each NaN becomes the same period a year before, grown as the latest periods have. The first value is known."""
    values = values.copy()
    for place in np.flatnonzero(np.isnan(values)):
        if place < per_year:
            values[place] = np.median(values[max(place - 3, 0) : place])
        elif per_year == 1:
            values[place] = values[place - 1] * _growth(values[:place], 1, 0.0)
        else:
            base = values[place - per_year]
            values[place] = base * _growth(values[:place], per_year, 2 * abs(base))
    return values


def _growth(values: Floats, per_year: int, least: float) -> float:
    """On a year before, over the fewest latest periods that then came to `least`, so that no tiny one sets it."""
    now, before = values[: per_year - 1 : -1][:per_year], values[-per_year - 1 :: -1][:per_year]
    count = int(np.searchsorted(np.abs(before).cumsum(), least)) + 1
    totals = now[:count].sum(), before[:count].sum()
    return float(np.clip(totals[0] / totals[1], 1 / _MOST_GROWTH, _MOST_GROWTH)) if min(totals) > 0 else 1.0


def unpaid_seasons(values: Floats, per_year: int) -> Bools:
    """`[season]`, from the first value's: those that are blank in all years, but for a stray payment.

    Under two years, a few blanks are more likely gaps.
    """
    blank = np.isnan(values)
    known = np.bincount(np.arange(len(values)) % per_year, ~blank, per_year)
    return np.asarray((4 * known < known.max()) & (len(values) > 2 * per_year or blank.mean() > 0.5))


def season_sizes(values: Floats, per_year: int) -> Floats:
    """`[season]`, from the first value's: its mean size in the last five years. It takes a year of values."""
    places = np.arange(len(values))[-5 * per_year :]
    seasons = places % per_year
    return np.bincount(seasons, np.abs(values[places])) / np.bincount(seasons)
