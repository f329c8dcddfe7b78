"""Runs EM from many starts, sped up by Varadhan and Roland's squared extrapolation (SQUAREM)."""

import math
from typing import NamedTuple

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.kernels.compiler import lean_kernel
from dutycast.engine.kernels.em import assume, expect, maximise
from dutycast.engine.kernels.point import Prior, Shape, Tables, Work

CONVERGED, UNFINISHED, OUTRUN, COLLAPSED = 0, 1, 2, 3
SAME_PEAK = 5e-3
# A climb that is slowing down just under the bar has reached the peak that set it.
_ARRIVING = 0.05


class Stopping(NamedTuple):
    """A climb ends when a cycle gains less than `tolerance`, or when `patience` such gains would not reach `bar`."""

    steps: int
    tolerance: float
    bar: float
    patience: float


class Climbs(NamedTuple):
    """One row for each start. `probabilities[start, regime, period]` are smoothed."""

    points: Floats
    probabilities: Floats
    objectives: Floats
    endings: Ints
    steps: Ints


@lean_kernel
def _copy(source: Floats, target: Floats) -> None:
    for index in range(len(target)):
        target[index] = source[index]


@lean_kernel
def _extrapolate(start: Floats, once: Floats, twice: Floats, longest: float, leap: Floats) -> float:
    change = bend = 0.0
    for index in range(len(start)):
        change += (once[index] - start[index]) ** 2
        bend += (twice[index] - 2.0 * once[index] + start[index]) ** 2
    length = min(max(math.sqrt(change / (bend + 1e-300)), 1.0), longest)
    for index in range(len(start)):
        first, second = once[index] - start[index], twice[index] - 2.0 * once[index] + start[index]
        leap[index] = start[index] + 2.0 * length * first + length * length * second
    return length


@lean_kernel
def climb(
    shape: Shape,
    tables: Tables,
    prior: Prior,
    work: Work,
    trail: Floats,
    stopping: Stopping,
    guessed: bool,
    climbs: Climbs,
) -> None:
    """Climbs from each row's probabilities if `guessed`, and otherwise from its point. `trail` holds four points.

    A cycle takes two plain steps and a leap along them, which is kept only if it raises the objective.
    """
    for start in range(len(climbs.points)):
        point, following = climbs.points[start], trail[3]
        _copy(point, following)
        objective = checkpoint = -math.inf
        ending, steps, phase, longest, length = UNFINISHED, 0, 0, 2.0, 1.0
        guessing = guessed
        while True:
            leaping = phase == 2 and length > 1.0
            value = 0.0
            if guessing:
                assume(shape, tables, climbs.probabilities[start], work, following)
            else:
                value = expect(shape, tables, prior, work, following)
                steps += 1
            # Until the M-step is known to work, the candidate waits in the trail's next slot.
            slot = trail[phase % 2]
            _copy(following, slot)
            usable = not (leaping and not value >= objective) and not math.isnan(value)
            if not (usable and maximise(shape, tables, prior, work, following)):
                if not leaping:
                    ending = COLLAPSED
                    break
                _copy(trail[2], following)
                longest, length = max(longest / 4.0, 2.0), 1.0
                continue
            if guessing:
                guessing = False
                continue
            objective = value
            _copy(slot, point)
            if phase == 2:
                if length == longest:
                    longest *= 4.0
                phase = 0
                continue
            if phase == 0:
                phase = 1
            else:
                gain, checkpoint = objective - checkpoint, objective
                if gain < stopping.tolerance or (
                    gain < _ARRIVING and 0.0 <= stopping.bar - objective < SAME_PEAK
                ):
                    ending = CONVERGED
                    break
                if objective + stopping.patience * gain < stopping.bar:
                    ending = OUTRUN
                    break
                _copy(following, trail[2])
                length = _extrapolate(trail[0], trail[1], trail[2], longest, following)
                phase = 2
            if steps >= stopping.steps:
                break
        climbs.objectives[start], climbs.endings[start] = objective, ending
        climbs.steps[start] += steps
        for regime in range(shape.regimes):
            _copy(work.weights[regime], climbs.probabilities[start, regime])
