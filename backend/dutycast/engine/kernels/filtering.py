"""Hamilton's filter and Kim's smoother. Tables are `[state, period]`, and may be wider than `periods`."""

import math

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import lean_kernel
from dutycast.engine.kernels.elementary import exponentiate

_RESCALE_BELOW = 1e-60
# While no transition is rarer than this, so many steps without normalising cannot underflow.
_RAREST_MOVE, _STEPS_UNNORMALISED = 1e-13, 8


@lean_kernel
def _always_mixes(transition: Floats) -> bool:
    return bool(min(transition[0, 0], transition[0, 1], transition[1, 0], transition[1, 1]) > _RAREST_MOVE)


@lean_kernel
def filter_and_smooth(
    densities: Floats,
    transitions: Floats,
    initial: Floats,
    periods: int,
    filtered: Floats,
    smoothed: Floats,
    moves: Floats,
) -> float:
    """Returns the log-likelihood. `densities` holds log densities, and is used up.

    `transitions[t, from, to]` leads into period t, or is one matrix for all periods. `initial` is the
    distribution of the first period's state. `moves[from, to]` gets the expected number of each transition.
    """
    if len(initial) == 2 and len(transitions) == 1 and _always_mixes(transitions[0]):
        return _two_states(densities, transitions[0], initial, periods, filtered, smoothed, moves)
    loglik = _hamilton_filter(densities, transitions, initial, periods, filtered)
    _kim_smoother(densities, transitions, periods, filtered, smoothed, moves)
    return loglik


@lean_kernel
def _hamilton_filter(
    densities: Floats, transitions: Floats, initial: Floats, periods: int, filtered: Floats
) -> float:
    """Leaves the predicted probabilities in `densities`."""
    states = len(initial)
    loglik, likelihood = 0.0, 1.0
    for t in range(periods):
        step = min(t, len(transitions) - 1)
        peak = -math.inf
        for state in range(states):
            predicted = initial[state]
            if t > 0:
                predicted = 0.0
                for before in range(states):
                    predicted += filtered[before, t - 1] * transitions[step, before, state]
            filtered[state, t] = predicted
            if predicted > 0.0:
                peak = max(peak, densities[state, t])
        total = 0.0
        for state in range(states):
            predicted = filtered[state, t]
            if predicted > 0.0:
                filtered[state, t] = predicted * math.exp(densities[state, t] - peak)
                total += filtered[state, t]
            densities[state, t] = predicted
        for state in range(states):
            filtered[state, t] /= total
        loglik += peak
        if total < _RESCALE_BELOW or likelihood < _RESCALE_BELOW:
            loglik += math.log(likelihood)
            likelihood = 1.0
        likelihood *= total
    return loglik + math.log(likelihood)


@lean_kernel
def _kim_smoother(
    predicted: Floats, transitions: Floats, periods: int, filtered: Floats, smoothed: Floats, moves: Floats
) -> None:
    states = len(moves)
    moves.fill(0.0)
    for state in range(states):
        smoothed[state, periods - 1] = filtered[state, periods - 1]
    for t in range(periods - 1, 0, -1):
        step = min(t, len(transitions) - 1)
        for state in range(states):
            smoothed[state, t - 1] = 0.0
        for state in range(states):
            if not predicted[state, t] > 1e-300:
                continue
            revision = smoothed[state, t] / predicted[state, t]
            for before in range(states):
                joint = filtered[before, t - 1] * transitions[step, before, state] * revision
                smoothed[before, t - 1] += joint
                moves[before, state] += joint


@lean_kernel
def _two_states(
    densities: Floats,
    transition: Floats,
    initial: Floats,
    periods: int,
    filtered: Floats,
    smoothed: Floats,
    moves: Floats,
) -> float:
    """The same answers with one exp a period, and with few divisions inside the recursions."""
    ratio = filtered[0]
    for t in range(len(ratio)):
        ratio[t] = -abs(densities[0, t] - densities[1, t])
    exponentiate(ratio)
    loglik = 0.0
    for t in range(periods):
        first, second = densities[0, t], densities[1, t]
        loglik += first if first > second else second
        densities[0, t] = 1.0 if first > second else ratio[t]
        densities[1, t] = ratio[t] if first > second else 1.0

    p00, p01, p10, p11 = transition[0, 0], transition[0, 1], transition[1, 0], transition[1, 1]
    ahead0, ahead1, behind0, behind1 = initial[0], initial[1], 1.0, 1.0
    likelihood = 1.0
    # The forward and backward recursions share a loop, so that the processor overlaps them.
    for first_step in range(0, periods, _STEPS_UNNORMALISED):
        for step in range(first_step, min(first_step + _STEPS_UNNORMALISED, periods)):
            # Unsigned indices spare numba's test for a negative one.
            ahead, back = np.uint64(step), np.uint64(periods - 1 - step)
            now0, now1 = ahead0 * densities[0, ahead], ahead1 * densities[1, ahead]
            filtered[0, ahead], filtered[1, ahead] = now0, now1
            ahead0, ahead1 = now0 * p00 + now1 * p10, now0 * p01 + now1 * p11
            later0, later1 = behind0 * densities[0, back], behind1 * densities[1, back]
            smoothed[0, back], smoothed[1, back] = later0, later1
            behind0, behind1 = p00 * later0 + p01 * later1, p10 * later0 + p11 * later1
        total, total_behind = ahead0 + ahead1, behind0 + behind1
        ahead0, ahead1 = ahead0 / total, ahead1 / total
        behind0, behind1 = behind0 / total_behind, behind1 / total_behind
        likelihood *= total
        if likelihood < _RESCALE_BELOW:
            loglik, likelihood = loglik + math.log(likelihood), 1.0
    loglik += math.log(likelihood)

    n00 = n01 = n10 = n11 = 0.0
    for t in range(periods - 1):
        now0, now1, later0, later1 = filtered[0, t], filtered[1, t], smoothed[0, t + 1], smoothed[1, t + 1]
        j00, j01, j10, j11 = (
            now0 * p00 * later0,
            now0 * p01 * later1,
            now1 * p10 * later0,
            now1 * p11 * later1,
        )
        scale = 1.0 / (j00 + j01 + j10 + j11)
        n00, n01, n10, n11 = n00 + j00 * scale, n01 + j01 * scale, n10 + j10 * scale, n11 + j11 * scale
        densities[0, t], densities[1, t] = (j00 + j01) * scale, (j10 + j11) * scale
    moves[0, 0], moves[0, 1], moves[1, 0], moves[1, 1] = n00, n01, n10, n11
    for t in range(periods):
        scale = 1.0 / (filtered[0, t] + filtered[1, t])
        filtered[0, t] *= scale
        filtered[1, t] *= scale
    for state in range(2):
        for t in range(periods - 1):
            smoothed[state, t] = densities[state, t]
        smoothed[state, periods - 1] = filtered[state, periods - 1]
    return loglik
