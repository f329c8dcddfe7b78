"""Nyblom's L, and Andrews and Ploberger's three summaries of the likelihood ratios for a break at each date."""

import numpy as np
from scipy.special import logsumexp

from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium.batches import batch_sizes, orthonormal
from dutycast.engine.equilibrium.equations import Equation

NAMES = ("Nyblom L", "AvgLR", "ExpLR", "SupLR")
_TRIMMING = 0.15
# Keeps a stretch in which a regressor never moves solvable.
_RIDGE = 1e-11


def instability_tests(equation: Equation) -> Floats:
    """`[draw, test]`. L is in Hansen's heteroskedasticity-robust form, on the coefficients alone."""
    basis, residuals = orthonormal(equation.regressors), equation.residuals
    residuals = residuals / np.linalg.norm(residuals, axis=1, keepdims=True)
    _, periods, width = basis.shape
    scores, identity = basis * residuals[:, :, None], np.eye(width)
    sums = scores.cumsum(axis=1)
    spread = scores.mT @ scores + _RIDGE / periods * identity
    nyblom = np.trace(np.linalg.solve(spread, sums.mT @ sums), axis1=1, axis2=2) / periods

    first = max(int(_TRIMMING * periods), width + 1)
    breaks = slice(first - 1, min(int((1 - _TRIMMING) * periods), periods - width - 1))
    before = (basis[:, :, :, None] * basis[:, :, None, :]).cumsum(axis=1)[:, breaks]
    # The two stretches' moments add up to the identity, and their scores to zero.
    weights, sums = np.linalg.inv(before - before @ before + _RIDGE * identity), sums[:, breaks]
    if len(weights) == 1:
        weighted = (sums.swapaxes(0, 1) @ weights[0]).swapaxes(0, 1)
    else:
        weighted = np.einsum("dbi,dbij->dbj", sums, weights)
    ratios = -periods * np.log(np.maximum(1 - (weighted * sums).sum(axis=2), 1e-15))
    exponential = logsumexp(ratios / 2, axis=1) - np.log(ratios.shape[1])
    return np.column_stack([nyblom, ratios.mean(axis=1), exponential, ratios.max(axis=1)])


def null_statistics(regressors: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """`[draw, test]` with Gaussian noise on the one draw of `regressors`: Hansen's fixed-regressor bootstrap."""
    _, periods, width = regressors.shape
    noise = (rng.standard_normal((size, periods)) for size in batch_sizes(draws, periods * width))
    return np.concatenate([instability_tests(Equation(batch, regressors)) for batch in noise])
