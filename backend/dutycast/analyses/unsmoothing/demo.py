"""A simulated valuation index for the demo, smoothed from known true returns."""

from typing import Any

import numpy as np
import pandas as pd

from dutycast.series import Series

_QUARTERS = 160
_INDEX, _SHARES, _RATE = "simulated_valuations", "simulated_share_prices", "simulated_interest_rate"
# An AR-TAR process like the paper's on share returns: (intercept, phi) above and below the threshold.
ALPHA, THRESHOLD, _HIGH, _LOW = 0.6, -2.0, (2.2, 0.1), (-3.5, 1.2)

DEMO_UNSMOOTHING: dict[str, Any] = {
    "series": [{"name": _INDEX}],
    "indicators": [{"name": _SHARES}, {"name": _RATE}],
}


def valuation_series() -> list[Series]:
    """The index, the share prices that set its regimes, and an interest rate that does not, to June 2023."""
    rng = np.random.default_rng(0)
    shares, shocks, moves = (
        rng.normal(mean, spread, _QUARTERS) for mean, spread in ((2, 7), (0, 2.5), (0, 0.5))
    )
    reported, rate, true = np.ones(_QUARTERS), np.full(_QUARTERS, 5.0), 1.0
    for t in range(1, _QUARTERS):
        gamma, phi = _HIGH if shares[t - 1] > THRESHOLD else _LOW
        true = gamma + phi * true + shocks[t]
        reported[t] = ALPHA * reported[t - 1] + (1 - ALPHA) * true
        rate[t] = 5 + 0.9 * (rate[t - 1] - 5) + moves[t]
    periods = pd.period_range(end="2023Q2", periods=_QUARTERS, freq="Q")
    columns = (
        (_INDEX, "Simulated commercial property valuations", "index", 100 * np.exp(reported.cumsum() / 100)),
        (_SHARES, "Simulated share prices", "index", 100 * np.exp(shares.cumsum() / 100)),
        (_RATE, "Simulated interest rate", "per cent", rate),
    )
    return [
        Series(
            name, pd.Series(values.round(2), periods), title, unit, seasonally_adjusted=True, simulated=True
        )
        for name, title, unit, values in columns
    ]
