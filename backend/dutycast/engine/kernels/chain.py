"""The Markov chain's long-run distribution, and the M-step for its transition matrix."""

import math

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import lean_kernel

# Keeps every regime reachable, at no visible cost in likelihood.
SMALLEST_PROBABILITY = 1e-12


@lean_kernel
def fill_ergodic(transition: Floats, ergodic: Floats, scratch: Floats) -> None:
    """Grassmann, Taksar and Heyman's elimination, which never subtracts and so stays exact near the boundary."""
    size = len(transition)
    for row in range(size):
        for column in range(size):
            scratch[row, column] = transition[row, column]
    for last in range(size - 1, 0, -1):
        leaving = 1e-100
        for column in range(last):
            leaving += scratch[last, column]
        for row in range(last):
            scratch[row, last] /= leaving
            for column in range(last):
                scratch[row, column] += scratch[row, last] * scratch[last, column]
    ergodic[0] = total = 1.0
    for state in range(1, size):
        ergodic[state] = 0.0
        for row in range(state):
            ergodic[state] += ergodic[row] * scratch[row, state]
        total += ergodic[state]
    for state in range(size):
        ergodic[state] /= total


@lean_kernel
def normalise_rows(matrix: Floats) -> None:
    for row in range(len(matrix)):
        total = 1e-300
        for column in range(len(matrix)):
            total += matrix[row, column]
        floored = 0.0
        for column in range(len(matrix)):
            matrix[row, column] = max(matrix[row, column] / total, SMALLEST_PROBABILITY)
            floored += matrix[row, column]
        for column in range(len(matrix)):
            matrix[row, column] /= floored


@lean_kernel
def start_score(transition: Floats, first: Floats, ergodic: Floats, scratch: Floats) -> float:
    """The expected log probability of the first regime, which is drawn from the long-run distribution."""
    fill_ergodic(transition, ergodic, scratch)
    score = 0.0
    for state in range(len(first)):
        score += first[state] * math.log(ergodic[state])
    return score


@lean_kernel
def update_transition(moves: Floats, first: Floats, transition: Floats, scratch: Floats) -> None:
    """Raises `sum(moves * log P) + sum(first * log ergodic(P))`, where `first` is the first period's regime.

    The usual update drops the second term, and so stops short of the maximum. `scratch` is `[4, size, size]`.
    """
    size = len(first)
    if size == 2:
        # The start adds -log(p01 + p10), which is convex. With its tangent, each row solves a quadratic.
        slope = 1.0 / (transition[0, 1] + transition[1, 0])
        for row in range(2):
            leaving = moves[row, 1 - row] + first[1 - row]
            middle = leaving + moves[row, row] + slope
            chance = 2.0 * leaving / (middle + math.sqrt(max(middle * middle - 4.0 * slope * leaving, 0.0)))
            transition[row, 1 - row], transition[row, row] = chance, 1.0 - chance
        normalise_rows(transition)
        return

    proposal, slopes, ergodic, table = scratch[0], scratch[1], scratch[2, 0], scratch[3]
    start = start_score(transition, first, ergodic, table)
    for row in range(size):
        # The start's slope in each log probability. Eliminating ignores the diagonal, whose slope is zero.
        total = 0.0
        for column in range(size):
            kept = transition[row, column]
            transition[row, column] = kept * (1.0 + 1e-7)
            slopes[row, column] = (start_score(transition, first, ergodic, table) - start) * 1e7
            transition[row, column] = kept
            total += slopes[row, column]
        for column in range(size):
            balanced = slopes[row, column] + (1.0 - total) * transition[row, column]
            proposal[row, column] = max(moves[row, column] + balanced, 0.0)
    for _ in range(8):
        normalise_rows(proposal)
        gain = start_score(proposal, first, ergodic, table) - start
        for row in range(size):
            for column in range(size):
                gain += moves[row, column] * math.log(proposal[row, column] / transition[row, column])
        for row in range(size):
            for column in range(size):
                if gain >= 0.0:
                    transition[row, column] = proposal[row, column]
                else:
                    proposal[row, column] += transition[row, column]
        if gain >= 0.0:
            return
