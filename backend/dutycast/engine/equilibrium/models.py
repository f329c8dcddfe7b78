"""An equation as a model for the one estimator, and what a switching autoregression implies."""

import math

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium.equations import ERROR, Equation
from dutycast.engine.fit import Fit
from dutycast.engine.kernels.equilibrium import fill_switching_paths
from dutycast.engine.spec import Block, Family, Sample, Spec, Transitions

# As in the paper, so that a start from zero is forgotten.
BURN_IN = 50
_LONGEST_HALF_LIFE = 5000


def as_sample(equation: Equation) -> Sample:
    """Of one draw. An unread first row lets the last error lead the first move too."""
    regressors = equation.regressors[0]
    table = np.vstack(
        [np.zeros(regressors.shape[1]), np.column_stack([equation.explained[0], regressors[:, 1:]])]
    )
    return Sample(table[:, :1], table[:, 1:], presample=1, leading=regressors[:, ERROR, None])


def switching_spec(moving: bool = False, own_variance: bool = True) -> Spec:
    blocks = {Block.INTERCEPT, Block.EXOGENOUS} | ({Block.COVARIANCE} if own_variance else set())
    transitions = Transitions.LEADING if moving else Transitions.CONSTANT
    return Spec(Family.MS_VAR, lags=0, switching=frozenset(blocks), transitions=transitions)


def coefficients_of(fit: Fit) -> Floats:
    """`[regime, regressor]`, in the equation's order."""
    found = fit.parameters.coefficients
    return np.column_stack([found.intercept, found.exogenous[:, 0]])


def _companion(weights: Floats) -> Floats:
    companion = np.eye(len(weights), k=-1)
    companion[0] = weights
    return companion


def largest_root(weights: Floats) -> float:
    return float(np.abs(np.linalg.eigvals(_companion(weights))).max())


def stationarity_radius(weights: Floats, transition: Floats) -> float:
    """The largest root of the paper's matrix Lambda, for `weights[regime, lag]`. Below 1 is stationary."""
    squares = [np.kron(companion, companion) for companion in map(_companion, weights)]
    blocks = [
        [chance * square for chance in into] for square, into in zip(squares, transition.T, strict=True)
    ]
    return float(np.abs(np.linalg.eigvals(np.block(blocks))).max())


def half_life(weights: Floats) -> float | None:
    """The periods after which a standing gap stays below half its size, if the regime lasts. None if never.

    With several lags a single shock would mislead: most of it may be noise that is gone a period later.
    """
    if largest_root(weights) > 1 - 1e-9:
        return None
    lags, path = len(weights), np.zeros((1, _LONGEST_HALF_LIFE))
    # These shocks hold the gap at 1 until it fills every lag.
    path[0, :lags] = 1 - np.cumsum([0.0, *weights[:-1]])
    coefficients = np.tile([0.0, *weights], (2, 1))
    fill_switching_paths(coefficients, np.ones(2), np.full(2, 0.5), np.zeros_like(path), path)
    sizes = np.abs(path[0, lags - 1 :])
    last = int(np.flatnonzero(sizes >= 0.5)[-1])
    if last + 1 == len(sizes):
        return None
    # Geometric between periods, which for one lag is the familiar log(0.5) / log(phi).
    return last + math.log(2 * sizes[last]) / math.log(sizes[last] / max(sizes[last + 1], 1e-300))


def switching_paths(
    coefficients: Floats, deviations: Floats, stay: Floats, shocks: Floats, rng: np.random.Generator
) -> Floats:
    """`[draw, period]`, from standard `shocks`. `coefficients[regime]` is the intercept and the lags' weights."""
    paths = np.array(shocks, order="C")
    fill_switching_paths(
        np.array(coefficients, order="C"),
        np.array(deviations),
        np.array(stay),
        rng.random(paths.shape),
        paths,
    )
    return paths
