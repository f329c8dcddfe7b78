"""A model evaluated at given parameters."""

import math

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit, Parameters, SearchReport
from dutycast.engine.spec import Sample, Spec
from dutycast.engine.switching.design import Design, build_design, first_explained, free_parameters, modelled
from dutycast.engine.switching.histories import state_chain, state_histories, state_intercepts
from dutycast.engine.switching.probabilities import Probabilities, infer_states
from dutycast.engine.switching.transitions import transition_path


def state_residuals(spec: Spec, design: Design, parameters: Parameters) -> Floats:
    """`[state, period, equation]`."""
    coefficients = parameters.coefficients
    residuals = design.explained - design.regressors @ design.layout.join(coefficients).mT
    if not spec.switching_mean:
        return residuals
    current = state_histories(spec)[:, 0]
    intercepts = state_intercepts(spec, coefficients.intercept, coefficients.lags)
    return residuals[current] + (coefficients.intercept[current] - intercepts)[:, None]


def log_densities(parameters: Parameters, residuals: Floats) -> Floats:
    """`[period, state]`."""
    states, _, equations = residuals.shape
    factors = parameters.scale_factors.repeat(states // len(parameters.covariance), axis=0)
    whitened = residuals @ np.linalg.inv(factors).mT
    distances: Floats = np.einsum("sti,sti->ts", whitened, whitened)
    scale: Floats = np.log(factors.diagonal(axis1=1, axis2=2)).sum(axis=1)
    degrees = parameters.degrees_of_freedom
    if degrees is None:
        return np.asarray(-(distances + equations * math.log(2 * math.pi)) / 2 - scale)
    power = (degrees + equations) / 2
    constant = math.lgamma(power) - math.lgamma(degrees / 2) - equations * math.log(degrees * math.pi) / 2
    return np.asarray(constant - power * np.log1p(distances / degrees) - scale)


def infer(spec: Spec, sample: Sample, parameters: Parameters, residuals: Floats) -> Probabilities:
    """Filters the states' residuals, from the chain's long-run distribution."""
    densities = log_densities(parameters, residuals)
    if spec.regime_count == 1:
        certain, moves = np.ones_like(densities), np.array([[len(densities) - 1.0]])
        return Probabilities(float(densities.sum()), certain, certain, certain, moves)
    oldest = first_explained(spec, sample) - spec.memory
    transitions = transition_path(spec, sample, parameters, oldest, len(sample.values))
    return infer_states(densities, *state_chain(spec, transitions))


def evaluate(spec: Spec, sample: Sample, parameters: Parameters) -> Fit:
    """The fit that these parameters give, with the regimes in the order given."""
    sample = modelled(spec, sample)
    design = build_design(spec, sample, parameters.relations)
    return assemble_fit(spec, sample, design, parameters, SearchReport())


def assemble_fit(
    spec: Spec, sample: Sample, design: Design, parameters: Parameters, search: SearchReport
) -> Fit:
    residuals = state_residuals(spec, design, parameters)
    states = infer(spec, sample, parameters, residuals)
    regimes, periods = spec.regime_count, len(design.explained)
    predicted, filtered, smoothed = states.predicted, states.filtered, states.smoothed
    if spec.memory:
        weights = smoothed.T.reshape(regimes, -1, periods, 1) + 1e-300
        residuals = (weights * residuals.reshape(*weights.shape[:3], -1)).sum(axis=1) / weights.sum(axis=1)
        predicted, filtered, smoothed = (
            table.reshape(periods, regimes, -1).sum(axis=2) for table in (predicted, filtered, smoothed)
        )
    return Fit(
        spec=spec,
        sample=sample,
        parameters=parameters,
        loglik=states.loglik,
        free_parameters=free_parameters(spec, sample),
        predicted=predicted,
        filtered=filtered,
        smoothed=smoothed,
        residuals=residuals,
        final_state=states.filtered[-1].copy(),
        search=search,
    )
