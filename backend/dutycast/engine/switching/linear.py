"""The one-regime model that a switching model is compared with."""

from dataclasses import replace

import numpy as np

from dutycast.engine.fit import Fit
from dutycast.engine.switching.estimation import estimate


def linear_counterpart(fit: Fit) -> Fit:
    """With the same sample, lags and kind of errors."""
    spec = replace(fit.spec, family=fit.spec.family.linear, regimes=None, switching=None)
    return estimate(spec, fit.sample, np.random.default_rng(0))
