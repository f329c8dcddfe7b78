"""Bessec and Bouabdallah's two-regime autoregressions, as sources of simulated data."""

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.experiments.error_parts import Truth
from dutycast.engine.fit import Coefficients, Parameters, Relations
from dutycast.engine.spec import Block, Family, Sample, Spec

BURN_IN = 100


def design_truth(
    form: str, levels: list[float], slopes: Floats, covariance: Floats, staying: tuple[float, float]
) -> Truth:
    """`form` is MSI, MSIH, MSM or MSMH. `levels[regime]` are every series' intercept or mean.

    Shapes: `slopes[equation, series]`, `covariance[regime, equation, equation]`.
    """
    series = len(slopes)
    blocks = {Block.INTERCEPT, Block.COVARIANCE} if form.endswith("H") else {Block.INTERCEPT}
    spec = Spec(Family.MS_VAR, lags=1, switching=frozenset(blocks), switching_mean=form.startswith("MSM"))
    nothing = np.zeros((2, series, 0))
    parameters = Parameters(
        relations=Relations(np.zeros((series, 0)), np.zeros(0), np.zeros(0)),
        coefficients=Coefficients(
            intercept=np.outer(levels, np.ones(series)),
            trend=np.zeros((2, series)),
            alpha=nothing,
            lags=np.tile(slopes, (2, 1, 1, 1)),
            exogenous=nothing,
        ),
        covariance=covariance,
        transition=np.array([[staying[0], 1 - staying[0]], [1 - staying[1], staying[1]]]),
    )
    return Truth(spec, parameters, Sample(np.zeros((1, series))), BURN_IN)
