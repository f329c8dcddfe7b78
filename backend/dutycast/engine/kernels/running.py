"""Running summaries of a series, each from the periods up to then alone."""

import math

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import kernel


@kernel
def recurrence(kept: Floats, added: Floats) -> Floats:
    """`x[t] = kept[t] * x[t - 1] + added[t]` from zero, for each column of `added[period, column]`."""
    found = added.copy()
    for t in range(1, len(added)):
        for k in range(added.shape[1]):
            found[t, k] += kept[t] * found[t - 1, k]
    return found


@kernel
def robust_means(
    changes: Floats, stride: int, memory: float, first_swing: float, least_swing: float
) -> Floats:
    """`[3, period]`: a discounted Huber mean of every `stride`-th change, their typical distance from it, and their
    discounted number. Each mean is one step from the one before.
    """
    found, ages = np.empty((3, len(changes))), np.empty(len(changes))
    mean, swing = changes[0], first_swing
    for t in range(len(changes)):
        ages[t] = math.exp(-t / memory)
        moment, mass, spread, count = 0.0, 0.0, 0.0, 0.0
        for earlier in range(t, -1, -stride):
            distance, age = abs(changes[earlier] - mean), ages[t - earlier]
            weight = age / max(1.0, distance / (4 * swing))
            moment, mass = moment + weight * changes[earlier], mass + weight
            spread, count = spread + age * min(distance, 3 * swing), count + age
        mean, swing = moment / mass, (spread + least_swing) / (count + 1)
        found[0, t], found[1, t], found[2, t] = mean, swing, count
    return found
