"""A request's data, checked and lined up as arrays."""

import calendar
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from dutycast.data.checks import span_text
from dutycast.data.frequencies import converted
from dutycast.data.oddities import Oddity
from dutycast.data.target import Collections, Deferral
from dutycast.engine.arrays import Bools, Floats
from dutycast.errors import InputError
from dutycast.periods import Frequency
from dutycast.records import Notice
from dutycast.series import Series
from dutycast.wording import counted, listed


@dataclass(frozen=True, eq=False)
class Regressor:
    """`values` are transformed levels. `future` holds those the user gave, by position in the panel."""

    name: str
    values: Floats
    difference: bool
    future: dict[int, float]


@dataclass(frozen=True, eq=False)
class Effect:
    """One event on one series: `size` times `shape[period]`, in transformed units. It is known from `position` on."""

    event: str
    position: int
    shape: Floats
    series: int
    size: float | None

    def over(self, start: int, periods: int) -> Floats:
        return self.shape.take(np.arange(start, start + periods), mode="clip")


@dataclass(frozen=True, eq=False)
class Panel:
    """`values[period, series]` are as published and `levels` are transformed, with the target first.

    `later[period, series]` are the values that some series have after those, and NaN for the rest. The target's levels
    are those of its usual `collections`. `sources` are series that were converted from another frequency, by column.
    `suited` marks the series whose transform is left to their values, and `open_calendar` leaves the calendar to them.
    """

    series: list[Series]
    periods: pd.PeriodIndex
    frequency: Frequency
    values: Floats
    levels: Floats
    logged: Bools
    seasonal: list[str]
    regressors: list[Regressor]
    effects: list[Effect]
    simulated: bool
    notices: list[Notice]
    leading: list[Regressor]
    later: Floats
    collections: Collections
    deferrals: list[Deferral]
    sources: dict[int, Series]
    suited: Bools
    open_calendar: bool
    oddities: list[Oddity]

    @property
    def names(self) -> list[str]:
        return [series.name for series in self.series]

    @property
    def first_season(self) -> int:
        """The first period's place in the calendar year, from 0."""
        return self.periods[0].ordinal % self.frequency.per_year

    @property
    def has_dummies(self) -> bool:
        return "dummies" in self.seasonal

    @property
    def regressor_names(self) -> list[str]:
        """The columns of a window's `Sample.exogenous`."""
        seasons = calendar.month_name[1:12] if self.frequency is Frequency.MONTHLY else ["Q1", "Q2", "Q3"]
        return [regressor.name for regressor in self.regressors] + (seasons if self.has_dummies else [])

    def until(self, stop: int) -> Self:
        """The first `stop` periods. Later events and given future values go too: both are hindsight."""
        periods, values, known = self.periods[:stop], self.values[:stop].copy(), self.collections
        for column, source in self.sources.items():
            spread = converted(source, periods[-1]).values.reindex(periods)
            values[:, column] = spread.ffill().fillna(source.values.iloc[0]).to_numpy()
        deferrals, collections = [one for one in self.deferrals if one.first < stop], known.until(len(values))
        if self.deferrals:
            # Deferred periods are gaps too, but have published values.
            target = np.where(collections.gaps & (known.moved[: len(values)] == 0), np.nan, values[:, 0])
            collections = Collections.of(target, collections.trusted, deferrals, self.frequency.per_year)
        logged = self.logged | (self.suited & (values > 0).all(axis=0))
        return replace(
            self,
            periods=periods,
            values=values,
            levels=transformed(np.column_stack([collections.usual, values[:, 1:]]), logged),
            logged=logged,
            later=self.later[:0],
            collections=collections,
            deferrals=deferrals,
            regressors=[replace(one, values=one.values[:stop], future={}) for one in self.regressors],
            leading=[replace(one, values=one.values[:stop]) for one in self.leading],
            effects=[effect for effect in self.effects if effect.position < stop],
        )


def transformed(values: Floats, logged: Bools) -> Floats:
    """`[..., series]` in the units that the models work in, with the seasons still in."""
    return np.log(values, out=values.copy(), where=logged[: values.shape[-1]])


def require_periods(panel: Panel, subject: str, needed: int) -> None:
    needed = max(needed, panel.frequency.per_year)
    if len(panel.periods) < needed:
        shortest = min(panel.series, key=lambda series: len(series.values))
        raise InputError(
            "too_few_periods",
            f"{subject} needs at least {counted(needed, panel.frequency.unit)}, but the sample of "
            f"{listed([f'{name!r}' for name in panel.names])} has {len(panel.periods)} "
            f"({span_text(panel.periods)}).",
            "Use a longer span, fewer lags, series or regimes, or a linear model.",
            series=shortest.name,
        )
