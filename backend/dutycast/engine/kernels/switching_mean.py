"""What Hamilton's switching-mean form adds to EM.

A state is a history of regimes, written as a number in base `regimes` with the current regime first.
`shifts[state, variable, mean]` says how much of each regime's mean to take from each variable in that state.
"""

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import lean_kernel
from dutycast.engine.kernels.matrices import solve_positive


@lean_kernel
def expand_chain(transitions: Floats, ergodic: Floats, expanded: Floats, initial: Floats) -> None:
    """The chain over histories. `expanded` must hold zeros where no move is possible.

    `transitions` is one matrix, or one for each period from the oldest in the first history.
    """
    regimes, states, last = len(ergodic), len(initial), len(transitions) - 1
    stride = states // regimes
    for state in range(states):
        chance, rest, place, depth = ergodic[state % regimes], state, 1, 0
        while place < stride:
            depth += 1
            chance *= transitions[min(depth, last), rest % regimes, rest // regimes % regimes]
            rest, place = rest // regimes, place * regimes
        initial[state] = chance
        for after in range(regimes):
            following = after * stride + state // regimes
            for t in range(len(expanded)):
                expanded[t, state, following] = transitions[min(t + depth, last), state // stride, after]


@lean_kernel
def collapse_chain(state_moves: Floats, smoothed: Floats, moves: Floats, first: Floats) -> None:
    """Expected transitions between regimes, with those inside the first history, and the oldest regime."""
    regimes, states = len(first), len(smoothed)
    stride = states // regimes
    moves.fill(0.0)
    first.fill(0.0)
    for state in range(states):
        for following in range(regimes):
            moves[state // stride, following] += state_moves[state, following * stride + state // regimes]
        first[state % regimes] += smoothed[state, 0]
        rest, place = state, 1
        while place < stride:
            moves[rest % regimes, rest // regimes % regimes] += smoothed[state, 0]
            rest, place = rest // regimes, place * regimes


@lean_kernel
def fill_centres(shifts: Floats, means: Floats, centres: Floats) -> None:
    for state in range(len(shifts)):
        for variable in range(shifts.shape[1]):
            value = 0.0
            for mean in range(len(means)):
                value += shifts[state, variable, mean] * means[mean]
            centres[state, variable] = value


@lean_kernel
def update_means(
    data: Floats,
    weights: Floats,
    shifts: Floats,
    loadings: Floats,
    means: Floats,
    scratch: Floats,
    moments: Floats,
    system: Floats,
) -> bool:
    """GLS for the means given the rest, and then moves each regime's `moments` to be about the new means.

    `scratch` is `[2, state, variable + 1]`, and `system` has two rows more than there are means.
    """
    states, variables, size = shifts.shape
    stride, centres, sums = states // len(loadings), scratch[0], scratch[1]
    target, effect = system[len(system) - 1], system[len(system) - 2]
    system.fill(0.0)
    for state in range(states):
        count = 0.0
        for t in range(data.shape[1]):
            count += weights[state, t]
        sums[state, variables] = count
        for variable in range(variables):
            value = 0.0
            for t in range(data.shape[1]):
                value += weights[state, t] * data[variable, t]
            sums[state, variable] = value
        for row in range(loadings.shape[1]):
            residual = 0.0
            effect.fill(0.0)
            for variable in range(variables):
                loading = loadings[state // stride, row, variable]
                residual += loading * sums[state, variable]
                for mean in range(size):
                    effect[mean] += loading * shifts[state, variable, mean]
            for mean in range(size):
                target[mean] += effect[mean] * residual
                for other in range(mean + 1):
                    system[mean, other] += count * effect[mean] * effect[other]
    if not solve_positive(system, target, size):
        return False
    for mean in range(size):
        means[mean] = target[mean]
    fill_centres(shifts, means, centres)
    for state in range(states):
        for a in range(variables):
            centred = sums[state, a] - sums[state, variables] * centres[state, a]
            for b in range(a + 1):
                moments[state // stride, a, b] -= (
                    centred * centres[state, b] + centres[state, a] * sums[state, b]
                )
    return True
