"""One step of EM, on data whose pooled cross products are the identity. Nothing here allocates.

A point in the parameter space is one vector, so that steps can be extrapolated; `unpack` names its parts.
It holds square roots of the transition probabilities, which makes every vector a valid model.
Numba drops the branches for an argument that is None, so the plain model pays nothing for the others.
"""

import math
from typing import NamedTuple

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.chain import fill_ergodic, normalise_rows, update_transition
from dutycast.engine.kernels.compiler import lean_kernel
from dutycast.engine.kernels.filtering import filter_and_smooth
from dutycast.engine.kernels.regression import fill_loadings, fill_moments, fill_residuals, solve_regimes
from dutycast.engine.kernels.switching_mean import collapse_chain, expand_chain, fill_centres, update_means


class Shape(NamedTuple):
    periods: int
    regimes: int
    equations: int
    regressors: int
    switching: int
    shared_covariance: bool


class Prior(NamedTuple):
    """Pseudo-observations: `weight` of them with cross products `moments` in each regime, and `moves`."""

    weight: float
    moments: Floats
    moves: Floats


class Work(NamedTuple):
    """Scratch for one thread. After an E-step `smoothed[state, period]` holds its probabilities."""

    loadings: Floats
    residuals: Floats
    densities: Floats
    filtered: Floats
    smoothed: Floats
    weights: Floats
    moments: Floats
    chain: Floats
    vectors: Floats
    states: Floats
    centres: Floats
    small: Floats
    system: Floats


# Rows of Work.chain, Work.vectors and Work.states.
TRANSITION, MOVES, CHAIN_SCRATCH = 0, 1, 2
COUNTS, FIRST, ERGODIC = 0, 1, 2
EXPANDED, STATE_MOVES, INITIAL = 0, 1, 2


def unpack_views(shape: Shape, point: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Views of the coefficients, whiteners, roots of the transition matrix, and means."""
    regimes, equations = shape.regimes, shape.equations
    whiteners = regimes * equations * shape.regressors
    roots = whiteners + regimes * equations * equations
    means = roots + regimes * regimes
    return (
        point[:whiteners].reshape(regimes, equations, shape.regressors),
        point[whiteners:roots].reshape(regimes, equations, equations),
        point[roots:means].reshape(regimes, regimes),
        point[means:],
    )


# A lean kernel cannot hand a view to Python, which therefore calls the plain function.
unpack = lean_kernel(unpack_views)


@lean_kernel
def _log_prior(prior: Prior, loadings: Floats, variables: int, log_determinant: float) -> float:
    squares = 0.0
    for row in range(len(loadings)):
        for a in range(variables):
            value = 0.0
            for b in range(variables):
                value += prior.moments[a, b] * loadings[row, b]
            squares += value * loadings[row, a]
    return prior.weight * log_determinant - 0.5 * squares


@lean_kernel
def expect(
    shape: Shape, data: Floats, prior: Prior, shifts: Floats | None, work: Work, point: Floats
) -> float:
    """The E-step. Returns the objective, without the Gaussian constant."""
    coefficients, whiteners, roots, means = unpack(shape, point)
    regimes, variables = shape.regimes, shape.regressors + shape.equations
    densities, residuals, transition = work.densities, work.residuals, work.chain[TRANSITION]
    stride = len(densities) // regimes
    if shifts is not None:
        fill_centres(shifts, means, work.centres[0])
    objective = 0.0
    for regime in range(regimes):
        loadings = work.loadings[regime]
        log_determinant = fill_loadings(coefficients[regime], whiteners[regime], loadings)
        if prior.moments.size:
            objective += _log_prior(prior, loadings, variables, log_determinant)
        fill_residuals(data, loadings, residuals)
        for state in range(regime * stride, (regime + 1) * stride):
            for t in range(data.shape[1]):
                densities[state, t] = log_determinant
            for row in range(shape.equations):
                centre = 0.0
                if shifts is not None:
                    for variable in range(variables):
                        centre += loadings[row, variable] * work.centres[0, state, variable]
                for t in range(data.shape[1]):
                    densities[state, t] -= 0.5 * (residuals[row, t] - centre) ** 2
        for following in range(regimes):
            transition[regime, following] = roots[regime, following] ** 2
    normalise_rows(transition)
    for regime in range(regimes):
        for following in range(regimes):
            if prior.moves[regime, following] > 0.0:
                objective += prior.moves[regime, following] * math.log(transition[regime, following])
    initial, transitions, moves = work.vectors[ERGODIC], work.chain[:1], work.chain[MOVES]
    fill_ergodic(transition, initial, work.chain[CHAIN_SCRATCH])
    if shifts is not None:
        expand_chain(transition, initial, work.states[EXPANDED], work.states[INITIAL, 0])
        initial, transitions, moves = work.states[INITIAL, 0], work.states[:1], work.states[STATE_MOVES]
    objective += filter_and_smooth(
        densities, transitions, initial, shape.periods, work.filtered, work.smoothed, moves
    )
    if shifts is not None:
        collapse_chain(moves, work.smoothed, work.chain[MOVES], work.vectors[FIRST])
    else:
        for regime in range(regimes):
            work.vectors[FIRST, regime] = work.smoothed[regime, 0]
    return objective


@lean_kernel
def maximise(
    shape: Shape, data: Floats, prior: Prior, shifts: Floats | None, work: Work, point: Floats
) -> bool:
    """The M-step, in place, after an E-step at `point`. False where a regime has collapsed."""
    coefficients, whiteners, roots, means = unpack(shape, point)
    regimes, variables = shape.regimes, shape.regressors + shape.equations
    moments, weights, counts = work.moments, work.weights, work.vectors[COUNTS]
    stride = len(work.smoothed) // regimes
    for regime in range(regimes):
        for t in range(data.shape[1]):
            weights[regime, t] = work.smoothed[regime * stride, t]
        for state in range(regime * stride + 1, (regime + 1) * stride):
            for t in range(data.shape[1]):
                weights[regime, t] += work.smoothed[state, t]
        count = prior.weight
        for t in range(data.shape[1]):
            count += weights[regime, t]
        counts[regime] = count
    # The regimes' cross products add up to the identity's, so the last come by subtraction.
    last = regimes - 1
    for a in range(variables):
        for b in range(a + 1):
            moments[last, a, b] = shape.periods if a == b else 0.0
    for regime in range(last):
        fill_moments(data, weights[regime], variables, moments[regime])
        for a in range(variables):
            for b in range(a + 1):
                moments[last, a, b] -= moments[regime, a, b]
    if shifts is not None:  # noqa: SIM102 - numba drops only a lone test for None
        if not update_means(
            data,
            work.smoothed,
            shifts,
            work.loadings,
            means,
            work.centres[0],
            moments,
            work.centres[1],
            work.system,
        ):
            return False
    if prior.moments.size:
        for regime in range(regimes):
            for a in range(variables):
                for b in range(a + 1):
                    moments[regime, a, b] += prior.moments[a, b]
    if not solve_regimes(
        moments,
        counts,
        shape.switching,
        shape.shared_covariance,
        coefficients,
        whiteners,
        work.small,
        work.system,
    ):
        return False
    transition, moves = work.chain[TRANSITION], work.chain[MOVES]
    for regime in range(regimes):
        for following in range(regimes):
            moves[regime, following] += prior.moves[regime, following]
    update_transition(moves, work.vectors[FIRST], transition, work.chain[CHAIN_SCRATCH:])
    for regime in range(regimes):
        for following in range(regimes):
            roots[regime, following] = math.sqrt(transition[regime, following])
    return True


@lean_kernel
def assume(shape: Shape, guess: Floats, work: Work, point: Floats) -> None:
    """Stands in for an E-step at the pooled model, taking `guess[regime, period]` as the probabilities."""
    coefficients, whiteners, _, _ = unpack(shape, point)
    regimes, periods, smoothed = shape.regimes, shape.periods, work.smoothed
    point.fill(0.0)
    for regime in range(regimes):
        for row in range(shape.equations):
            whiteners[regime, row, row] = 1.0
        fill_loadings(coefficients[regime], whiteners[regime], work.loadings[regime])
        work.vectors[FIRST, regime] = guess[regime, 0]
        for following in range(regimes):
            moves = 0.5
            for t in range(periods - 1):
                moves += guess[regime, t] * guess[following, t + 1]
            work.chain[MOVES, regime, following] = work.chain[TRANSITION, regime, following] = moves
    normalise_rows(work.chain[TRANSITION])
    for state in range(len(smoothed)):
        place, lag = len(smoothed) // regimes, 0
        for t in range(periods):
            smoothed[state, t] = guess[state // place, t]
        while place > 1:
            place, lag = place // regimes, lag + 1
            for t in range(periods):
                smoothed[state, t] *= guess[state // place % regimes, max(t - lag, 0)]
