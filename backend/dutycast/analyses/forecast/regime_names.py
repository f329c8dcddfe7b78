"""Names for regimes that describe what was estimated, whatever that turns out to be."""

import numpy as np

from dutycast.engine.arrays import Floats

TURBULENT = "Turbulent"
_BY_VOLATILITY = {
    2: ["Calm", TURBULENT],
    3: ["Calm", "Unsettled", TURBULENT],
    4: ["Calm", "Unsettled", "Volatile", TURBULENT],
}
_BY_GROWTH = {
    2: ["Higher-growth", "Lower-growth"],
    3: ["Highest-growth", "Middle-growth", "Lowest-growth"],
    4: ["Highest-growth", "Higher-growth", "Lower-growth", "Lowest-growth"],
}
# How much larger the last regime's typical shock must be than the first's to be called turbulent.
_DISTINCT_VOLATILITY = 1.2


def regime_names(covariance: Floats, target_growth: Floats) -> list[str]:
    """Regimes come calmest first. Each name reads before the word 'regime'."""
    count, series, _ = covariance.shape
    if count == 1:
        return ["Single"]
    volatility = np.exp(np.linalg.slogdet(covariance)[1] / (2 * series))
    if volatility[-1] >= _DISTINCT_VOLATILITY * volatility[0]:
        return _BY_VOLATILITY[count]
    if np.isfinite(target_growth).all() and np.ptp(target_growth) > 1e-6 * np.abs(target_growth).max():
        return [_BY_GROWTH[count][place] for place in np.argsort(np.argsort(-target_growth))]
    return ["First", "Second", "Third", "Fourth"][:count]
