"""Whole fiscal years: what has been collected, plus sums along forecast paths."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dutycast.engine.arrays import Floats
from dutycast.periods import fiscal_year_label, fiscal_year_of, frequency_of


@dataclass(frozen=True, eq=False)
class FiscalCalendar:
    """The fiscal years around an origin. A quarter belongs to the year that holds its last month."""

    origin: pd.Period
    first_month: int

    @property
    def per_year(self) -> int:
        return frequency_of(self.origin).per_year

    @property
    def elapsed(self) -> int:
        """How many periods of the year that holds the first forecast are already known."""
        return ((self.origin + 1).month - self.first_month) % 12 * self.per_year // 12

    def label(self, years_ahead: int) -> str:
        return fiscal_year_label(
            fiscal_year_of(self.origin + 1, self.first_month) + years_ahead, self.first_month
        )

    def to_year_end(self, horizon: int) -> int:
        """The horizon, extended to the end of the fiscal year in which it stops."""
        return horizon + -(self.elapsed + horizon) % self.per_year

    def to_date(self, history: Floats) -> float:
        return float(history[len(history) - self.elapsed :].sum())

    def totals(self, history: Floats, paths: Floats) -> Floats:
        """`[..., year]` from `paths[..., horizon]`. A year that the paths do not finish is left out."""
        ends = range(self.per_year - self.elapsed, paths.shape[-1] + 1, self.per_year)
        totals = np.empty((*paths.shape[:-1], len(ends)))
        for year, end in enumerate(ends):
            totals[..., year] = paths[..., max(end - self.per_year, 0) : end].sum(axis=-1)
        totals[..., :1] += self.to_date(history)
        return totals

    def past_totals(self, history: Floats) -> dict[str, float]:
        """Every finished year that the history covers in full, oldest first."""
        years, partial = divmod(len(history) - self.elapsed, self.per_year)
        totals = history[partial : partial + years * self.per_year].reshape(years, self.per_year).sum(axis=1)
        return {self.label(year - years): total for year, total in enumerate(totals.tolist())}
