"""Every fitted family as one switching vector autoregression in levels, ready to be run forward."""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.fit import Fit, Parameters
from dutycast.engine.histories import state_chain, state_histories, state_intercepts
from dutycast.engine.spec import Sample, Spec


@dataclass(frozen=True, eq=False)
class Process:
    """`x[t] = offsets[t, s] + sum_k lags[s, k] @ x[t - 1 - k] + factors[s] @ shock`, in the chain's state s.

    `start` is the distribution of the state at the origin, `history[lag, series]` holds the levels up to the
    origin with the newest first, and `regimes[state]` is each state's current regime.
    """

    lags: Floats
    offsets: Floats
    factors: Floats
    transition: Floats
    start: Floats
    history: Floats
    regimes: Ints

    @property
    def horizon(self) -> int:
        return len(self.offsets)


def level_lags(spec: Spec, parameters: Parameters) -> Floats:
    """`[regime, lag, equation, series]` of the model written in levels."""
    coefficients = parameters.coefficients
    if not spec.family.differenced:
        return np.ascontiguousarray(coefficients.lags)
    regimes, lags, series, _ = coefficients.lags.shape
    levels = np.zeros((regimes, lags + 1, series, series))
    levels[:, 0] = np.eye(series) + coefficients.alpha @ parameters.relations.beta.T
    levels[:, :-1] += coefficients.lags
    levels[:, 1:] -= coefficients.lags
    return levels


def build_process(
    spec: Spec, parameters: Parameters, sample: Sample, first: int, horizon: int, start: Floats
) -> Process:
    """The process for `horizon` periods from period `first` of the sample."""
    coefficients, relations = parameters.coefficients, parameters.relations
    regimes, time = state_histories(spec)[:, 0], np.arange(first, first + horizon)
    slope = coefficients.trend + coefficients.alpha @ relations.trend
    offsets = coefficients.alpha @ relations.constant + time[:, None, None] * slope
    if sample.exogenous is not None:
        rows = sample.exogenous[np.minimum(time, len(sample.exogenous) - 1)]
        offsets += np.einsum("jix,tx->tji", coefficients.exogenous, rows)
    offsets = offsets[:, regimes] + state_intercepts(spec, coefficients.intercept, coefficients.lags)
    return Process(
        lags=level_lags(spec, parameters)[regimes],
        offsets=np.ascontiguousarray(offsets),
        factors=np.linalg.cholesky(parameters.covariance).astype(float)[regimes],
        transition=state_chain(spec, parameters.transition)[0],
        start=np.array(start, dtype=float),
        history=sample.values[first - spec.order : first][::-1].copy(),
        regimes=regimes,
    )


def forecast_process(fit: Fit, horizon: int) -> Process:
    """From the end of the sample and the last filtered probabilities."""
    return build_process(
        fit.spec, fit.parameters, fit.sample, len(fit.sample.values), horizon, fit.final_state
    )
