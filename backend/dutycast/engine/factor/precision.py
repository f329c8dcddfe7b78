"""Standard errors from the likelihood's curvature, with parameters on a boundary held where they are."""

from collections.abc import Callable

import numpy as np

from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.factor.estimation import FactorFit
from dutycast.engine.factor.likelihood import Likelihood
from dutycast.engine.factor.model import FactorParameters
from dutycast.engine.factor.points import Layout

_STEP = 1e-5
# A standard deviation, where the series' own is 1.
_VANISHED = 1e-3


def on_boundary(fit: FactorFit) -> Bools:
    """By the entries of the fit's point."""
    layout = Layout(fit.spec)
    held: Bools = np.abs(fit.point) >= layout.limit - 10 * _STEP
    for deviations in (layout.deviation, layout.own_deviation):
        held[deviations] = np.abs(fit.point[deviations]) < _VANISHED
    return held


def standard_errors(fit: FactorFit, quantities: Callable[[FactorParameters], Floats]) -> Floats | None:
    """By the delta method. NaN for a quantity that is fixed or on a boundary; None if the peak is flat."""
    layout, likelihood = Layout(fit.spec), Likelihood(fit.spec, fit.values)
    held, loadings = on_boundary(fit), layout.loadings.ravel()
    boundary = held.copy()
    # Any one loading fixes the scale, and the largest does it best.
    held[loadings[np.abs(fit.point[loadings]).argmax()]] = True
    directions = layout.embedding[~held[layout.free]]

    def slopes(function: Callable[[Floats], Floats], point: Floats) -> Floats:
        changes = [function(point + _STEP * way) - function(point - _STEP * way) for way in directions]
        return np.array(changes) / (2 * _STEP)

    information = -slopes(lambda point: likelihood.with_gradient(point)[1], fit.point) @ directions.T
    curvatures, axes = np.linalg.eigh((information + information.T) / 2)
    if not curvatures[0] > 1e-10 * curvatures[-1]:
        return None
    # A variance that has vanished is set to exactly zero, so that it does not move with the factor's scale.
    point = np.where(boundary & np.isinf(layout.limit), 0.0, fit.point)
    jacobian = slopes(lambda point: quantities(layout.parameters(point, likelihood.scales)), point)
    errors = np.sqrt(((axes.T @ jacobian) ** 2 / curvatures[:, None]).sum(axis=0))
    return np.where(errors > 0, errors, np.nan)
