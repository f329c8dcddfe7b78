"""A sharper cointegrating vector for a switching model."""

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit


def weighted_beta(fit: Fit) -> Floats:
    """`[series, 1]`: one GLS step from Johansen's vector, for a fit of rank 1 whose intercept switches.

    Johansen's procedure weighs all periods alike. This counts each by how fast its regime corrects errors and how
    quiet that regime is, as maximum likelihood would.
    """
    parameters, regimes = fit.parameters, fit.spec.regime_count
    drivers = fit.sample.values[-fit.nobs - 1 : -1, 1:]
    free = drivers.shape[1]
    information, pull = np.zeros((free, free)), np.zeros(free)
    for regime in range(regimes):
        alpha, weights = parameters.coefficients.alpha[regime, :, 0], fit.smoothed[:, regime] + 1e-12
        direction = np.linalg.solve(parameters.covariance[regime], alpha)
        centred = drivers - weights @ drivers / weights.sum()
        information += direction @ alpha * (centred.T * weights) @ centred
        pull += (centred.T * weights) @ (fit.residuals[regime] @ direction)
    step = np.linalg.lstsq(information, pull)[0]
    return np.asarray(parameters.relations.beta + np.append(0.0, step)[:, None])
