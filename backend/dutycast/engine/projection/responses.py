"""Generalised impulse responses of the levels to a shock of one standard deviation."""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit, Parameters
from dutycast.engine.kernels.paths import fill_expected_path
from dutycast.engine.projection.process import level_lags
from dutycast.engine.spec import Spec

# With fewer, the 2.5% and 97.5% points say nothing.
_FEWEST_REPLICATIONS = 10


@dataclass(frozen=True, eq=False)
class Responses:
    """`[kind, regime, shock, response, horizon]`, with 95% bands from that many usable `replications`.

    Kind 0 holds the regime (Pesaran and Shin). Kind 1 starts in it and lets it change (Koop, Pesaran and Potter).
    """

    estimate: Floats
    lower: Floats
    upper: Floats
    replications: int


def point_responses(spec: Spec, parameters: Parameters, horizon: int) -> Floats:
    """Exact for both kinds: shocks do not move the chain, so a response follows the recursion for the mean.

    Transition probabilities that vary are held at their average.
    """
    lags = level_lags(spec, parameters)
    regimes, order, series, _ = lags.shape
    responses = np.empty((2, regimes, series, horizon + 1, series))
    covariance = parameters.covariance
    responses[:, :, :, 0] = covariance / np.sqrt(covariance.diagonal(axis1=1, axis2=2))[:, :, None]
    offsets, history, certain = (
        np.zeros((horizon, regimes, series)),
        np.zeros((order, series)),
        np.eye(regimes),
    )
    for kind, transition in enumerate([certain, parameters.transition.copy()]):
        for regime in range(regimes):
            for path in responses[kind, regime]:
                history[:1] = path[0]
                fill_expected_path(lags, offsets, transition[None], certain[regime], history, path[1:])
    return responses.swapaxes(3, 4)


def responses_with_bands(fit: Fit, horizon: int, estimates: list[Parameters]) -> Responses:
    estimate = point_responses(fit.spec, fit.parameters, horizon)
    if len(estimates) < _FEWEST_REPLICATIONS:
        return Responses(estimate, np.full_like(estimate, np.nan), np.full_like(estimate, np.nan), 0)
    draws = [point_responses(fit.spec, parameters, horizon) for parameters in estimates]
    lower, upper = np.quantile(draws, [0.025, 0.975], axis=0)
    return Responses(estimate, lower, upper, len(estimates))
