"""The paper's Monte Carlo: a cointegrated system whose equilibrium error switches, and the tests on its draws."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium.batches import Terms, triangle
from dutycast.engine.equilibrium.equations import Equation, autoregression, error_correction, lag_weights
from dutycast.engine.equilibrium.long_run import fully_modified
from dutycast.engine.equilibrium.models import (
    BURN_IN,
    as_sample,
    coefficients_of,
    switching_paths,
    switching_spec,
)
from dutycast.engine.fit import Fit
from dutycast.engine.switching.problem import pose
from dutycast.engine.switching.search import Effort, search

_QUICK = Effort(wave=8, most_starts=16, tolerance=1e-5)


@dataclass(frozen=True, eq=False)
class System:
    """The levels are `loadings * error` plus random walks, whose steps are `drift + mixing @ shocks`.

    The first shock is the error's own. `coefficients[regime]` is the error's intercept and its lags' weights,
    and `adjusting` is the series whose error-correction equation is tested.
    """

    periods: int
    coefficients: Floats
    deviations: Floats
    stay: Floats
    loadings: Floats
    drift: Floats
    mixing: Floats
    adjusting: int

    @property
    def lags(self) -> int:
        return int(self.coefficients.shape[1]) - 1

    def simulate(self, draws: int, rng: np.random.Generator) -> Floats:
        """`[draw, period, series]`."""
        shocks = rng.standard_normal((draws, BURN_IN + self.periods, self.mixing.shape[1]))
        errors = switching_paths(self.coefficients, self.deviations, self.stay, shocks[:, :, 0], rng)
        walks = (self.drift + shocks @ self.mixing.T).cumsum(axis=1)
        return np.asarray(errors[:, :, None] * self.loadings + walks)[:, BURN_IN:]

    def equations(self, levels: Floats, terms: Terms) -> tuple[Floats, tuple[Equation, Equation]]:
        """The errors of the estimated relation, and the paper's models M1 and M2."""
        errors = fully_modified(levels, terms).errors
        correction = error_correction(errors, levels, self.lags, self.adjusting)
        return errors, (autoregression(errors, self.lags), correction)


def paper_system(
    periods: int, phi0: float, phi1: float, p00: float, p11: float, beta: float = 0.0, rho: float = 0.0
) -> System:
    """Equations (1) to (4): y - 2x is the error, and y + beta x is a random walk."""
    loadings, trend = np.array([[beta, 2.0], [-1.0, 1.0]]).T / (beta + 2)
    return System(
        periods,
        coefficients=np.array([[0.0, phi0], [0.0, phi1]]),
        deviations=np.ones(2),
        stay=np.array([p00, p11]),
        loadings=loadings,
        drift=np.zeros(2),
        mixing=np.outer(trend, [rho, np.sqrt(1 - rho**2)]),
        adjusting=1,
    )


def calibrated_system(levels: Floats, errors: Floats, fit: Fit) -> System:
    """`fit` is the errors' switching autoregression. The walks are what their changes leave of the series'."""
    changes, steps = np.diff(levels, axis=0), np.diff(errors)
    drift, steps = changes.mean(axis=0), steps - steps.mean()
    loadings = steps @ changes / (steps @ steps)
    rest = (changes - drift - np.outer(steps, loadings)) / np.sqrt(len(steps))
    coefficients = coefficients_of(fit)
    return System(
        len(levels),
        coefficients=np.column_stack([coefficients[:, 0], lag_weights(coefficients)]),
        deviations=np.sqrt(fit.parameters.covariance[:, 0, 0]),
        stay=np.minimum(fit.parameters.transition.diagonal(), 1 - 1 / len(levels)),
        loadings=loadings,
        drift=drift - loadings * np.diff(errors).mean(),
        mixing=np.column_stack([np.zeros(len(drift)), triangle(rest[None])[0].T]),
        adjusting=0,
    )


def aic_prefers_switching(
    equation: Equation, rng: np.random.Generator, check: Callable[[], None]
) -> list[bool]:
    """For each draw. As in the paper's Table 5, the coefficients switch and the variance does not."""
    spec, (draws, periods, width) = switching_spec(own_variance=False), equation.regressors.shape
    verdicts = []
    for draw in range(draws):
        check()
        summit = search(pose(spec, as_sample(equation.draw(draw))), _QUICK, rng)
        # In the estimator's coordinates the linear model's height is -periods / 2.
        verdicts.append(summit is not None and summit.objective + periods / 2 > width + 2)
    return verdicts
