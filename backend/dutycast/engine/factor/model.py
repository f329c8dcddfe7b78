"""The model's shape and parameters.

factor[t] = intercept[regime] + its own lags + a shock with the regime's variance
series[t] = loadings on the factor and its lags + an autoregression of the series' own
"""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats


@dataclass(frozen=True)
class FactorSpec:
    """`loading_lags[series]` counts the factor's lags on which that series loads, besides its current value."""

    loading_lags: tuple[int, ...]
    factor_lags: int = 1
    own_lags: int = 1
    switching_variance: bool = True
    real_roots: bool = False

    @property
    def state_size(self) -> int:
        return 1 + max(self.factor_lags, self.own_lags + max(self.loading_lags), 1)

    @property
    def parameter_count(self) -> int:
        """One loading is fixed, to give the factor its sign and scale."""
        per_series = sum(lags + self.own_lags + 2 for lags in self.loading_lags)
        return 4 + self.switching_variance + self.factor_lags + per_series


@dataclass(frozen=True, eq=False)
class FactorParameters:
    intercept: Floats  # [regime]
    variance: Floats  # [regime]
    staying: Floats  # [regime]
    factor_ar: Floats  # [lag]
    loadings: Floats  # [series, lag from 0]
    own_ar: Floats  # [series, lag]
    own_variance: Floats  # [series]

    @property
    def transition(self) -> Floats:
        first, second = self.staying
        return np.array([[first, 1 - first], [1 - second, second]])


def simulate_factor(
    parameters: FactorParameters, periods: int, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """The series `[period, series]`, the factor and the regime (0 or 1), after a burn-in."""
    total, count = periods + 200, len(parameters.loadings)
    chances, shocks = rng.random(total), rng.standard_normal((total, count + 1))
    regimes, factor, own, values = np.zeros(total), np.zeros(total), *np.zeros((2, total, count))
    orders = len(parameters.factor_ar), parameters.own_ar.shape[1], parameters.loadings.shape[1]
    regime = 0
    for t in range(max(orders), total):
        regimes[t] = regime = regime if chances[t] < parameters.staying[regime] else 1 - regime
        factor[t] = parameters.intercept[regime] + np.sqrt(parameters.variance[regime]) * shocks[t, 0]
        factor[t] += parameters.factor_ar @ factor[t - orders[0] : t][::-1]
        own[t] = (parameters.own_ar.T * own[t - orders[1] : t][::-1]).sum(axis=0)
        own[t] += np.sqrt(parameters.own_variance) * shocks[t, 1:]
        values[t] = parameters.loadings @ factor[t + 1 - orders[2] : t + 1][::-1] + own[t]
    return values[-periods:], factor[-periods:], regimes[-periods:]
