"""Sums a central path and simulated paths up as fans and fiscal years."""

import numpy as np
import pandas as pd

from dutycast.data.fiscal import FiscalCalendar
from dutycast.engine.arrays import Floats
from dutycast.forecasts.result import FiscalYear, Forecast
from dutycast.periods import format_periods

QUANTILES = ("0.025", "0.05", "0.1", "0.25", "0.5", "0.75", "0.9", "0.95", "0.975")


def fans(names: list[str], origin: pd.Period, central: Floats, paths: Floats) -> Forecast:
    """Shapes: `central[horizon, series]`, `paths[draw, horizon, series]`."""
    return Forecast(
        periods=format_periods(pd.period_range(origin + 1, periods=len(central))),
        central=dict(zip(names, central.T.tolist(), strict=True)),
        quantiles={
            name: dict(zip(QUANTILES, _quantiles(paths[..., column]).tolist(), strict=True))
            for column, name in enumerate(names)
        },
    )


def fiscal_years(
    calendar: FiscalCalendar, history: Floats, central: Floats, paths: Floats, newer: Floats
) -> list[FiscalYear]:
    """For the target: `history[period]`, `central[horizon]` and `paths[draw, horizon]`.

    `newer` are the first values of those paths that have already been collected.
    """
    ahead = np.zeros((2, len(central)))
    ahead[:, : len(newer)] = newer, np.ones_like(newer)
    actual, counts = calendar.totals(history, ahead[0]), calendar.totals(np.ones_like(history), ahead[1])
    quantiles = _quantiles(calendar.totals(history, paths))
    return [
        FiscalYear(
            label=calendar.label(year),
            actual=actual[year],
            actual_periods=round(counts[year]),
            central=total,
            quantiles=dict(zip(QUANTILES, quantiles[:, year].tolist(), strict=True)),
        )
        for year, total in enumerate(calendar.totals(history, central).tolist())
    ]


def _quantiles(draws: Floats) -> Floats:
    """`[quantile, column]`, as `np.quantile` gives them; one contiguous sort is several times faster."""
    ordered = draws.T.copy()
    ordered.sort(axis=1)
    rank = np.array([float(key) for key in QUANTILES]) * (len(draws) - 1)
    below = rank.astype(int)
    return np.asarray(ordered[:, below] + (rank - below) * (ordered[:, below + 1] - ordered[:, below])).T
