"""One replication of Bessec and Bouabdallah's experiment: simulate, re-estimate at each origin, and forecast.

Each predictor knows less than the one before, so the steps between their errors are the paper's four parts.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.fit import Parameters
from dutycast.engine.projection.forecasting import central_path, draw_shocks, propagate, walk
from dutycast.engine.projection.process import Process, build_process
from dutycast.engine.spec import Sample, Spec
from dutycast.engine.switching.design import build_design
from dutycast.engine.switching.estimation import matching_order
from dutycast.engine.switching.histories import state_chain
from dutycast.engine.switching.likelihood import infer, state_residuals
from dutycast.engine.switching.priors import bounded, with_priors
from dutycast.engine.switching.problem import Problem, pose
from dutycast.engine.switching.search import Effort, refine, search
from dutycast.errors import EstimationError

PREDICTORS = ("future_regimes_known", "regime_known", "parameters_known", "switching", "linear")
_LIGHT_EFFORT = Effort(wave=8, starts_per_peak=8.0, most_starts=40, tolerance=1e-6)
# Beyond this a path has exploded, and its squares would overflow.
_LARGEST = 1e100


@dataclass(frozen=True, eq=False)
class Truth:
    """A model with constant transitions. `before` holds its first `spec.order` levels and any regressors.

    The first `burn_in` periods are dropped, which suits only a model with no trend and no regressors.
    """

    spec: Spec
    parameters: Parameters
    before: Sample
    burn_in: int = 0


@dataclass(frozen=True, eq=False)
class Replication:
    """`errors[predictor, origin, horizon]` are the target's, in the order of PREDICTORS.

    With the estimated regimes matched to the true ones, `recognised[origin]` says whether the likeliest regime
    was the true one, and `staying[regime]` is the last estimate of the chance of staying.
    """

    errors: Floats
    recognised: Floats
    staying: Floats
    regularised: bool


@dataclass(frozen=True, eq=False)
class World:
    """Simulated `values[period, series]`. `process` and `states` start `lead` periods before them."""

    sample: Sample
    process: Process
    states: Ints
    lead: int


def simulate_world(truth: Truth, periods: int, rng: np.random.Generator) -> World:
    spec, order = truth.spec, truth.spec.order
    steps = truth.burn_in + periods - order
    long_run = state_chain(spec, truth.parameters.transition[None])[1]
    process = build_process(spec, truth.parameters, truth.before, order, steps, long_run)
    states, paths = walk(process, rng.random((1, steps)), draw_shocks(process, 1, rng)[None])
    values = np.vstack([truth.before.values, paths[0]])[truth.burn_in :]
    return World(replace(truth.before, values=values), process, states[0], truth.burn_in - order)


def informed_forecasts(truth: Truth, world: World, origins: range, horizon: int) -> Floats:
    """`[predictor, origin, horizon]` at the true parameters. An origin is a count of periods seen."""
    spec, values = truth.spec, world.sample.values
    design = build_design(spec, world.sample, truth.parameters.relations)
    residuals = state_residuals(spec, design, truth.parameters)
    filtered = np.ascontiguousarray(infer(spec, world.sample, truth.parameters, residuals).filtered)
    certain = np.eye(filtered.shape[1])
    forecasts = np.empty((3, len(origins), horizon))
    for row, origin in enumerate(origins):
        step = origin + world.lead
        process = replace(
            world.process,
            offsets=world.process.offsets[step : step + horizon],
            history=values[origin - spec.order : origin][::-1].copy(),
            start=certain[world.states[step - 1]],
        )
        no_shocks = np.zeros((1, horizon, process.series))
        forecasts[0, row] = propagate(process, world.states[None, step : step + horizon], no_shocks)[0, :, 0]
        forecasts[1, row] = central_path(process)[:, 0]
        forecasts[2, row] = central_path(replace(process, start=filtered[origin - 1 - spec.order]))[:, 0]
    return forecasts


@dataclass(frozen=True, eq=False)
class _Estimate:
    """`smoothed[regime, period]`."""

    parameters: Parameters
    smoothed: Floats
    regularised: bool


def _reestimate(problem: Problem, last: _Estimate | None, rng: np.random.Generator) -> _Estimate | None:
    """Climbs from the last origin's peak, and searches where there is none. It never sees the true regimes.

    Unlike `estimate`, it shrinks a rare regime as soon as the light search fails: a full one costs 100 times more.
    """
    if last is not None:
        guess = np.column_stack([last.smoothed, last.smoothed[:, -1] @ last.parameters.transition])
        if found := refine(problem, guess):
            return _Estimate(problem.parameters(found[0]), found[1], False)
        if last.regularised and (found := refine(bounded(problem), guess)):
            return _Estimate(problem.parameters(found[0]), found[1], True)
    for regularised in (False, True):
        if summit := search(bounded(problem) if regularised else problem, _LIGHT_EFFORT, rng):
            return _Estimate(problem.parameters(summit.point), summit.peaks[0], regularised)
    return None


def _switching_forecast(problem: Problem, sample: Sample, fitted: _Estimate, horizon: int) -> Floats:
    spec, parameters, start = problem.spec, fitted.parameters, fitted.smoothed[:, -1]
    if spec.memory:
        start = infer(spec, sample, parameters, state_residuals(spec, problem.design, parameters)).filtered[
            -1
        ]
    return central_path(build_process(spec, parameters, sample, len(sample.values), horizon, start))[:, 0]


def _linear_forecast(spec: Spec, problem: Problem, sample: Sample, horizon: int) -> Floats:
    """Least squares on the switching model's own regressors."""
    design, one = problem.design, np.ones((1, 1))
    solution = np.asarray(np.linalg.lstsq(design.regressors, design.explained)[0], dtype=float)
    coefficients = design.layout.split(solution.T[None])
    # The mean does not depend on the covariance.
    parameters = Parameters(problem.relations, coefficients, np.eye(design.layout.equations)[None], one)
    return central_path(build_process(spec, parameters, sample, len(sample.values), horizon, one[0]))[:, 0]


def replicate(
    truth: Truth,
    origins: range,
    horizon: int,
    rng: np.random.Generator,
    check: Callable[[], None] = lambda: None,
) -> Replication | None:
    """None where the sample explodes, or cannot be estimated at some origin."""
    spec, world = truth.spec, simulate_world(truth, origins[-1] + horizon, rng)
    values = world.sample.values
    if not np.abs(values).max() < _LARGEST:
        return None
    linear = replace(spec, family=spec.family.linear, regimes=None, switching=None, switching_mean=False)
    regimes = world.process.regimes[world.states[world.lead + spec.order :]]
    forecasts, recognised = np.empty((len(PREDICTORS), len(origins), horizon)), np.empty(len(origins))
    fitted, regularised = None, False
    try:
        forecasts[:3] = informed_forecasts(truth, world, origins, horizon)
        for row, origin in enumerate(origins):
            check()
            sample = replace(world.sample, values=values[:origin])
            problem = with_priors(pose(spec, sample))
            fitted = _reestimate(problem, fitted, rng)
            if fitted is None:
                return None
            forecasts[3, row] = _switching_forecast(problem, sample, fitted, horizon)
            forecasts[4, row] = _linear_forecast(linear, problem, sample, horizon)
            seen = regimes[: origin - spec.order]
            order = matching_order(np.equal.outer(range(spec.regime_count), seen), fitted.smoothed)
            recognised[row] = fitted.smoothed[order, -1].argmax() == seen[-1]
            regularised |= fitted.regularised
    except (EstimationError, np.linalg.LinAlgError):
        return None
    assert fitted is not None, "there are no origins"
    errors = values[np.add.outer(origins, np.arange(horizon)), 0] - forecasts
    if not np.abs(errors).max() < _LARGEST:
        return None
    return Replication(errors, recognised, fitted.parameters.transition.diagonal()[order], regularised)


def error_parts(errors: Floats) -> Floats:
    """`[part, ...]`: shocks, future regimes, the filter and estimation. They sum to the switching model's error."""
    return np.diff(errors[:4], axis=0, prepend=0.0)
