"""The published totals that forecasts are scored against."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dutycast.analyses.backtest.result import YEARS_AHEAD
from dutycast.engine.arrays import Floats


def outcome_totals(target: Floats, origins: range, horizons: Sequence[int]) -> Floats:
    """`[origin, horizon]`: the sum over that many periods after the origin. NaN where `target` ends too soon."""
    return np.asarray(_ahead(target, origins, max(horizons)).cumsum(axis=1)[:, np.array(horizons) - 1])


def outcome_years(target: Floats, origins: range, per_year: int) -> Floats:
    """`[origin, year]`: the sum over each year after the origin. NaN where `target` ends too soon."""
    ahead = _ahead(target, origins, YEARS_AHEAD * per_year)
    return np.asarray(ahead.reshape(-1, YEARS_AHEAD, per_year).sum(axis=2))


def _ahead(target: Floats, origins: range, periods: int) -> Floats:
    padded = np.concatenate([target, np.full(periods, np.nan)])
    return np.asarray(padded[np.array(origins, dtype=int)[:, None] + np.arange(1, periods + 1)])


@dataclass(frozen=True, eq=False)
class Errors:
    """`errors[origin, entrant]` in a total, forecast less outcome, at the origins whose outcome is known."""

    errors: Floats
    outcomes: Floats

    def __len__(self) -> int:
        return len(self.outcomes)

    @property
    def percentages(self) -> Floats | None:
        """None if an outcome is zero, or so near it that the ratio overflows."""
        with np.errstate(all="ignore"):
            ratios: Floats = 100 * self.errors / np.abs(self.outcomes)[:, None]
        return ratios if (np.abs(ratios) < 1e200).all() else None

    @property
    def absolute(self) -> Floats:
        """The loss that ranks models: the absolute percentage error where there is one."""
        percentages = self.percentages
        return np.abs(self.errors if percentages is None else percentages)


def errors_of(centrals: Sequence[Floats], target: Floats, origins: range, horizon: int) -> Errors:
    """Each of `centrals` is `[origin, period ahead]`. Pass only as much of `target` as may be known."""
    outcomes = outcome_totals(target, origins, [horizon])[:, 0]
    outcomes = outcomes[~np.isnan(outcomes)]
    totals = np.column_stack([central[: len(outcomes), :horizon].sum(axis=1) for central in centrals])
    return Errors(totals - outcomes[:, None], outcomes)
