"""The earlier forecast's data, turned into the later one's a piece at a time."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dutycast.analyses.revision.sides import origin_of
from dutycast.analyses.revision.units import rebasing
from dutycast.data.request import Data
from dutycast.forecasts.request import ForecastRequest
from dutycast.periods import format_period, parse_period
from dutycast.series import Series
from dutycast.wording import counted, period_name


def as_used(request: ForecastRequest, data: Data, start: str | None) -> dict[str, Series]:
    """From `start` to the origin, or to the last newer value that the forecast takes as given."""
    regression = [one.name for one in request.series] + [one.name for one in request.exogenous]
    given = regression if request.use_newer_values else []
    first, used = parse_period(str(start)), {}
    for name, series in data.items():
        last = series.periods[-1] if name in given else origin_of(request)
        ends = series.periods.end_time
        kept = series.values[(ends >= first.end_time) & (ends <= last.end_time)]
        # A driver with nothing in the span was left out of the forecast, and stays as it is.
        used[name] = replace(series, values=kept) if len(kept) else series
    return used


@dataclass(frozen=True, eq=False)
class Release:
    """One series in both forecasts. `later` is in the earlier units, having been divided by `factor`."""

    earlier: Series
    later: Series
    factor: float

    @classmethod
    def between(cls, earlier: Series, later: Series, *, may_rebase: bool) -> "Release":
        factor = rebasing(earlier, later) if may_rebase else 1.0
        return cls(earlier, replace(later, values=later.values / factor), factor)

    @property
    def revised_periods(self) -> pd.PeriodIndex:
        shared = self.earlier.periods.intersection(self.later.periods)
        same = np.isclose(self.earlier.values.loc[shared], self.later.values.loc[shared], rtol=1e-13, atol=0)
        return pd.PeriodIndex(shared[~same])

    @property
    def revised(self) -> Series:
        """The earlier periods, with their later values."""
        values = self.later.values.reindex(self.earlier.periods).fillna(self.earlier.values)
        return replace(self.earlier, values=values)

    @property
    def extended(self) -> Series:
        """The later series, with any earlier history that it lacks, under the earlier name."""
        lacking = self.earlier.values[self.earlier.periods < self.later.periods[0]]
        values = pd.concat([lacking, self.later.values]) if len(lacking) else self.later.values
        return replace(self.later, name=self.earlier.name, values=values)

    @property
    def news(self) -> str:
        """The periods gained or lost, or nothing."""
        first = max(self.earlier.periods[0], self.later.periods[0])
        lost = self.earlier.periods[self.earlier.periods >= first].difference(self.later.periods)
        gained = self.later.periods[self.later.periods >= first].difference(self.earlier.periods)
        changes = ((gained, "added"), (lost, "taken out"))
        return "; ".join(f"{self.span(pd.PeriodIndex(each))} {verb}" for each, verb in changes if len(each))

    def span(self, periods: pd.PeriodIndex) -> str:
        first, last = (period_name(format_period(periods[end])) for end in (0, -1))
        if len(periods) == 1:
            return first
        return f"{counted(len(periods), self.later.frequency.unit)} from {first} to {last}"
