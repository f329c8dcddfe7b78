"""Parameters as the kernels take them: one vector, for series with unit variance, of a stationary model."""

import numpy as np
from scipy.special import expit, logit

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.factor.model import FactorParameters, FactorSpec
from dutycast.engine.kernels.factor_system import HEAD, LEAST_VARIANCE

_LARGEST_PARTIAL = 0.995
_LARGEST_LOGIT = 8.0


class Layout:
    """Where each parameter sits in a point. `point = free @ embedding` imposes the spec's restrictions."""

    def __init__(self, spec: FactorSpec) -> None:
        loadings, first = 1 + max(spec.loading_lags), HEAD + spec.factor_lags
        self.real_roots = spec.real_roots
        self.size = first + len(spec.loading_lags) * (loadings + spec.own_lags + 1)
        rows = np.arange(first, self.size).reshape(len(spec.loading_lags), -1)
        self.intercept, self.deviation, self.staying = np.arange(HEAD).reshape(3, 2)
        self.factor_partials: Ints = np.arange(HEAD, first)
        self.loadings: Ints = rows[:, :loadings]
        self.own_partials: Ints = rows[:, loadings:-1]
        self.own_deviation: Ints = rows[:, -1]

        self.limit = np.full(self.size, np.inf)
        self.limit[self.factor_partials] = self.limit[self.own_partials] = _LARGEST_PARTIAL
        self.limit[self.staying] = _LARGEST_LOGIT
        free, embedding = np.ones(self.size, dtype=bool), np.eye(self.size)
        free[self.loadings] = np.arange(loadings) <= np.array(spec.loading_lags)[:, None]
        if not spec.switching_variance:
            free[self.deviation[1]] = False
            embedding[self.deviation[0], self.deviation[1]] = 1
        self.free: Ints = np.flatnonzero(free)
        self.embedding: Floats = embedding[free]

    def point(self, parameters: FactorParameters, scales: Floats) -> Floats:
        """`scales[series]` are the standard deviations by which the series are divided."""
        assert not self.real_roots, "Given parameters need no restriction."
        point = np.empty(self.size)
        point[self.intercept] = parameters.intercept
        point[self.deviation] = np.sqrt(parameters.variance)
        point[self.staying] = logit(parameters.staying)
        point[self.factor_partials] = _partials(parameters.factor_ar)
        point[self.loadings] = parameters.loadings / scales[:, None]
        point[self.own_partials] = _partials(parameters.own_ar)
        excess = parameters.own_variance / scales**2 - LEAST_VARIANCE
        point[self.own_deviation] = np.sqrt(np.maximum(excess, 0))
        return point

    def parameters(self, point: Floats, scales: Floats) -> FactorParameters:
        """With the factor scaled so that the first series' loading on it is 1."""
        loadings = point[self.loadings] * scales[:, None]
        unit = loadings[0, 0]
        return FactorParameters(
            intercept=point[self.intercept] * unit,
            variance=(point[self.deviation] * unit) ** 2,
            staying=expit(point[self.staying]),
            factor_ar=_autoregression(point[self.factor_partials], self.real_roots),
            loadings=loadings / unit,
            own_ar=_autoregression(point[self.own_partials], self.real_roots),
            own_variance=(LEAST_VARIANCE + point[self.own_deviation] ** 2) * scales**2,
        )


def _autoregression(entries: Floats, real_roots: bool) -> Floats:
    slopes = entries.copy()
    for n in range(1, slopes.shape[-1]):
        if real_roots:
            slopes[..., n] = 0
            slopes[..., 1 : n + 1] -= entries[..., n, None] * slopes[..., :n]
            slopes[..., 0] += entries[..., n]
        else:
            slopes[..., :n] -= entries[..., n, None] * slopes[..., n - 1 :: -1]
    return slopes


def _partials(autoregression: Floats) -> Floats:
    slopes = autoregression.astype(float)
    for n in range(slopes.shape[-1] - 1, 0, -1):
        last = slopes[..., n, None]
        slopes[..., :n] = (slopes[..., :n] + last * slopes[..., n - 1 :: -1]) / (1 - last**2)
    return slopes
