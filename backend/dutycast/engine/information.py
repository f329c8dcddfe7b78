"""The observed information, in coordinates where the data's units do not matter."""

import numpy as np
from scipy.linalg import solve_triangular

from dutycast.engine.arrays import Floats
from dutycast.engine.design import Design
from dutycast.engine.fit import Fit
from dutycast.engine.packing import Packing
from dutycast.engine.score import score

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
            np.add.at(rough, np.ix_(places.ravel(), places.ravel()), counts[regime] * block)
    weights = counts[:, None] / np.maximum(parameters.transition, 1e-100)
    rough[packing.probabilities, packing.probabilities] = np.einsum(
        "ij,ijk,ijl->kl", weights, packing.transition, packing.transition
    )
    return rough


def sampling_factors(fit: Fit, design: Design, packing: Packing) -> tuple[Floats, Floats]:
    """`F[place, :]`, with `F F'` the estimates' covariance, and the directions that had to be left out of it.

    Along those the likelihood is flat or curves upward.
    """
    lower = np.linalg.cholesky(_rough_information(fit, design, packing))
    directions = solve_triangular(lower, np.eye(packing.size), lower=True)
    if fit.spec.regime_count == 1 and not fit.spec.switching_mean:
        return directions.T, np.zeros((packing.size, 0))

    def slope(step: Floats) -> Floats:
        return packing.collect(score(fit.spec, fit.sample, design, packing.moved(step)))

    changes = np.array([slope(-step) - slope(step) for step in _STEP * directions])
    information = changes @ directions.T / (2 * _STEP)
    curvatures, axes = np.linalg.eigh((information + information.T) / 2)
    curved, axes = curvatures > _FLAT_BELOW, directions.T @ axes
    return axes[:, curved] / np.sqrt(curvatures[curved]), axes[:, ~curved]
