"""Turns a scenario's levels, growth rates, percentages and fiscal years into levels by period."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from dutycast.data.checks import LARGEST_VALUE
from dutycast.engine.arrays import Floats, Ints
from dutycast.forecasts.assumptions import Assumption, Scenario
from dutycast.forecasts.baseline import Baseline
from dutycast.periods import format_period, parse_period
from dutycast.records import Notice
from dutycast.wording import listed

_REASONS = {
    "scenario_published": "those periods have been published",
    "scenario_beyond_horizon": "the forecast does not reach that far",
    "scenario_year_full": "every period of the year is already published or stated",
    "scenario_unreachable": "no usable level would meet it",
}
Dropped = dict[tuple[str, str], list[str]]


@dataclass(frozen=True, eq=False)
class Stated:
    """`levels[horizon, series]` are NaN where free, and `regimes[horizon]` count from 0 and are -1 where free."""

    levels: Floats
    regimes: Ints
    notices: list[Notice]


class _Path:
    """One series from two years before the forecast: what is published, then the baseline until it is restated."""

    def __init__(self, baseline: Baseline, column: int) -> None:
        self.per_year, self.logged = baseline.calendar.per_year, bool(baseline.panel.logged[column])
        self.first = 2 * self.per_year
        past = np.concatenate([np.full(self.first, np.nan), baseline.panel.values[:, column]])[-self.first :]
        # Each period of a spread series holds the level of the longer one that it is part of.
        source = baseline.panel.sources.get(column)
        self.parts = self.per_year / source.frequency.per_year if source else 1.0
        self.base = np.concatenate([past, baseline.central[:, column]])
        self.values = self.base.copy()
        self.published = np.concatenate(
            [np.ones(self.first, dtype=bool), ~np.isnan(baseline.newer[:, column])]
        )
        self.stated = np.zeros(len(self.base), dtype=bool)

    def state(self, step: int, length: int, measure: str, value: float) -> str | None:
        """Sets `length` periods from the forecast's period `step`, or returns the reason why it cannot."""
        span = np.arange(length) + self.first + step
        if span[-1] >= len(self.base):
            return "scenario_beyond_horizon"
        if step + length <= 0 or self.published[span].all():
            return "scenario_published"
        free = span[~self.published[span] & ~self.stated[span]]
        if not free.size:
            return "scenario_year_full"
        profile = self.base[free]
        if measure == "off_baseline":
            levels = profile + np.abs(profile) * value / 100
        else:
            total = value * length if measure == "level" else value * self.parts
            if measure == "growth":
                total = self.values[span - self.per_year].sum() * (1 + value / 100)
            left = total - self.values[np.setdiff1d(span, free)].sum()
            levels = self._spread(left, profile)
        if not (np.abs(levels) <= LARGEST_VALUE).all() or (
            self.logged and (levels < 1 / LARGEST_VALUE).any()
        ):
            return "scenario_unreachable"
        self.values[free], self.stated[free] = levels, True
        return None

    def _spread(self, total: float, profile: Floats) -> Floats:
        """An unlogged profile may cross zero, so it is shifted rather than scaled."""
        if self.logged:
            return np.asarray(total * (profile / profile.sum()))
        return np.asarray(total / len(profile) + (profile - profile.mean()))


def _step(period: str, baseline: Baseline) -> int:
    return parse_period(period).ordinal - baseline.calendar.origin.ordinal - 1


def _levels(assumptions: list[Assumption], baseline: Baseline, column: int, dropped: Dropped) -> Floats:
    calendar, path = baseline.calendar, _Path(baseline, column)
    entries = []
    for one in assumptions:
        entries += [(_step(key, baseline), 1, key, one.measure, value) for key, value in one.periods.items()]
        for key, value in one.fiscal_years.items():
            step = (int(key[:4]) - int(calendar.label(0)[:4])) * calendar.per_year - calendar.elapsed
            entries.append((step, calendar.per_year, key, one.measure, value))
    # By last period, so that growth builds on what is stated before it and a year fills in around its periods.
    for step, length, key, measure, value in sorted(
        entries, key=lambda entry: (entry[0] + entry[1], entry[1])
    ):
        if code := path.state(step, length, measure, value):
            dropped[code, f"'{baseline.panel.names[column]}'"].append(
                key if length == 1 else f"the year {key}"
            )
    return np.where(path.stated, path.values, np.nan)[path.first :]


def stated_by(scenario: Scenario, baseline: Baseline) -> Stated:
    """What new data have overtaken is dropped with a notice, so that a saved scenario keeps running."""
    dropped: Dropped = defaultdict(list)
    levels, regimes = np.full(baseline.newer.shape, np.nan), np.full(len(baseline.newer), -1)
    for column, name in enumerate(baseline.panel.names[: baseline.central.shape[1]]):
        own = [one for one in scenario.stated if one.series == name]
        levels[:, column] = _levels(own, baseline, column, dropped)
    for held in scenario.regimes:
        first, last = _step(held.start, baseline), _step(held.end, baseline)
        regimes[max(first, 0) : max(last + 1, 0)] = held.regime - 1
        if first < 0:
            dropped["scenario_published", "the regime"].append(
                f"the periods to {format_period(baseline.calendar.origin)}"
            )
        if first >= len(regimes):
            dropped["scenario_beyond_horizon", "the regime"].append(f"{held.start} to {held.end}")
    notices = [
        Notice(
            code=code,
            message=f"Scenario '{scenario.name}': what it says of {what} for {_brief(keys)} is left out, "
            f"because {_REASONS[code]}.",
        )
        for (code, what), keys in dropped.items()
    ]
    return Stated(levels, regimes, notices)


def _brief(keys: list[str]) -> str:
    return listed(keys) if len(keys) < 4 else f"{keys[0]} to {keys[-1]}"
