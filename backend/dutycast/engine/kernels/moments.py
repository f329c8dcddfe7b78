"""The long-run second moments of a switching autoregression, as far as they decide its stability."""

import math

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import kernel, lean_kernel


@lean_kernel
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for index in range(len(first)):
        total += first[index] * second[index]
    return total


@lean_kernel
def _add(target: Floats, weight: float, source: Floats) -> None:
    for index in range(len(target)):
        target[index] += weight * source[index]


@lean_kernel
def _fill_shortfall(
    companions: Floats, transition: Floats, moments: Floats, scratch: Floats, shortfall: Floats
) -> None:
    """X - T(X), where T(X)[j] = A[j] (sum_i P[i, j] X[i]) A[j]'. Both are flat, and X is symmetric."""
    regimes, size, _ = companions.shape
    area = size * size
    for regime in range(regimes):
        mixed, product = scratch[0], scratch[1]
        mixed.fill(0.0)
        for before in range(regimes):
            _add(mixed, transition[before, regime], moments[before * area : (before + 1) * area])
        for _side in range(2):
            product.fill(0.0)
            for row in range(size):
                for inner in range(size):
                    weight = companions[regime, row, inner]
                    if weight != 0.0:
                        for column in range(size):
                            product[np.uint64(row * size + column)] += (
                                weight * mixed[np.uint64(inner * size + column)]
                            )
            for row in range(size):
                for column in range(size):
                    mixed[np.uint64(row * size + column)] = product[np.uint64(column * size + row)]
        for index in range(area):
            shortfall[regime * area + index] = moments[regime * area + index] - mixed[index]


@kernel
def solve_moments(
    companions: Floats, transition: Floats, target: Floats, steps: int, enough: float, solution: Floats
) -> float:
    """Adds to a zero `solution` until X - T(X) is within `enough` of `target`, and returns the true distance.

    This is Walker and Zhou's simpler GMRES: `images` stay orthonormal, and `directions` map onto them.
    """
    directions, images = np.empty((steps, len(target))), np.empty((steps, len(target)))
    scratch, residual = np.empty((2, companions[0].size)), target.copy()
    for step in range(steps):
        direction, image = directions[step], images[step]
        direction.fill(0.0)
        _add(direction, 1.0, images[step - 1] if step else target)
        _fill_shortfall(companions, transition, direction, scratch, image)
        for earlier in range(step):
            overlap = _dot(image, images[earlier])
            _add(image, -overlap, images[earlier])
            _add(direction, -overlap, directions[earlier])
        length = math.sqrt(_dot(image, image))
        if not length > 0.0:
            break
        for index in range(len(target)):
            image[index] /= length
            direction[index] /= length
        gain = _dot(residual, image)
        _add(residual, -gain, image)
        _add(solution, gain, direction)
        if _dot(residual, residual) < enough * enough:
            break
    _fill_shortfall(companions, transition, solution, scratch, residual)
    _add(residual, -1.0, target)
    return math.sqrt(_dot(residual, residual))
