"""What time-varying transition probabilities add to EM.

`logits[from, to, driver] @ drivers[row]` is the log odds of moving against staying. The rows of `drivers` lead
into each period in turn, from the oldest regime that the likelihood reads. One more row holds their means, and
that row's moves are the prior's.
"""

import math

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.chain import start_score
from dutycast.engine.kernels.compiler import lean_kernel
from dutycast.engine.kernels.matrices import solve_positive

LARGEST_LOGIT = 25.0


@lean_kernel
def fill_transitions(logits: Floats, drivers: Floats, transitions: Floats) -> None:
    regimes = len(logits)
    for row in range(len(drivers)):
        for before in range(regimes):
            total = 0.0
            for after in range(regimes):
                odds = 1.0
                if after != before:
                    logit = 0.0
                    for driver in range(drivers.shape[1]):
                        logit += logits[before, after, driver] * drivers[row, driver]
                    odds = math.exp(min(max(logit, -LARGEST_LOGIT), LARGEST_LOGIT))
                transitions[row, before, after] = odds
                total += odds
            for after in range(regimes):
                transitions[row, before, after] /= total


@lean_kernel
def fill_moves(
    predicted: Floats, filtered: Floats, smoothed: Floats, transitions: Floats, moves: Floats
) -> None:
    """`moves[row, from, to]`: the smoothed probability of each transition."""
    regimes, stride = transitions.shape[1], len(smoothed) // transitions.shape[1]
    moves.fill(0.0)
    if stride == 1:
        for t in range(1, len(moves) - 1):
            for after in range(regimes):
                revision = smoothed[after, t] / predicted[after, t]
                for before in range(regimes):
                    moves[t, before, after] = (
                        filtered[before, t - 1] * transitions[t, before, after] * revision
                    )
        return
    for state in range(len(smoothed)):
        rest, place, depth = state, 1, 0
        while place < stride:
            depth += 1
            moves[depth, rest % regimes, rest // regimes % regimes] += smoothed[state, 0]
            rest, place = rest // regimes, place * regimes
        for t in range(1, len(moves) - 1 - depth):
            moves[t + depth, state * regimes // stride % regimes, state // stride] += smoothed[state, t]


@lean_kernel
def _row_score(moves: Floats, first: Floats, transitions: Floats, before: int, scratch: Floats) -> float:
    score = start_score(transitions[0], first, scratch[0, 0], scratch[1])
    for row in range(len(moves)):
        for after in range(len(first)):
            score += moves[row, before, after] * math.log(transitions[row, before, after])
    return score


@lean_kernel
def update_logits(
    moves: Floats,
    first: Floats,
    drivers: Floats,
    logits: Floats,
    transitions: Floats,
    scratch: Floats,
    system: Floats,
) -> None:
    """A Newton step for each row of the transition matrix, halved until it gains. The ergodic start counts."""
    regimes, _, terms = logits.shape
    size, step = regimes * terms, system[len(system) - 1]
    for before in range(regimes):
        system.fill(0.0)
        start = start_score(transitions[0], first, scratch[0, 0], scratch[1])
        for after in range(regimes):
            for term in range(terms):
                system[after * terms + term, after * terms + term] = 1e-6
            if after == before:
                continue
            logits[before, after, 0] += 1e-6
            fill_transitions(logits, drivers[:1], scratch[2:3])
            logits[before, after, 0] -= 1e-6
            slope = (start_score(scratch[2], first, scratch[0, 0], scratch[1]) - start) * 1e6
            for row in range(len(moves)):
                leaving = 0.0
                for other in range(regimes):
                    leaving += moves[row, before, other]
                chance = transitions[row, before, after]
                surprise = moves[row, before, after] - leaving * chance + (slope if row == 0 else 0.0)
                for term in range(terms):
                    step[after * terms + term] += surprise * drivers[row, term]
                    for other in range(after + 1):
                        if other != before:
                            spread = leaving * chance * ((other == after) - transitions[row, before, other])
                            for inner in range(terms):
                                system[after * terms + term, other * terms + inner] += (
                                    spread * drivers[row, term] * drivers[row, inner]
                                )
        if not solve_positive(system, step, size):
            continue
        score, taken, length = _row_score(moves, first, transitions, before, scratch), 0.0, 1.0
        for attempt in range(12):
            for index in range(size):
                logits[before, index // terms, index % terms] += (length - taken) * step[index]
            fill_transitions(logits, drivers, transitions)
            if _row_score(moves, first, transitions, before, scratch) >= score:
                break
            taken, length = length, length / 3.0 if attempt < 10 else 0.0
