"""Tests for neglected nonlinearity. Those that add regressors build them from the last equilibrium error."""

import numpy as np
from scipy import special

from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium.batches import share_beyond, triangle
from dutycast.engine.equilibrium.equations import ERROR, Equation
from dutycast.engine.kernels.equilibrium import fill_close_pairs

NAMES = ("RESET", "White", "BDS", "Neural network")
BDS = NAMES.index("BDS")
# Beyond this the normal approximation to BDS is good, and shuffling is slow.
LONGEST_SHUFFLED = 1000
_HIDDEN_UNITS = 20


def _share_explained(regressors: Floats, added: Floats, explained: Floats) -> Floats:
    """The share of what the regressors leave that the added ones explain."""
    left = triangle(regressors, added, explained[:, :, None])[:, regressors.shape[2] :, -1] ** 2
    return np.asarray(1 - left[:, -1] / left.sum(axis=1))


def bds(residuals: Floats) -> Floats:
    """With dimension 2, and a distance of one standard deviation."""
    draws, n = residuals.shape
    counts = np.empty((draws, 4))
    fill_close_pairs(np.ascontiguousarray(residuals / residuals.std(axis=1, ddof=1, keepdims=True)), counts)
    total, squares, first, twice = counts.T
    close, triples = (total - n) / (n * (n - 1)), (squares - 3 * total + 2 * n) / (n * (n - 1) * (n - 2))
    pairs = (n - 1) * (n - 2)
    excess = 2 * twice / pairs - ((total - n - 2 * (first - 1)) / pairs) ** 2
    return np.asarray(np.sqrt(n - 1) * excess / np.maximum(2 * np.abs(triples - close**2), 1e-12))


def shuffled_bds_p_value(residuals: Floats, draws: int, rng: np.random.Generator) -> float:
    """For one draw. In short samples the normal approximation rejects far too often."""
    shuffled = rng.permuted(np.repeat(residuals, draws, axis=0), axis=1)
    return float(share_beyond(np.abs(bds(residuals))[:, None], np.abs(bds(shuffled))[:, None])[0, 0])


def _hidden_components(errors: Floats, rng: np.random.Generator) -> Floats:
    """The second and third principal components of random logistic units."""
    inputs = (errors - errors.min(axis=1, keepdims=True)) / np.ptp(errors, axis=1, keepdims=True)
    offsets, slopes = rng.uniform(-2.0, 2.0, (2, len(errors), 1, _HIDDEN_UNITS))
    signals = special.expit(offsets + slopes * inputs)
    signals -= signals.mean(axis=1, keepdims=True)
    return np.asarray(signals @ np.linalg.eigh(signals.mT @ signals)[1][:, :, -3:-1])


def nonlinearity_tests(equation: Equation, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """`[draw, test]`: the statistics, and their p-values from F, chi-squared and normal distributions."""
    regressors, residuals = equation.regressors, equation.residuals
    _, periods, width = regressors.shape
    errors = regressors[:, :, ERROR, None]
    errors = (errors - errors.mean(axis=1, keepdims=True)) / errors.std(axis=1, keepdims=True)

    squares = errors * errors
    powers = np.concatenate([squares, squares * errors, squares * squares], axis=2)
    share, freedom = _share_explained(regressors, powers, residuals), periods - width - 3
    reset = share / 3 / (np.maximum(1 - share, 1e-15) / freedom)

    # Lee, White and Granger's WHITE3: are the scores correlated with the last period's?
    now, before = errors[:, 1:], errors[:, :-1]
    products = np.concatenate([np.ones_like(now), now, before, now * before], axis=2)
    added = products * residuals[:, :-1, None]
    white = (periods - 1) * _share_explained(regressors[:, 1:], added, residuals[:, 1:])

    neural = periods * _share_explained(regressors, _hidden_components(errors, rng), residuals)
    dependence = bds(residuals)
    p_values = [
        special.fdtrc(3, freedom, reset),
        special.chdtrc(4, white),
        2 * special.ndtr(-np.abs(dependence)),
        special.chdtrc(2, neural),
    ]
    return np.column_stack([reset, white, dependence, neural]), np.column_stack(p_values)
