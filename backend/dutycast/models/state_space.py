"""The target alone, in its own units: seasonal levels with fading growth. It takes refunds, zeros and gaps."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dutycast.data.effects import calendar_effects
from dutycast.data.panel import Effect, Panel, transformed
from dutycast.data.target import AHEAD
from dutycast.data.window import EVENT_SPEC, SizedEffect, Task, Window, ignored_notice, regressor_paths
from dutycast.engine.adjustment.level_effects import WALK_RATIOS, level_effects
from dutycast.engine.arrays import Floats
from dutycast.engine.statespace.fan import simulate
from dutycast.engine.statespace.forecasts import Forecasts, forecasts
from dutycast.engine.statespace.unusual import unusual_periods
from dutycast.errors import EstimationError
from dutycast.models.choice import ModelChoice
from dutycast.models.hindcasts import YEARS_AHEAD, past_origins
from dutycast.models.protocol import Fitted, Model, Unusual

# A calendar effect that was not asked for needs this many standard errors, and years of monthly data.
_CLEAR, _CALENDAR_YEARS = 3.0, 5
# A day is a 22nd of a month's work, so a much larger effect is something else, such as a due date. Easter has no limit.
_LARGEST = (0.055, np.inf)


class StateSpace(Model):
    def fit(self, task: Task, rng: np.random.Generator) -> "FittedStateSpace":
        panel = task.panel
        effects, ignored = _sized_effects(task)
        # It learns its own seasons, unless a method is named.
        own = panel.seasonal[0] in ("auto", "dummies")
        seasonal = ["none" if own else panel.seasonal[0], *["none"] * (len(panel.series) - 1)]
        given = [replace(one.effect, size=one.size) for one in effects]
        window = replace(task, panel=replace(panel, seasonal=seasonal, effects=given)).window(EVENT_SPEC)
        methods = ["shares" if own else seasonal[0], *seasonal[1:]]
        window = replace(
            window, seasonal=methods, effects=effects, notices=window.notices + ignored_notice(ignored)
        )
        return FittedStateSpace.of(self.choice, window, task.draws, rng)


def _sized_effects(task: Task) -> tuple[list[SizedEffect], list[Effect]]:
    """The target's events, outside regressors and calendar; then those that the window does not show."""
    panel, known = task.panel, task.panel.collections.since(task.start)
    per_year, count = panel.frequency.per_year, len(known.usual)
    effects = [one for one in panel.effects if one.series == 0] + _outside(panel)
    given = [SizedEffect(one, one.size, None) for one in effects if one.size is not None]
    unknown, optional = [one for one in effects if one.size is None], []
    if panel.open_calendar and per_year == 12 and panel.logged[0] and count >= _CALENDAR_YEARS * per_year:
        optional = calendar_effects(["working_days", "easter"], panel.periods)
    levels = np.where(known.gaps, np.nan, transformed(known.usual[:, None], panel.logged)[:, 0])
    levels = levels - sum(one.size * one.effect.over(task.start, count) for one in given)
    seasons = per_year if panel.seasonal[0] != "none" and count >= 2 * per_year else 1

    def sized(chosen: list[Effect], ratios: tuple[float, ...]) -> list[SizedEffect]:
        if not chosen:
            return []
        found = level_effects(
            levels, np.array([one.over(task.start, count) for one in chosen]), seasons, ratios
        )
        return list(map(SizedEffect, chosen, found.size.tolist(), found.standard_error.tolist()))

    # A rough search is enough to tell which of the optional ones are there.
    rough = sized(unknown + optional, WALK_RATIOS[1::3])[len(unknown) :] if optional else []
    clear = [
        one.effect
        for one, most in zip(rough, _LARGEST, strict=False)
        if _CLEAR * (one.standard_error or 0) + 1e-9 < abs(one.size) < most
    ]
    tried = sized(unknown + clear, WALK_RATIOS)
    return given + [one for one in tried if not np.isnan(one.size)], [
        one.effect for one in tried if np.isnan(one.size)
    ]


def _outside(panel: Panel) -> list[Effect]:
    """Each regressor's level moves the target's. It is measured from its last year, so that it adds nothing there."""
    count, levels = len(panel.periods), [replace(one, difference=False) for one in panel.regressors]
    paths = regressor_paths(replace(panel, regressors=levels), 0, count, AHEAD, [])
    paths -= paths[count - panel.frequency.per_year : count].mean(axis=0)
    return [
        Effect(f"Each unit of {one.name}", 0, path, 0, None)
        for one, path in zip(levels, paths.T, strict=True)
    ]


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedStateSpace(Fitted):
    """`found` starts after the window's first `skipped` periods, in which nothing was collected."""

    found: Forecasts
    skipped: int

    @classmethod
    def of(cls, choice: ModelChoice, window: Window, draws: int, rng: np.random.Generator) -> Self:
        known, per_year, logged = window.collections, window.per_year, window.logged[0]
        count, ahead = len(window.removed) + window.newer, window.horizon - window.newer
        offsets = np.append(window.removed[:, 0], window.offsets[:, 0])
        usual = (
            known.usual[:count] / np.exp(offsets[:count]) if logged else known.usual[:count] - offsets[:count]
        )
        values = np.where(known.gaps[:count], np.nan, usual)
        paid = np.flatnonzero(np.nan_to_num(values))
        if not paid.size or count < per_year:
            cause = "The state-space model needs a year of history in which something was collected."
            raise EstimationError("too_few_periods", cause, "Use a longer sample.")
        skipped, years = min(int(paid[0]), count - per_year), max(-(-ahead // per_year), YEARS_AHEAD)
        seasonal = window.seasonal[0] == "shares"
        found = forecasts(values[skipped:], per_year, years, known.trusted[skipped:count].copy(), seasonal)
        paths = np.empty((1 + draws, window.horizon))
        paths[:, : window.newer], paths[0, window.newer :] = (
            usual[len(window.removed) :],
            found.paths[-1, :ahead],
        )
        if draws and ahead:
            paths[1:, window.newer :] = simulate(found, ahead, draws, rng)
        if logged:
            paths = np.maximum(paths, 1e-12 * found.sizes[-1]) * np.exp(window.offsets[:, 0])
        else:
            paths += window.offsets[:, 0]
        paths = window.deferred(paths[..., None])
        unusual = []
        # A passing event already accounts for its periods.
        passing = [one.effect for one in window.effects if one.effect.position and not one.effect.shape[-1]]
        for place, kind in unusual_periods(found):
            if any(one.shape[known.start + skipped + place] for one in passing):
                continue
            expected, offset = found.paths[place - 1, 0], offsets[skipped + place]
            unusual.append(
                Unusual(skipped + place, kind, expected * np.exp(offset) if logged else expected + offset)
            )
        return cls(
            choice=choice,
            window=window,
            central=paths[0],
            paths=paths[1:],
            unusual=unusual,
            found=found,
            skipped=skipped,
        )

    def hindcasts(self, task: Task, rng: np.random.Generator) -> Floats:
        """An event counts only from its date, though its size comes from the whole window."""
        window, origins = self.window, past_origins(task)
        places = origins[:, None] + np.arange(YEARS_AHEAD * window.per_year)
        paths = self.found.paths[np.maximum(origins - 1 - self.skipped, 0), : places.shape[1]]
        offsets = np.append(window.removed[:, 0], window.offsets[:, 0]).take(places, mode="clip")
        for one in window.effects:
            unknown = one.effect.position >= task.start + origins
            offsets[unknown] -= one.size * one.effect.shape.take(task.start + places[unknown], mode="clip")
        return np.asarray(paths * np.exp(offsets) if window.logged[0] else paths + offsets)

    def held(self, move: Callable[[Window], Window], draws: int, rng: np.random.Generator) -> Self:
        moved = self.of(self.choice, move(self.window), draws, rng)
        return replace(moved, weight=self.weight, past_error=self.past_error)
