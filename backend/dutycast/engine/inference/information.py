"""The observed information, in coordinates where the data's units do not matter."""

import numpy as np
from scipy.linalg import solve_triangular

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit
from dutycast.engine.inference.packing import HELD, Packing
from dutycast.engine.inference.score import score
from dutycast.engine.switching.design import Design
from dutycast.engine.switching.transitions import sample_drivers

# Both are in the scaled coordinates, where a standard error and a curvature are near 1.
_STEP = 1e-3
_FLAT_BELOW = 1e-7


def _rough_information(fit: Fit, design: Design, packing: Packing) -> Floats:
    """What the information would be if the regimes were seen and their regressors alike. Exact for a regression."""
    regressors, parameters = design.regressors, fit.parameters
    if fit.spec.switching_mean:
        regressors = regressors.copy()
        regressors[:, design.layout.lags] -= regressors[:, design.layout.lags].mean(axis=0)
    moments, counts = regressors.T @ regressors / fit.nobs, np.maximum(fit.smoothed.sum(axis=0), 1)
    rough = np.zeros((packing.size, packing.size))
    for regime, precision in enumerate(np.linalg.inv(parameters.covariance)):
        for places, block in (
            (packing.coefficients[regime], np.kron(precision, moments)),
            (packing.covariance[regime], np.kron(precision, precision) / 2),
        ):
            free = places.ravel() != HELD
            kept = places.ravel()[free]
            np.add.at(rough, np.ix_(kept, kept), counts[regime] * block[np.ix_(free, free)])
    rough[packing.probabilities, packing.probabilities] = _rough_chain(fit, packing, counts)
    if packing.free_degrees and (degrees := parameters.degrees_of_freedom):
        equations = design.layout.equations
        rough[-1, -1] = fit.nobs * equations * (equations + 2) / (2 * (degrees * (degrees - 2)) ** 2)
    return rough


def _rough_chain(fit: Fit, packing: Packing, counts: Floats) -> Floats:
    chances = np.maximum(fit.parameters.transition, 1e-100)
    drivers, places = sample_drivers(fit.spec, fit.sample, fit.parameters), packing.logits
    if drivers is None or places is None:
        moves = packing.transition
        return np.asarray(np.einsum("ij,ijk,ijl->kl", counts[:, None] / chances, moves, moves))
    weights, moments = counts[:, None] * chances * (1 - chances), drivers.T @ drivers / len(drivers)
    return np.asarray(np.einsum("ij,ijdk,ijdl->kl", weights, places, moments @ places))


def sampling_factors(fit: Fit, design: Design, packing: Packing) -> tuple[Floats, Floats]:
    """`F[place, :]`, with `F F'` the estimates' covariance, and the directions that had to be left out of it.

    Along those the likelihood is flat or curves upward.
    """
    lower = np.linalg.cholesky(_rough_information(fit, design, packing))
    directions = solve_triangular(lower, np.eye(packing.size), lower=True)
    if fit.spec.regime_count == 1 and not (fit.spec.switching_mean or fit.spec.student):
        return directions.T, np.zeros((packing.size, 0))

    def slope(step: Floats) -> Floats:
        return packing.collect(score(fit.spec, fit.sample, design, packing.moved(step)))

    changes = np.array([slope(-step) - slope(step) for step in _STEP * directions])
    information = changes @ directions.T / (2 * _STEP)
    curvatures, axes = np.linalg.eigh((information + information.T) / 2)
    curved, axes = curvatures > _FLAT_BELOW, directions.T @ axes
    return axes[:, curved] / np.sqrt(curvatures[curved]), axes[:, ~curved]
