"""What the EM kernels pass around.

A point in the parameter space is one vector, so that steps can be extrapolated. It holds square roots of the
transition probabilities and the log of the degrees of freedom, which makes every vector a valid model.
"""

from typing import NamedTuple

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import lean_kernel


class Shape(NamedTuple):
    """`states` exceeds `regimes` in the switching-mean form. `drivers` counts the transition logits' regressors
    with their constant, and `tilts` the free entries of one regime's own relations. Each is zero when unused.
    """

    periods: int
    regimes: int
    states: int
    equations: int
    regressors: int
    switching: int
    drivers: int
    tilts: int
    shared_covariance: bool
    student: bool


class Prior(NamedTuple):
    """Pseudo-observations: `weight` of them with cross products `moments` in each regime, and `moves`."""

    weight: float
    moments: Floats
    moves: Floats


class Tables(NamedTuple):
    """`data[variable, period]`, and what each extension needs: see its module. Unused tables are empty."""

    data: Floats
    shifts: Floats
    drivers: Floats
    bends: Floats
    free_levels: Floats


class Work(NamedTuple):
    """Scratch for one thread. After an M-step `weights[regime, period]` holds the smoothed probabilities."""

    loadings: Floats
    residuals: Floats
    densities: Floats
    distances: Floats
    filtered: Floats
    smoothed: Floats
    weights: Floats
    moments: Floats
    tilted: Floats
    transitions: Floats
    moves: Floats
    state_transitions: Floats
    state_moves: Floats
    vectors: Floats
    chain: Floats
    centres: Floats
    small: Floats
    system: Floats


# Rows of Work.vectors, which is as wide as there are states.
COUNTS, FIRST, ERGODIC, INITIAL = 0, 1, 2, 3


def point_size(shape: Shape) -> int:
    means = shape.equations if shape.states > shape.regimes else 0
    regression = shape.equations * (shape.regressors + shape.equations)
    return (
        shape.regimes * (regression + shape.regimes * max(shape.drivers, 1) + means + shape.tilts)
        + shape.student
    )


def unpack_views(shape: Shape, point: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The coefficients, whiteners, chain, means and tilts. Student's degrees of freedom come last in the point.

    `chain[from, to, :]` holds a root of the transition probability, or the coefficients of its logit.
    """
    regimes, equations, terms = shape.regimes, shape.equations, max(shape.drivers, 1)
    whiteners = regimes * equations * shape.regressors
    chain = whiteners + regimes * equations * equations
    means = chain + regimes * regimes * terms
    tilts = means + (regimes * equations if shape.states > regimes else 0)
    return (
        point[:whiteners].reshape(regimes, equations, shape.regressors),
        point[whiteners:chain].reshape(regimes, equations, equations),
        point[chain:means].reshape(regimes, regimes, terms),
        point[means:tilts],
        point[tilts : tilts + regimes * shape.tilts].reshape(regimes, shape.tilts),
    )


# A lean kernel cannot hand a view to Python, which therefore calls the plain function.
unpack = lean_kernel(unpack_views)
