"""Whether the speed of correction switches, and not merely the error's level or volatility.

Both models let the autoregression's intercept and variance switch. The larger lets its persistence switch too.
The ratio of their likelihoods has no standard distribution, so it is bootstrapped from the smaller.
"""

import math
from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium.equations import ERROR, lag_weights
from dutycast.engine.equilibrium.models import BURN_IN, largest_root, switching_paths
from dutycast.engine.fit import Parameters
from dutycast.engine.kernels.ascent import COLLAPSED, Stopping
from dutycast.engine.spec import Block, Family, Sample, Spec
from dutycast.engine.switching.problem import pose
from dutycast.engine.switching.search import Effort, climb_from, search

# The sample and its bootstrap copies get the same short search, so a missed peak is as likely in each.
_FULL = Effort(wave=8, most_starts=16, tolerance=1e-5)
_PEAKS_SHARED = 3
_STEADY = frozenset({Block.INTERCEPT, Block.COVARIANCE})


@dataclass(frozen=True, eq=False)
class SpeedTest:
    """`steady` is the fitted model with one speed."""

    statistic: float
    steady: Parameters
    periods: int

    def copy(self, rng: np.random.Generator) -> Floats:
        """Equilibrium errors drawn from the model with one speed."""
        found, transition = self.steady.coefficients, self.steady.transition
        coefficients = np.column_stack([found.intercept, found.alpha[:, 0], found.lags[:, :, 0, 0]])
        coefficients[:, ERROR] = np.minimum(coefficients[:, ERROR], 0.0)
        weights = lag_weights(coefficients)
        # Any explosive root is drawn in to the unit circle.
        root = max(largest_root(weights[0]), 1.0)
        weights = weights / root ** np.arange(1, weights.shape[1] + 1)
        return switching_paths(
            np.column_stack([coefficients[:, 0], weights]),
            np.sqrt(self.steady.covariance[:, 0, 0]),
            np.minimum(transition.diagonal(), 1 - 1 / self.periods),
            rng.standard_normal((1, BURN_IN + self.periods)),
            rng,
        )[0, BURN_IN:]


def _spec(lags: int, switching: frozenset[Block]) -> Spec:
    return Spec(Family.MS_VECM, lags - 1, switching=switching, beta=((1.0,),))


def speed_test(errors: Floats, lags: int, rng: np.random.Generator) -> SpeedTest:
    sample = Sample((errors - errors.mean())[:, None])
    steady, varying = (
        pose(_spec(lags, _STEADY), sample),
        pose(_spec(lags, _STEADY | {Block.ADJUSTMENT}), sample),
    )
    low = search(steady, _FULL, rng)
    high = search(varying, _FULL, rng, None if low is None else low.peaks[:_PEAKS_SHARED])
    peaks = [(-steady.shape.periods / 2, steady.pooled_point())]
    if low is not None:
        peaks.append((low.objective, low.point))
    if high is not None:
        # The smaller model may keep a regime of very few periods here. Were it refused one, the larger would
        # get the credit for a couple of outliers.
        again = climb_from(steady, high.peaks[:_PEAKS_SHARED], Stopping(400, 1e-5, -math.inf, 0.0))
        ended = again.endings != COLLAPSED
        peaks += zip(again.objectives[ended].tolist(), again.points[ended], strict=True)
    height, point = max(peaks, key=lambda peak: peak[0])
    statistic = 0.0 if high is None else max(2 * (high.objective - height), 0.0)
    return SpeedTest(statistic, steady.parameters(point), len(errors))


def bootstrap_statistic(test: SpeedTest, lags: int, rng: np.random.Generator) -> float:
    return speed_test(test.copy(rng), lags, rng).statistic
