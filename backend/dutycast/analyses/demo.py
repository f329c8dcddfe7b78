"""The data and requests that a first start shows. The data are simulated."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dutycast.analyses.backtest.roster import papers_race
from dutycast.engine.experiments.table3 import simulate_table3
from dutycast.presentation.sections import BUDGET_YEARS
from dutycast.series import Series

# Name, title, unit, the divisor that gives that unit, and the decimals that an agency would publish.
_COLUMNS = (
    ("simulated_duty", "Simulated land transfer duty", "$ million", 1e6, 2),
    ("simulated_prices", "Simulated home values", "index", 1.0, 3),
    ("simulated_sales", "Simulated sales", "transactions", 1.0, 0),
)
_PERIODS = 444
# The process wanders widely; this draw ends at levels that a real state might have.
_SEED = 1

DEMO_FORECAST: dict[str, Any] = {
    "series": [{"name": name} for name, *_ in _COLUMNS],
    "fiscal_year_start": 7,
    **BUDGET_YEARS,
}
_SLUMP = {
    "name": "Housing slump",
    "assumptions": [
        {"series": "simulated_prices", "measure": "off_baseline", "periods": {"2023-12": -2, "2024-06": -5}},
        {"series": "simulated_sales", "measure": "off_baseline", "periods": {"2023-12": -10, "2024-06": -15}},
    ],
}
_CONCESSION = {
    "name": "First-home concession",
    "percent": -1.5,
    "start": "2024-01",
    "reason": "An invented policy, to show a costing.",
}
# The first round is made on `demo_series_earlier`.
DEMO_ROUNDS: dict[str, dict[str, Any]] = {
    "Simulated 2022-23 Update": {**DEMO_FORECAST, "scenarios": [_SLUMP]},
    "Simulated 2023-24 Budget": {**DEMO_FORECAST, "scenarios": [_SLUMP], "adjustments": [_CONCESSION]},
}
# The paper's whole race, on data as long as the paper's, with the recommended forecast as one more entrant.
DEMO_BACKTEST: dict[str, Any] = {
    "series": DEMO_FORECAST["series"],
    "models": [
        *(model.model_dump(exclude_defaults=True) for model in papers_race(len(_COLUMNS))),
        {"family": "recommended"},
    ],
    "combinations": True,
}


def demo_series() -> list[Series]:
    """July 1986 to June 2023, drawn from the MS-VECM(1) in Table 3 of Paz and Dark, which has no seasons."""
    levels, _ = simulate_table3(_PERIODS, np.random.default_rng(_SEED))
    periods = pd.period_range("1986-07", periods=_PERIODS, freq="M")
    return [
        Series(
            name=name,
            values=pd.Series(np.round(np.exp(column) / divisor, decimals), index=periods),
            title=title,
            unit=unit,
            seasonally_adjusted=True,
            simulated=True,
        )
        for (name, title, unit, divisor, decimals), column in zip(_COLUMNS, levels.T, strict=True)
    ]


def demo_series_earlier(months: int = 6) -> list[Series]:
    """As if published that many months before, when the last two months of duty were still 3% short."""
    duty, *drivers = (replace(each, values=each.values.iloc[:-months]) for each in demo_series())
    first_reported = duty.values.copy()
    first_reported.iloc[-2:] = (0.97 * first_reported.iloc[-2:]).round(2)
    return [replace(duty, values=first_reported), *drivers]
