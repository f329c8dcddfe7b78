"""One step of EM, on data whose pooled cross products are the identity. Nothing here allocates."""

import math

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.chain import fill_ergodic, normalise_rows, update_transition
from dutycast.engine.kernels.compiler import lean_kernel
from dutycast.engine.kernels.filtering import filter_and_smooth
from dutycast.engine.kernels.moving_chain import fill_moves, fill_transitions, update_logits
from dutycast.engine.kernels.point import COUNTS, ERGODIC, FIRST, INITIAL, Prior, Shape, Tables, Work, unpack
from dutycast.engine.kernels.regression import fill_loadings, fill_moments, fill_residuals, solve_regimes
from dutycast.engine.kernels.student import degrees_from_log, fill_student_densities, update_tails
from dutycast.engine.kernels.switching_mean import collapse_chain, expand_chain, fill_centres, update_means
from dutycast.engine.kernels.tilts import fill_tilted, update_tilt

_FIRST_DEGREES = 8.0


@lean_kernel
def _log_prior(prior: Prior, loadings: Floats, log_determinant: float) -> float:
    squares = 0.0
    for row in range(len(loadings)):
        for a in range(len(prior.moments)):
            value = 0.0
            for b in range(len(prior.moments)):
                value += prior.moments[a, b] * loadings[row, b]
            squares += value * loadings[row, a]
    return prior.weight * log_determinant - 0.5 * squares


@lean_kernel
def _fill_distances(residuals: Floats, loadings: Floats, centres: Floats, distances: Floats) -> None:
    for t in range(len(distances)):
        distances[t] = 0.0
    for row in range(len(residuals)):
        centre = 0.0
        for variable in range(len(centres)):
            centre += loadings[row, variable] * centres[variable]
        for t in range(len(distances)):
            distances[t] += (residuals[row, t] - centre) ** 2


@lean_kernel
def _sum_rows(table: Floats, sums: Floats) -> float:
    """Returns the grand total."""
    for t in range(len(sums)):
        sums[t] = table[0, t]
    for row in range(1, len(table)):
        for t in range(len(sums)):
            sums[t] += table[row, t]
    total = 0.0
    for t in range(len(sums)):
        total += sums[t]
    return total


@lean_kernel
def expect(shape: Shape, tables: Tables, prior: Prior, work: Work, point: Floats) -> float:
    """The E-step. Returns the objective, without the Gaussian constant."""
    coefficients, whiteners, chain, means, tilts = unpack(shape, point)
    regimes, stride = shape.regimes, shape.states // shape.regimes
    densities, distances, transitions = work.densities, work.distances, work.transitions
    if stride > 1:
        fill_centres(tables.shifts, means, work.centres[0])
    objective = 0.0
    for regime in range(regimes):
        loadings, data = work.loadings[regime], tables.data
        log_determinant = fill_loadings(coefficients[regime], whiteners[regime], loadings)
        objective += _log_prior(prior, loadings, log_determinant)
        if shape.tilts:
            fill_tilted(data, tables.bends, tables.free_levels, tilts[regime], work.tilted)
            data = work.tilted
        fill_residuals(data, loadings, work.residuals)
        for state in range(regime * stride, (regime + 1) * stride):
            centres = work.centres[0, state, : tables.shifts.shape[1]]
            _fill_distances(work.residuals, loadings, centres, distances[state])
            if shape.student:
                degrees = degrees_from_log(point[-1])
                fill_student_densities(
                    distances[state], degrees, shape.equations, log_determinant, densities[state]
                )
            else:
                for t in range(densities.shape[1]):
                    densities[state, t] = log_determinant - 0.5 * distances[state, t]

    if shape.drivers:
        fill_transitions(chain, tables.drivers, transitions)
    else:
        for before in range(regimes):
            for after in range(regimes):
                transitions[0, before, after] = chain[before, after, 0] ** 2
        normalise_rows(transitions[0])
    for before in range(regimes):
        for after in range(regimes):
            if prior.moves[before, after] > 0.0:
                objective += prior.moves[before, after] * math.log(transitions[-1, before, after])

    initial, first, moves = work.vectors[ERGODIC, :regimes], work.vectors[FIRST, :regimes], work.moves[0]
    fill_ergodic(transitions[0], initial, work.chain[0])
    if stride > 1:
        expand_chain(transitions, initial, work.state_transitions, work.vectors[INITIAL])
        initial, transitions, moves = work.vectors[INITIAL], work.state_transitions, work.state_moves
    objective += filter_and_smooth(
        densities, transitions, initial, shape.periods, work.filtered, work.smoothed, moves
    )
    if stride > 1:
        collapse_chain(moves, work.smoothed, work.moves[0], first)
    else:
        for regime in range(regimes):
            first[regime] = work.smoothed[regime, 0]
    if shape.drivers:
        fill_moves(densities, work.filtered, work.smoothed, work.transitions, work.moves)
    return objective


@lean_kernel
def maximise(shape: Shape, tables: Tables, prior: Prior, work: Work, point: Floats) -> bool:
    """The M-step, in place, after an E-step at `point`. False where a regime has collapsed."""
    coefficients, whiteners, chain, means, tilts = unpack(shape, point)
    regimes, stride, variables = (
        shape.regimes,
        shape.states // shape.regimes,
        shape.regressors + shape.equations,
    )
    moments, counts, state_weights = work.moments, work.vectors[COUNTS], work.smoothed
    if shape.student:
        point[-1] = update_tails(work.distances, work.smoothed, point[-1], shape.equations, work.filtered[0])
        state_weights = work.distances
    for regime in range(regimes):
        data, weights, first_state = tables.data, work.weights[regime], regime * stride
        counts[regime] = prior.weight + _sum_rows(work.smoothed[first_state : first_state + stride], weights)
        if shape.student:
            weights = work.filtered[0]
            _sum_rows(state_weights[first_state : first_state + stride], weights)
        if shape.tilts:
            loadings, tilt = work.loadings[regime], tilts[regime]
            fill_residuals(data, loadings, work.residuals)
            update_tilt(
                work.residuals, weights, loadings, tables.bends, tables.free_levels, tilt, work.system
            )
            fill_tilted(data, tables.bends, tables.free_levels, tilt, work.tilted)
            data = work.tilted
        if regime < regimes - 1 or shape.student or shape.tilts:
            fill_moments(data, weights, variables, moments[regime])
            continue
        # The regimes' cross products add up to the identity's, so the last come by subtraction.
        for a in range(variables):
            for b in range(a + 1):
                rest = float(shape.periods) if a == b else 0.0
                for other in range(regime):
                    rest -= moments[other, a, b]
                moments[regime, a, b] = rest
    if stride > 1 and not update_means(
        tables.data, state_weights, tables.shifts, work.loadings, means, work.centres, moments, work.system
    ):
        return False
    for regime in range(regimes):
        for a in range(len(prior.moments)):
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

    transitions, moves, first = work.transitions, work.moves, work.vectors[FIRST, :regimes]
    for before in range(regimes):
        for after in range(regimes):
            moves[-1, before, after] += prior.moves[before, after]
    if shape.drivers:
        update_logits(moves, first, tables.drivers, chain, transitions, work.chain, work.system)
        return True
    update_transition(moves[0], first, transitions[0], work.chain)
    for before in range(regimes):
        for after in range(regimes):
            chain[before, after, 0] = math.sqrt(transitions[0, before, after])
    return True


@lean_kernel
def assume(shape: Shape, tables: Tables, guess: Floats, work: Work, point: Floats) -> None:
    """Stands in for an E-step at the pooled model, taking `guess[regime, period]` as the probabilities."""
    coefficients, whiteners, chain, _, _ = unpack(shape, point)
    regimes, periods, smoothed, moves = shape.regimes, shape.periods, work.smoothed, work.moves
    point.fill(0.0)
    moves.fill(0.0)
    for regime in range(regimes):
        for row in range(shape.equations):
            whiteners[regime, row, row] = 1.0
        fill_loadings(coefficients[regime], whiteners[regime], work.loadings[regime])
        work.vectors[FIRST, regime] = guess[regime, 0]
        for after in range(regimes):
            count = 0.5
            for t in range(periods - 1):
                count += guess[regime, t] * guess[after, t + 1]
            moves[-1, regime, after] = work.transitions[0, regime, after] = count
    normalise_rows(work.transitions[0])
    if shape.drivers:
        for before in range(regimes):
            for after in range(regimes):
                chain[before, after, 0] = math.log(moves[-1, before, after] / moves[-1, before, before])
        fill_transitions(chain, tables.drivers, work.transitions)
    if shape.student:
        point[-1] = math.log(_FIRST_DEGREES)
        fill_residuals(tables.data, work.loadings[0], work.residuals)
    for state in range(shape.states):
        if shape.student:
            _fill_distances(work.residuals, work.loadings[0], work.centres[0, 0, :0], work.distances[state])
        place, lag = shape.states // regimes, 0
        for t in range(periods):
            smoothed[state, t] = guess[state // place, t]
        while place > 1:
            place, lag = place // regimes, lag + 1
            for t in range(periods):
                smoothed[state, t] *= guess[state // place % regimes, max(t - lag, 0)]
