"""What the model says of each period, at given parameters."""

from dataclasses import dataclass, replace

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.factor.likelihood import Likelihood
from dutycast.engine.factor.model import FactorParameters, FactorSpec
from dutycast.engine.factor.points import Layout
from dutycast.engine.inference.residual_tests import mixture_quantiles


@dataclass(frozen=True, eq=False)
class FactorInference:
    """Arrays by `[period, series]` are NaN where the series is missing."""

    densities: Floats  # [period]: the terms of the log likelihood
    filtered: Floats  # [period, regime]
    smoothed: Floats  # [period, regime]
    filtered_factor: Floats
    smoothed_factor: Floats
    # Given the periods before, with one more entry for the period after the sample.
    predicted_factor: Floats
    predicted_variance: Floats
    # [period, series]: equation (A.17), the forecast error's variance weighted by the filtered probabilities.
    conditional_variance: Floats
    # [period, series]: each value's place in its one-step forecast distribution, as a normal quantile.
    residuals: Floats


def infer_factor(spec: FactorSpec, values: Floats, parameters: FactorParameters) -> FactorInference:
    spec = replace(spec, real_roots=False)
    likelihood, size = Likelihood(spec, values), spec.state_size
    smoothed, smoothed_factor = likelihood.smooth(Layout(spec).point(parameters, likelihood.scales))
    chances, states = likelihood.chances, likelihood.states

    # One step on from each period, by [period, regime before, regime after].
    companion, first = np.eye(size, k=-1), np.eye(size)[0]
    companion[0, : spec.factor_lags] = parameters.factor_ar
    weights = chances[:, :, None] * parameters.transition
    means = (states[:, :, size] @ companion.T)[:, :, None] + np.outer(parameters.intercept, first)
    covariances = (companion @ states[:, :, :size] @ companion.T)[:, :, None]
    covariances = covariances + parameters.variance[:, None, None] * np.outer(first, first)
    predicted = (weights * means[..., 0]).sum(axis=(1, 2))
    spread = covariances[..., 0, 0] + (means[..., 0] - predicted[:, None, None]) ** 2

    seen = likelihood.orders >= 0
    equations = likelihood.equations[np.arange(values.shape[1]), np.maximum(likelihood.orders, 0)]
    loadings, news = equations[..., :size], likelihood.values.copy()
    for lag in range(1, spec.own_lags + 1):
        news[lag:] -= equations[lag:, :, size + lag - 1] * likelihood.values[:-lag]
    errors = news[:, None, None] - np.einsum("tija,tsa->tijs", means[:-1], loadings)
    variances = np.einsum("tsa,tijab,tsb->tijs", loadings, covariances[:-1], loadings)
    variances += equations[:, None, None, :, -1]
    conditional = np.einsum("tij,tijs->ts", likelihood.joint.reshape(-1, 2, 2), variances)
    residuals = mixture_quantiles(errors / np.sqrt(variances), weights[:-1, ..., None], (1, 2))

    return FactorInference(
        densities=likelihood.densities - seen @ np.log(likelihood.scales),
        filtered=chances[1:] / chances[1:].sum(axis=1, keepdims=True),
        smoothed=smoothed / smoothed.sum(axis=1, keepdims=True),
        filtered_factor=likelihood.filtered_factor(),
        smoothed_factor=smoothed_factor,
        predicted_factor=predicted,
        predicted_variance=(weights * spread).sum(axis=(1, 2)),
        conditional_variance=np.where(seen, conditional * likelihood.scales**2, np.nan),
        residuals=np.where(seen, residuals, np.nan),
    )
