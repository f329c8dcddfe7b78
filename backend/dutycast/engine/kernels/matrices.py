"""Small dense matrices, in place. At these sizes a call to LAPACK costs more than the arithmetic."""

import math

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import lean_kernel

_SMALLEST_PIVOT = 1e-11


@lean_kernel
def factor(matrix: Floats, columns: int, size: int) -> bool:
    """Cholesky's factor of the first `columns` columns of the leading `size` block, in the lower triangle.

    The rest of the block becomes the Schur complement. False where the matrix is singular.
    """
    for row in range(size):
        for column in range(row + 1):
            value = matrix[row, column]
            for inner in range(min(column, columns)):
                value -= matrix[row, inner] * matrix[column, inner]
            if column >= columns:
                matrix[row, column] = value
            elif column < row:
                matrix[row, column] = value / matrix[column, column]
            elif value > _SMALLEST_PIVOT:
                matrix[row, row] = math.sqrt(value)
            else:
                return False
    return True


@lean_kernel
def solve_transposed(lower: Floats, vector: Floats, size: int) -> None:
    """Overwrites `vector` with the solution of `lower' x = vector`."""
    for row in range(size - 1, -1, -1):
        value = vector[row] / lower[row, row]
        vector[row] = value
        for column in range(row):
            vector[column] -= lower[row, column] * value


@lean_kernel
def solve_positive(matrix: Floats, vector: Floats, size: int) -> bool:
    """Overwrites `vector` with the solution of a positive definite system, and `matrix` with its factor."""
    if not factor(matrix, size, size):
        return False
    for row in range(size):
        value = vector[row]
        for column in range(row):
            value -= matrix[row, column] * vector[column]
        vector[row] = value / matrix[row, row]
    solve_transposed(matrix, vector, size)
    return True


@lean_kernel
def invert_lower(lower: Floats, inverse: Floats) -> None:
    size = len(inverse)
    for column in range(size):
        for row in range(size):
            value = 1.0 if row == column else 0.0
            for inner in range(column, row):
                value -= lower[row, inner] * inverse[inner, column]
            inverse[row, column] = value / lower[row, row]


@lean_kernel
def diagonalise(matrix: Floats, vectors: Floats) -> None:
    """Jacobi's rotations: leaves the eigenvalues on the diagonal and the eigenvectors in the columns."""
    size = len(matrix)
    for row in range(size):
        for column in range(size):
            vectors[row, column] = 1.0 if row == column else 0.0
    for _ in range(30):
        rotated = False
        for p in range(size):
            for q in range(p):
                if not matrix[p, q] ** 2 > 1e-22 * abs(matrix[p, p] * matrix[q, q]):
                    continue
                rotated = True
                ratio = (matrix[q, q] - matrix[p, p]) / (2.0 * matrix[p, q])
                tangent = math.copysign(1.0, ratio) / (abs(ratio) + math.sqrt(ratio * ratio + 1.0))
                cosine = 1.0 / math.sqrt(tangent * tangent + 1.0)
                sine = tangent * cosine
                for k in range(size):
                    left, right = matrix[k, p], matrix[k, q]
                    matrix[k, p], matrix[k, q] = cosine * left - sine * right, sine * left + cosine * right
                    left, right = vectors[k, p], vectors[k, q]
                    vectors[k, p], vectors[k, q] = cosine * left - sine * right, sine * left + cosine * right
                for k in range(size):
                    left, right = matrix[p, k], matrix[q, k]
                    matrix[p, k], matrix[q, k] = cosine * left - sine * right, sine * left + cosine * right
        if not rotated:
            return
