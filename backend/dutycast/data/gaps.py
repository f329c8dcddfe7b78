"""Estimates for periods with no usable value. Each comes from earlier periods alone, so no origin sees a later one."""

import numpy as np

from dutycast.engine.arrays import Floats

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


def with_unpaid_seasons(values: Floats, per_year: int) -> Floats:
    """A season that is blank in every one of two or more years is one in which nothing is paid."""
    seasons = np.arange(len(values)) % per_year
    unpaid = np.bincount(seasons, ~np.isnan(values), per_year) == 0
    return np.where(unpaid[seasons] & (len(values) > 2 * per_year), 0.0, values)
