"""A simulated housing market for the demo's coincident indicator."""

from typing import Any

import numpy as np
import pandas as pd

from dutycast.engine.factor.model import FactorParameters, simulate_factor
from dutycast.series import Series

# Name, title, unit, first value, growth in per cent a month, and months by which publication lags.
_COLUMNS = (
    ("simulated_market_loans", "Simulated new home loans", "$ million", 900.0, 0.5, 1),
    ("simulated_market_listings", "Simulated unsold listings", "listings", 30_000.0, 0.1, 0),
    ("simulated_market_approvals", "Simulated building approvals", "dwellings", 3_000.0, 0.15, 2),
    ("simulated_market_values", "Simulated market values", "index", 100.0, 0.4, 0),
)
# Invented, for changes in per cent a month.
_PROCESS = FactorParameters(
    intercept=np.array([0.2, -1.1]),
    variance=np.array([0.4, 5.0]),
    staying=np.array([0.98, 0.89]),
    factor_ar=np.array([0.45]),
    loadings=np.array([[1.0], [-0.6], [1.2], [0.2]]),
    own_ar=np.array([[-0.2], [0.2], [-0.35], [0.5]]),
    own_variance=np.array([1.2, 0.8, 4.0, 0.06]),
)
_PERIODS = 300

DEMO_INDICATOR: dict[str, Any] = {"series": [{"name": name} for name, *_ in _COLUMNS]}


def indicator_series() -> list[Series]:
    """July 1998 to June 2023, with a ragged end."""
    changes = simulate_factor(_PROCESS, _PERIODS, np.random.default_rng(0))[0]
    periods = pd.period_range(end="2023-06", periods=_PERIODS, freq="M")
    series = []
    for (name, title, unit, first, growth, late), column in zip(_COLUMNS, changes.T, strict=True):
        values = pd.Series(first * np.exp(np.cumsum(column + growth) / 100), index=periods).round(1)
        series.append(
            Series(
                name, values.iloc[: _PERIODS - late], title, unit, seasonally_adjusted=True, simulated=True
            )
        )
    return series
