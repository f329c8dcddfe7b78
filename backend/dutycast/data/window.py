"""Turns a stretch of a panel into a model's sample, and the model's paths back into the series' own units.

This step uses arrays only and reads nothing outside the stretch, so a backtest can repeat it at every origin.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from dutycast.data.panel import Effect, Panel, transformed
from dutycast.data.target import Collections
from dutycast.data.x13 import x13_factors
from dutycast.engine.adjustment.events import estimate_sizes
from dutycast.engine.adjustment.seasonal import (
    MINIMUM_YEARS,
    TEST_LEVEL,
    seasonal_dummies,
    seasonal_factors,
    seasonality_p_value,
)
from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.spec import Deterministic, Family, Sample, Spec
from dutycast.records import Notice
from dutycast.wording import listed

# Explosive paths are cut off here, where their sums and squares are still finite.
CEILING = 1e100
# A model with no regression of its own sizes events through this one.
EVENT_SPEC = Spec(Family.DVAR, lags=1)


@dataclass(frozen=True)
class SizedEffect:
    effect: Effect
    size: float
    standard_error: float | None


@dataclass(frozen=True, eq=False)
class Window:
    """`offsets[horizon, series]` are the seasonal factors and event effects that go back onto a forecast.

    `removed[period, series]` are those that came off the sample.
    """

    sample: Sample
    per_year: int
    removed: Floats
    offsets: Floats
    logged: Bools
    seasonal: list[str]
    effects: list[SizedEffect]
    notices: list[Notice]
    collections: Collections

    @property
    def newer(self) -> int:
        """How many periods the target runs beyond the sample, within the horizon."""
        return min(len(self.collections.usual) - len(self.removed), self.horizon)

    @property
    def horizon(self) -> int:
        return len(self.offsets)

    def restore(self, paths: Floats) -> Floats:
        """`[..., horizon, series]` in the series' own units. A dAR's paths hold the target only."""
        horizon, count = paths.shape[-2:]
        return self.deferred(_in_own_units(paths + self.offsets[:horizon, :count], self.logged[:count]))

    def deferred(self, values: Floats) -> Floats:
        """`[..., horizon, series]` with the target's deferred money moved to when it is due. Overwrites `values`."""
        if (moved := self._moved(values.shape[-2])).any():
            least = 1e-9 * values[..., 0] if self.logged[0] else -np.inf
            values[..., 0] = np.maximum(values[..., 0] + moved, least)
        return values

    def adjusted(self, values: Floats) -> Floats:
        """The reverse of `restore`, for `[horizon, series]`."""
        horizon, count = values.shape
        usual = values.copy()
        usual[:, 0] -= self._moved(horizon)
        return transformed(usual, self.logged) - self.offsets[:horizon, :count]

    def _moved(self, horizon: int) -> Floats:
        return self.collections.moved.take(len(self.removed) + np.arange(horizon), mode="clip")


@dataclass(frozen=True, eq=False)
class Task:
    """What a model is asked to fit: the panel's periods from `start` on, and nothing else.

    `replications` serve parameter uncertainty. With `sized_through`, every model takes that one's sizes of events.
    """

    panel: Panel
    horizon: int
    draws: int = 0
    replications: int = 0
    start: int = 0
    report: Callable[[float], None] | None = None
    sized_through: Spec | None = None
    _windows: dict[Spec | None, Window] = field(default_factory=dict, init=False)

    def window(self, spec: Spec) -> Window:
        """Models share one window, unless events have to be sized through each."""
        spec = self.sized_through or spec
        key = spec if self.panel.effects else None
        if key not in self._windows:
            self._windows[key] = open_window(self.panel, spec, self.horizon, self.start)
        return self._windows[key]

    def unadjusted(self) -> Window:
        panel, levels = self.panel, self.panel.levels[self.start :]
        removed, offsets = np.zeros_like(levels), np.zeros((self.horizon, levels.shape[1]))
        methods = ["none"] * levels.shape[1]
        return Window(
            Sample(levels),
            panel.frequency.per_year,
            removed,
            offsets,
            panel.logged,
            methods,
            [],
            [],
            panel.collections.since(self.start),
        )

    def until(self, seen: int, horizon: int) -> "Task":
        """The task as it stood after the window's first `seen` periods, with no fan."""
        return replace(self, panel=self.panel.until(self.start + seen), horizon=horizon, draws=0, report=None)

    def mover(self) -> Callable[[Window], Window]:
        """Puts these data into a window with the same start and no earlier end, keeping its seasons and events."""
        panel, count = self.panel, len(self.panel.periods) - self.start
        unadjusted = ["dummies" if panel.has_dummies else "none"] * len(panel.series)
        bare = open_window(
            replace(panel, seasonal=unadjusted, effects=[]), EVENT_SPEC, self.horizon, self.start
        )

        def move(window: Window) -> Window:
            removed, offsets = np.split(
                np.vstack([window.removed, window.offsets])[: count + self.horizon], [count]
            )
            sample = replace(bare.sample, values=bare.sample.values - removed)
            return replace(
                window, sample=sample, removed=removed, offsets=offsets, collections=bare.collections
            )

        return move


def _in_own_units(levels: Floats, logged: Bools) -> Floats:
    """Overwrites `levels`."""
    with np.errstate(over="ignore"):
        if logged.all():
            np.exp(levels, out=levels)
        else:
            np.exp(levels, out=levels, where=logged)
    # Unlike clip, fmin also replaces the NaN of a path that has overflowed.
    return np.asarray(np.fmax(np.fmin(levels, CEILING, out=levels), -CEILING, out=levels))


def open_window(panel: Panel, spec: Spec, horizon: int, start: int = 0) -> Window:
    """The sample is the panel's periods from `start` on.

    `spec` matters only to the sizes of events, so models can share a window when there are none to estimate.
    """
    levels = panel.levels[start:]
    count, per_year = len(levels), panel.frequency.per_year
    notices: list[Notice] = []
    regressors = regressor_paths(panel, start, count, horizon, notices)
    offsets = np.zeros((count + horizon, levels.shape[1]))
    effects = _sized_effects(panel, spec, start, levels, regressors[:count], notices)
    for sized in effects:
        offsets[:, sized.effect.series] += sized.size * sized.effect.over(start, count + horizon)
    methods = []
    for column, choice in enumerate(panel.seasonal):
        values = levels[:, column] - offsets[:count, column]
        method = _automatic(panel, column, values, notices) if choice == "auto" else choice
        if method == "robust":
            offsets[:, column] += seasonal_factors(values, per_year, horizon)
        elif method == "x13":
            season = panel.first_season + start
            offsets[:, column] += x13_factors(panel.names[column], values, season, per_year, horizon)
        methods.append(method)
    if panel.has_dummies:
        dummies = seasonal_dummies(panel.first_season + start, count + horizon, per_year)
        regressors = np.column_stack([regressors, dummies])
        # Every equation has the same regressors, so the dummies also serve a series left unadjusted.
        methods = ["dummies" if method == "none" else method for method in methods]
    sample = Sample(
        levels - offsets[:count],
        regressors if regressors.size else None,
        leading=_leading(panel, start, count),
    )
    return Window(
        sample,
        per_year,
        offsets[:count],
        offsets[count:],
        panel.logged,
        methods,
        effects,
        notices,
        panel.collections.since(start),
    )


def _automatic(panel: Panel, column: int, values: Floats, notices: list[Notice]) -> str:
    per_year = panel.frequency.per_year
    if len(values) >= MINIMUM_YEARS * per_year:
        return "robust" if seasonality_p_value(values, per_year) < TEST_LEVEL else "none"
    message = (
        f"'{panel.names[column]}' was not seasonally adjusted, which takes {MINIMUM_YEARS} years of data."
    )
    notices.append(Notice(code="not_adjusted", message=message))
    return "none"


def regressor_paths(panel: Panel, start: int, count: int, horizon: int, notices: list[Notice]) -> Floats:
    columns = np.empty((count + horizon, len(panel.regressors)))
    for column, regressor in enumerate(panel.regressors):
        path = regressor.values[start : start + count].tolist()
        ahead = range(start + count, start + count + horizon)
        for position in ahead:
            path.append(regressor.future.get(position, path[-1]))
        columns[:, column] = np.diff(path, prepend=path[0]) if regressor.difference else path
        if held := sum(position not in regressor.future for position in ahead):
            message = (
                f"'{regressor.name}' has no value for {held} of the {horizon} {panel.frequency.unit}s ahead, "
                "so its last value is held. The fans do not allow for changes in it."
            )
            notices.append(Notice(code="exogenous_held", message=message))
    return columns


def _leading(panel: Panel, start: int, count: int) -> Floats | None:
    columns = []
    for leading in panel.leading:
        values = leading.values[start : start + count]
        columns.append(np.diff(values, prepend=values[0]) if leading.difference else values)
    return np.column_stack(columns) if columns else None


def ignored_notice(effects: list[Effect]) -> list[Notice]:
    names = listed(list(dict.fromkeys(f"'{effect.event}'" for effect in effects)))
    message = f"The sample does not show the effect of {names}, so it was ignored. Give a size to include it."
    return [Notice(code="event_ignored", message=message)] if effects else []


def _sized_effects(
    panel: Panel, spec: Spec, start: int, levels: Floats, regressors: Floats, notices: list[Notice]
) -> list[SizedEffect]:
    count, per_year = len(levels), panel.frequency.per_year
    modelled = 1 if spec.family.univariate else levels.shape[1]
    levels = levels[:, :modelled].copy()
    given, unknown, ignored = [], [], []
    for effect in panel.effects:
        if effect.series >= modelled:
            continue
        shape = effect.over(start, count)
        if effect.size is not None:
            given.append(SizedEffect(effect, effect.size, None))
            levels[:, effect.series] -= effect.size * shape
        elif np.ptp(shape[max(spec.order - 1, 0) :]) > 0:
            unknown.append(effect)
        else:
            ignored.append(effect)
    notices += ignored_notice(ignored)
    if not unknown:
        return given
    shapes = np.zeros((len(unknown), count, modelled))
    for row, effect in enumerate(unknown):
        shapes[row, :, effect.series] = effect.over(start, count)
    controls = [np.ones(count), regressors]
    if spec.deterministic in (Deterministic.RESTRICTED_TREND, Deterministic.UNRESTRICTED_TREND):
        controls.append(np.arange(count) / count)
    if set(panel.seasonal[:modelled]) != {"none"} or panel.has_dummies:
        controls.append(seasonal_dummies(0, count, per_year))
    # An autoregression in levels with one more lag nests the VECM, whatever its rank.
    differenced = spec.family.differenced and not spec.family.corrects_errors
    found = estimate_sizes(
        levels, shapes, spec.order - differenced, differenced=differenced, controls=np.column_stack(controls)
    )
    return given + list(map(SizedEffect, unknown, found.size.tolist(), found.standard_error.tolist()))
