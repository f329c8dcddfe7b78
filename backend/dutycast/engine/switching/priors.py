"""Shrinkage as pseudo-observations, which leaves every M-step in closed form."""

from dataclasses import replace

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.point import Prior, unpack_views
from dutycast.engine.switching.design import smallest_regime
from dutycast.engine.switching.problem import Problem
from dutycast.engine.switching.search import single_regime_point

# The persistence prior's chance of staying: spells of ten periods.
PRIOR_STAYING = 0.9


def _added(problem: Problem, weight: float, moments: Floats) -> Problem:
    prior = problem.prior
    total = prior.moments + moments if prior.moments.size else moments
    return replace(problem, prior=Prior(prior.weight + weight, np.ascontiguousarray(total), prior.moves))


def _lag_moments(problem: Problem) -> Floats:
    """Minnesota's prior: lag k is pulled to zero by (k - 1)^2 observations the size of its series' shocks."""
    layout, size = problem.design.layout, problem.shape.regressors
    variances = (problem.upper[size:, size:] ** 2).sum(axis=0)
    penalties = np.zeros(len(layout.switches))
    penalties[layout.lags] = np.outer(np.arange(problem.spec.lags) ** 2, variances).ravel()
    rows = problem.inverse[:size]
    return rows.T @ (penalties[problem.columns, None] * rows)


def _pooled_moments(problem: Problem) -> Floats:
    """The cross products of one observation of the one-regime model with the same errors and lag prior."""
    size = problem.shape.regressors
    root = np.eye(len(problem.upper))
    if problem.shape.student or problem.prior.moments.size:
        pooled = replace(
            problem,
            shape=problem.shape._replace(regimes=1, states=1, switching=size, drivers=0, tilts=0),
            prior=problem.prior._replace(moves=np.zeros((1, 1))),
        )
        slopes, whiteners, *_ = unpack_views(pooled.shape, single_regime_point(pooled))
        root[size:, :size], root[size:, size:] = slopes[0], np.linalg.inv(whiteners[0])
    return root @ root.T


def shrunk(problem: Problem, pseudo_observations: float) -> Problem:
    """With that many more observations of the pooled model in each regime."""
    return _added(problem, pseudo_observations, pseudo_observations * _pooled_moments(problem))


def bounded(problem: Problem) -> Problem:
    """Shrunk just enough that no regime can be too small."""
    return shrunk(problem, smallest_regime(problem.spec, problem.design.layout))


def with_priors(problem: Problem) -> Problem:
    """Those that the spec asks for."""
    spec, regimes = problem.spec, problem.shape.regimes
    if spec.lag_shrinkage and spec.lags > 1:
        problem = _added(problem, 0.0, spec.lag_shrinkage * _lag_moments(problem))
    if regimes == 1:
        return problem
    if spec.persistence:
        chances = np.where(np.eye(regimes), PRIOR_STAYING, (1 - PRIOR_STAYING) / (regimes - 1))
        problem = replace(problem, prior=problem.prior._replace(moves=spec.persistence * chances))
    return shrunk(problem, spec.shrinkage) if spec.shrinkage else problem
