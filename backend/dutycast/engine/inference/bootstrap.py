"""Models re-estimated on samples that a fitted model generates."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit, Parameters
from dutycast.engine.projection.forecasting import walk
from dutycast.engine.projection.process import build_process
from dutycast.engine.spec import Sample
from dutycast.engine.switching.design import first_explained
from dutycast.engine.switching.estimation import matching_order, reorder
from dutycast.engine.switching.histories import state_chain
from dutycast.engine.switching.priors import bounded, with_priors
from dutycast.engine.switching.problem import pose
from dutycast.engine.switching.search import refine, single_regime_point
from dutycast.engine.threads import parallel_map
from dutycast.errors import EstimationError

_BATCH = 50
# Replications whose regimes are too short to estimate are replaced, up to this many tries for each one wanted.
_TRIES = 3


def _resample(fit: Fit, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Levels `[draw, period, series]` and their regimes as `[draw, regime, period]` indicators.

    Regimes follow the chain. Each takes its shocks from its own residuals, weighted by the smoothed probabilities.
    """
    spec, parameters, first = fit.spec, fit.parameters, first_explained(fit.spec, fit.sample)
    long_run = state_chain(spec, parameters.transition[None])[1]
    process = build_process(spec, parameters, fit.sample, first, fit.nobs, long_run)
    shocks = np.empty((spec.regime_count, count, *fit.residuals.shape[1:]))
    for regime, factor in enumerate(parameters.scale_factors):
        residuals, weights = fit.residuals[regime], fit.smoothed[:, regime] + 1e-12
        weights = weights / weights.sum()
        whitened = np.linalg.solve(factor, (residuals - weights @ residuals).T).T
        shocks[regime] = whitened[rng.choice(fit.nobs, size=(count, fit.nobs), p=weights)]
    states, paths = walk(process, rng.random((count, fit.nobs)), shocks)
    presample = np.broadcast_to(fit.sample.values[:first], (count, first, process.series))
    indicators = process.regimes[states][:, None, :] == np.arange(spec.regime_count)[:, None]
    return np.concatenate([presample, paths], axis=1), indicators.astype(float)


def _reestimate(fit: Fit, sample: Sample, truth: Floats) -> Parameters | None:
    if not np.abs(sample.values).max() < 1e100:
        return None
    try:
        problem = with_priors(pose(fit.spec, sample))
    except (EstimationError, np.linalg.LinAlgError):
        return None
    if len(truth) == 1:
        return problem.parameters(single_regime_point(problem))
    found = refine(bounded(problem) if fit.search.regularised else problem, 0.98 * truth + 0.02 / len(truth))
    if found is None:
        return None
    point, smoothed = found
    return reorder(fit.spec, problem.parameters(point), matching_order(truth, smoothed))


def bootstrap(
    fit: Fit, replications: int, rng: np.random.Generator, report: Callable[[float], None] | None = None
) -> list[Parameters]:
    """Up to `replications` estimates, relations included, with each regime matched to the one that generated it."""
    estimates: list[Parameters] = []
    tried = 0
    while len(estimates) < replications and tried < _TRIES * replications:
        count = min(_BATCH, replications - len(estimates))
        found = parallel_map(
            lambda draw: _reestimate(fit, replace(fit.sample, values=draw[0]), draw[1]),
            zip(*_resample(fit, count, rng), strict=True),
        )
        estimates += [parameters for parameters in found if parameters is not None]
        tried += count
        if report is not None:
            report(len(estimates) / replications)
    return estimates
