"""Forecasts of a window's own past, each from nothing but the data up to its origin."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Protocol, Self

import numpy as np

from dutycast.data.window import Task, Window
from dutycast.engine.arrays import Floats, Ints
from dutycast.errors import InputError

FAILURES = (InputError, np.linalg.LinAlgError)
YEARS_AHEAD = 4
_MOST_ORIGINS, _FEWEST_YEARS, _AMPLE_YEARS = 16, 3, 10


def reason_for(failure: Exception) -> str:
    return failure.message if isinstance(failure, InputError) else "The estimates were numerically singular."


class _Holding(Protocol):
    @property
    def central(self) -> Floats: ...

    def held(self, move: Callable[[Window], Window], draws: int, rng: np.random.Generator) -> Self: ...


def past_origins(task: Task) -> Ints:
    """How many periods each origin has seen, oldest first. They lie whole years before the window's end."""
    count, per_year = len(task.panel.periods) - task.start, task.panel.frequency.per_year
    least = np.clip(count // 2, _FEWEST_YEARS * per_year, _AMPLE_YEARS * per_year)
    return np.arange(count - per_year, least - 1, -per_year)[:_MOST_ORIGINS][::-1]


def replay(
    fit: Callable[[Task], Sequence[_Holding | None]],
    models: int,
    task: Task,
    years: int,
    rng: np.random.Generator,
) -> Floats:
    """`[model, origin, period ahead]` for the target. The models are fitted every so many `years`, and held between."""
    origins, per_year = past_origins(task), task.panel.frequency.per_year
    horizon = YEARS_AHEAD * per_year
    found = np.full((models, len(origins), horizon), np.nan)
    fits: Sequence[_Holding | None] = []
    latest, fitted_at = fits, 0
    for place, seen in enumerate(origins.tolist()):
        with suppress(*FAILURES), np.errstate(all="ignore"):
            if any(fits) and seen < fitted_at + years * per_year:
                move = task.until(seen, horizon).mover()
                latest = [one and one.held(move, 0, rng) for one in fits]
            else:
                fits, fitted_at = [], seen
                fits = latest = fit(task.until(seen, horizon + (years - 1) * per_year))
            for row, one in zip(found, latest, strict=False):
                row[place] = one.central[:horizon, 0] if one else np.nan
    return found


def yearly_errors(hindcasts: Floats, task: Task) -> Floats:
    """`[..., origin, year ahead]`: each year's total less the outcome, as a share of all that came in and went out.

    NaN where there is no forecast, or the year has not been collected. Missing periods are left out of both.
    """
    known, per_year = task.panel.collections.since(task.start), task.panel.frequency.per_year
    places = past_origins(task)[:, None] + np.arange(hindcasts.shape[-1])
    outcomes = np.append(known.usual, np.full(places.shape[1], np.nan))[places]
    counted = ~np.append(known.gaps, np.zeros(places.shape[1], dtype=bool))[places]

    def by_year(values: Floats) -> Floats:
        return np.asarray((values * counted).reshape(*values.shape[:-1], YEARS_AHEAD, per_year).sum(axis=-1))

    sizes = by_year(np.abs(outcomes))
    return np.asarray(by_year(hindcasts - outcomes) / np.where(sizes > 0, sizes, np.nan))
