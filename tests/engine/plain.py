"""Short, slow versions of the models, written from their equations, to test the engine against."""

from itertools import product

import numpy as np
from scipy.stats import multivariate_normal

from dutycast.engine.fit import Parameters, Relations
from dutycast.engine.switching.design import layout_of


def random_parameters(spec, series, rng, exogenous=0):
    layout = layout_of(spec, series, exogenous)
    regimes, size, rank = spec.regime_count, layout.equations, spec.relation_count
    matrix = 0.25 * rng.standard_normal((regimes, size, len(layout.switches)))
    matrix[:, :, ~layout.switches] = matrix[0][:, ~layout.switches]
    roots = rng.standard_normal((regimes, size, size + 3))
    return Parameters(
        Relations(
            rng.standard_normal((size, rank)), rng.standard_normal(rank), 0.1 * rng.standard_normal(rank)
        ),
        layout.split(matrix),
        roots @ roots.transpose(0, 2, 1) / size,
        rng.dirichlet(np.full(regimes, 2.0), regimes),
    )


def long_run(transition):
    return np.linalg.matrix_power(transition, 5000)[0]


def expected_level(spec, parameters, levels, t, regimes, exogenous=None):
    """The mean of `levels[t]` given earlier levels, where `regimes` ends with period t's."""
    c, relations, now = parameters.coefficients, parameters.relations, regimes[-1]
    value = c.intercept[now] + c.trend[now] * t
    if spec.family.differenced:
        error = levels[t - 1] @ relations.beta + relations.constant + relations.trend * t
        value = value + levels[t - 1] + c.alpha[now] @ error
    for lag in range(1, spec.lags + 1):
        earlier = levels[t - lag] - levels[t - lag - 1] if spec.family.differenced else levels[t - lag]
        if spec.switching_mean:
            earlier = earlier - c.intercept[regimes[-1 - lag]]
        value = value + c.lags[now, lag - 1] @ earlier
    if exogenous is not None:
        value = value + c.exogenous[now] @ exogenous[min(t, len(exogenous) - 1)]
    return value


def weighted_regime_paths(spec, parameters, levels, exogenous=None, ahead=0):
    """Every path of regimes with its joint density with the data. Paths end `ahead` periods after the data."""
    earlier = spec.lags if spec.switching_mean else 0
    periods = range(spec.order, len(levels))
    shocks = [multivariate_normal(cov=covariance) for covariance in parameters.covariance]
    first, densities = long_run(parameters.transition), {}
    for path in product(range(spec.regime_count), repeat=earlier + len(periods) + ahead):
        weight = first[path[0]] * parameters.transition[path[:-1], path[1:]].prod()
        for step, t in enumerate(periods):
            recent = path[step : step + earlier + 1]
            if (t, recent) not in densities:
                mean = expected_level(spec, parameters, levels, t, recent, exogenous)
                densities[t, recent] = shocks[recent[-1]].pdf(levels[t] - mean)
            weight *= densities[t, recent]
        yield path, weight


def continue_levels(spec, parameters, levels, path, ahead, exogenous=None):
    """The mean of the next levels, given a path of regimes that ends `ahead` periods after the data."""
    levels = list(levels)
    for step in range(ahead):
        known = path[: len(path) - ahead + step + 1]
        levels.append(expected_level(spec, parameters, levels, len(levels), known, exogenous))
    return np.array(levels[-ahead:])
