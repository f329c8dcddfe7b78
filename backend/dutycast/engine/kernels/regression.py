"""Weighted regressions of several regimes on one table of data.

`data[variable, period]` holds the switching regressors, the common ones and the explained variables, in that
order. It is padded with zeros to a multiple of four rows, so that the loops can take four at a time.
A `whitener` is the inverse of a covariance matrix's Cholesky factor.
"""

import math

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import lean_kernel
from dutycast.engine.kernels.matrices import (
    diagonalise,
    factor,
    invert_lower,
    solve_positive,
    solve_transposed,
)


@lean_kernel
def fill_loadings(coefficients: Floats, whitener: Floats, loadings: Floats) -> float:
    """`loadings @ data` are the whitened residuals. Returns the log determinant of the whitener."""
    equations, regressors = coefficients.shape
    determinant = 1.0
    for row in range(equations):
        determinant *= whitener[row, row]
        for column in range(regressors):
            value = 0.0
            for inner in range(row + 1):
                value -= whitener[row, inner] * coefficients[inner, column]
            loadings[row, column] = value
        for column in range(equations):
            loadings[row, regressors + column] = whitener[row, column]
    return math.log(abs(determinant))


@lean_kernel
def fill_residuals(data: Floats, loadings: Floats, residuals: Floats) -> None:
    for row in range(len(loadings)):
        for t in range(data.shape[1]):
            residuals[row, t] = 0.0
        for block in range(len(data) // 4):
            b = 4 * block
            w0, w1, w2, w3 = (
                loadings[row, b],
                loadings[row, b + 1],
                loadings[row, b + 2],
                loadings[row, b + 3],
            )
            for t in range(data.shape[1]):
                residuals[row, t] += (
                    w0 * data[b, t] + w1 * data[b + 1, t] + w2 * data[b + 2, t] + w3 * data[b + 3, t]
                )


@lean_kernel
def fill_moments(data: Floats, weights: Floats, variables: int, moments: Floats) -> None:
    """The lower triangle of the weighted cross products, two rows by four columns at a time."""
    for pair in range((variables + 1) // 2):
        a = 2 * pair
        for block in range(a // 4 + 1):
            b = 4 * block
            u0 = u1 = u2 = u3 = v0 = v1 = v2 = v3 = 0.0
            for t in range(data.shape[1]):
                u, v = weights[t] * data[a, t], weights[t] * data[a + 1, t]
                x0, x1, x2, x3 = data[b, t], data[b + 1, t], data[b + 2, t], data[b + 3, t]
                u0, u1, u2, u3 = u0 + u * x0, u1 + u * x1, u2 + u * x2, u3 + u * x3
                v0, v1, v2, v3 = v0 + v * x0, v1 + v * x1, v2 + v * x2, v3 + v * x3
            moments[a, b], moments[a, b + 1], moments[a, b + 2], moments[a, b + 3] = u0, u1, u2, u3
            moments[a + 1, b], moments[a + 1, b + 1] = v0, v1
            moments[a + 1, b + 2], moments[a + 1, b + 3] = v2, v3


@lean_kernel
def _fill_precisions(whiteners: Floats, basis: Floats, precisions: Floats, scratch: Floats) -> None:
    """Finds directions in which the first and last regimes' precisions are both diagonal.

    `precisions[regime, direction]` is that direction times the regime's precision matrix.
    """
    regimes, equations, _ = whiteners.shape
    root, relative, vectors = scratch[0], scratch[1], scratch[2]
    invert_lower(whiteners[0], root)
    for row in range(equations):
        for column in range(equations):
            value = 0.0
            for inner in range(equations):
                value += whiteners[regimes - 1, row, inner] * root[inner, column]
            vectors[row, column] = value
    for row in range(equations):
        for column in range(equations):
            value = 0.0
            for inner in range(equations):
                value += vectors[inner, row] * vectors[inner, column]
            relative[row, column] = value
    diagonalise(relative, vectors)
    for direction in range(equations):
        for row in range(equations):
            value = 0.0
            for inner in range(equations):
                value += root[row, inner] * vectors[inner, direction]
            basis[direction, row] = value
    precisions.fill(0.0)
    for regime in range(regimes):
        for direction in range(equations):
            for row in range(equations):
                value = 0.0
                for inner in range(row + 1):
                    value += whiteners[regime, row, inner] * basis[direction, inner]
                for inner in range(row + 1):
                    precisions[regime, direction, inner] += value * whiteners[regime, row, inner]


@lean_kernel
def _update_common(
    moments: Floats, switching: int, coefficients: Floats, whiteners: Floats, small: Floats, system: Floats
) -> bool:
    """Stacked GLS for the common coefficients, with the switching regressors partialled out.

    It splits into one small system for each direction: exactly with two regimes, and as a sweep with more.
    """
    regimes, equations, regressors = coefficients.shape
    common = regressors - switching
    basis, precisions = small[3], small[4:]
    step, mixed = system[len(system) - 1], system[len(system) - 2]
    _fill_precisions(whiteners, basis, precisions, small)
    for direction in range(equations):
        for a in range(common):
            step[a] = 0.0
            for b in range(a + 1):
                system[a, b] = 0.0
        for regime in range(regimes):
            weight = 0.0
            for a in range(common):
                mixed[a] = 0.0
            for row in range(equations):
                precision = precisions[regime, direction, row]
                weight += precision * basis[direction, row]
                for a in range(common):
                    mixed[a] += precision * coefficients[0, row, switching + a]
                    step[a] += precision * moments[regime, regressors + row, switching + a]
            for a in range(common):
                explained = moments[regime, switching + a, switching + a] * mixed[a]
                system[a, a] += weight * moments[regime, switching + a, switching + a]
                for b in range(a):
                    moment = moments[regime, switching + a, switching + b]
                    system[a, b] += weight * moment
                    explained += moment * mixed[b]
                    step[b] -= moment * mixed[a]
                step[a] -= explained
        if not solve_positive(system, step, common):
            return False
        for regime in range(regimes):
            for row in range(equations):
                for a in range(common):
                    coefficients[regime, row, switching + a] += basis[direction, row] * step[a]
    return True


@lean_kernel
def _net_out_common(moments: Floats, switching: int, coefficients: Floats, crossed: Floats) -> None:
    """Turns the explained variables' rows into those of `y - common part`."""
    equations, regressors = coefficients.shape
    for row in range(equations):
        y = regressors + row
        for a in range(switching, regressors):
            crossed[a] = moments[y, a]
        for a in range(switching, regressors):
            slope = coefficients[row, a]
            explained = moments[a, a] * slope
            for b in range(switching):
                moments[y, b] -= slope * moments[a, b]
            for b in range(switching, a):
                explained += moments[a, b] * coefficients[row, b]
                crossed[b] -= moments[a, b] * slope
            crossed[a] -= explained
        for other in range(row + 1):
            for a in range(switching, regressors):
                moments[y, regressors + other] -= (
                    coefficients[other, a] * crossed[a]
                    + coefficients[row, a] * moments[regressors + other, a]
                )


@lean_kernel
def solve_regimes(
    moments: Floats,
    counts: Floats,
    switching: int,
    shared_covariance: bool,
    coefficients: Floats,
    whiteners: Floats,
    small: Floats,
    system: Floats,
) -> bool:
    """The M-step for `coefficients[regime, equation, regressor]` and the whiteners. Uses up `moments`.

    Scratch: `small[4 + regimes, equation, equation]` and `system[variable + 2, variable]`.
    False where a regime has too little data to be estimated.
    """
    regimes, equations, regressors = coefficients.shape
    for regime in range(regimes):
        if not factor(moments[regime], switching, regressors + equations):
            return False
    if regressors > switching and not _update_common(
        moments, switching, coefficients, whiteners, small, system
    ):
        return False
    for regime in range(regimes):
        if regressors > switching:
            _net_out_common(moments[regime], switching, coefficients[regime], system[0])
        for row in range(equations):
            for column in range(switching):
                coefficients[regime, row, column] = moments[regime, regressors + row, column]
            solve_transposed(moments[regime], coefficients[regime, row], switching)
    covariance = small[0]
    for regime in range(regimes):
        for row in range(equations):
            for column in range(row + 1):
                squares = count = 0.0
                for other in range(regimes):
                    if shared_covariance or other == regime:
                        squares += moments[other, regressors + row, regressors + column]
                        count += counts[other]
                covariance[row, column] = squares / count
        if not factor(covariance, equations, equations):
            return False
        invert_lower(covariance, whiteners[regime])
    return True
