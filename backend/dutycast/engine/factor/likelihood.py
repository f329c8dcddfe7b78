"""The likelihood of one sample, with the arrays that its kernels reuse."""

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.factor.model import FactorSpec
from dutycast.engine.kernels.factor_system import REGIME_ENTRIES, chain_to_point, fill_system
from dutycast.engine.kernels.kim import kim_filter, kim_smoother
from dutycast.engine.kernels.kim_score import kim_score


class Likelihood:
    """Of `values[period, series]` divided by `scales`. NaN marks periods before or after a series' span.

    It holds the last evaluation's record, so each thread needs its own.
    """

    def __init__(self, spec: FactorSpec, values: Floats) -> None:
        (periods, count), size, own = values.shape, spec.state_size, spec.own_lags
        seen = np.isfinite(values)
        self._form = spec.factor_lags, spec.real_roots
        self.scales: Floats = np.nanstd(values, axis=0)
        self.values: Floats = np.ascontiguousarray(np.where(seen, values / self.scales, 0.0))
        self.orders = np.ascontiguousarray(np.where(seen, np.minimum(seen.cumsum(axis=0) - 1, own), -1))
        self.equations = np.zeros((count, own + 1, size + own + 1))
        self.regimes = np.zeros((2, 2 * size + REGIME_ENTRIES))
        self.states = np.zeros((periods + 1, 2, size + 1, size))
        self.chances = np.zeros((periods + 1, 2))
        self.joint = np.zeros((periods, 4))
        self.densities = np.zeros(periods)
        self._steps = np.zeros((periods, 4, count, size + 2))
        paths = np.zeros((periods, 4, size + 1, size))
        self._model = self.values, self.orders, self.equations, self.regimes
        self._record = self.states, self.chances, paths, self.joint, self._steps
        self._table, self._work = np.zeros((size, size)), np.zeros((2, 4 + size))
        self._d_paths = np.zeros((4, size + 1, size))

    def loglik(self, point: Floats) -> float:
        fill_system(point, *self._form, self.equations, self.regimes, self._table)
        return kim_filter(*self._model, *self._record, self.densities, self._work)

    def with_gradient(self, point: Floats) -> tuple[float, Floats]:
        loglik, gradient = self.loglik(point), np.empty(len(point))
        scores = np.zeros(self.equations.shape), np.zeros(self.regimes.shape)
        d_states = np.zeros(self.states.shape[1:])
        kim_score(*self._model, *self._record, *scores, d_states, self._d_paths, self._work)
        chain_to_point(
            point.copy(), *self._form, self.equations, self.regimes, self._table, *scores, gradient
        )
        return loglik, gradient

    def filtered_factor(self) -> Floats:
        """At the last point evaluated."""
        return np.asarray((self.chances * self.states[:, :, -1, 0]).sum(axis=1)[1:])

    def smooth(self, point: Floats) -> tuple[Floats, Floats]:
        """The regimes' probabilities and the factor, given the whole sample."""
        self.loglik(point)
        smoothed, factor = np.empty((len(self.values), 2)), np.empty(len(self.values))
        work = np.zeros((5, self.states.shape[3]))
        system = self.orders, self.equations, self.regimes
        kim_smoother(*system, self.states, self.chances, self._steps, smoothed, factor, work)
        return smoothed, factor
