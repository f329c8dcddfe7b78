"""A request's data, checked and lined up as arrays."""

import calendar
from dataclasses import dataclass, field, replace
from typing import Self

import pandas as pd

from dutycast.data.checks import span_text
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


@dataclass(frozen=True)
class Effect:
    """One event on one series. `position` counts from the panel's first period; `size` is transformed."""

    event: str
    kind: str
    position: int
    payback: int
    series: int
    size: float | None


@dataclass(frozen=True, eq=False)
class Panel:
    """`values[period, series]` are as published and `levels` are transformed, with the target first."""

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
    leading: list[Regressor] = field(default_factory=list)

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
        return replace(
            self,
            periods=self.periods[:stop],
            values=self.values[:stop],
            levels=self.levels[:stop],
            regressors=[replace(one, values=one.values[:stop], future={}) for one in self.regressors],
            leading=[replace(one, values=one.values[:stop]) for one in self.leading],
            effects=[effect for effect in self.effects if effect.position < stop],
        )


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
