"""A model evaluated at given parameters."""

import math

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.design import Design, build_design, free_parameters, modelled
from dutycast.engine.fit import Fit, Parameters, SearchReport
from dutycast.engine.histories import state_chain, state_histories, state_intercepts
from dutycast.engine.probabilities import Probabilities, infer_states
from dutycast.engine.spec import Sample, Spec


def state_residuals(spec: Spec, design: Design, parameters: Parameters) -> Floats:
    """`[state, period, equation]`."""
    coefficients = parameters.coefficients
    residuals = design.explained - design.regressors @ design.layout.join(coefficients).transpose(0, 2, 1)
    if not spec.switching_mean:
        return residuals
    current = state_histories(spec)[:, 0]
    correction = coefficients.intercept[current] - state_intercepts(
        spec, coefficients.intercept, coefficients.lags
    )
    return residuals[current] + correction[:, None]


def infer(spec: Spec, parameters: Parameters, residuals: Floats) -> Probabilities:
    """Filters the states' residuals, from the chain's long-run distribution."""
    states, _, equations = residuals.shape
    factors = np.linalg.cholesky(parameters.covariance).repeat(states // spec.regime_count, axis=0)
    whitened = residuals @ np.linalg.inv(factors).transpose(0, 2, 1)
    scale = np.log(factors.diagonal(axis1=1, axis2=2)).sum(axis=1) + equations * math.log(2 * math.pi) / 2
    log_densities = -0.5 * np.einsum("sti,sti->ts", whitened, whitened) - scale
    if states == 1:
        certain, moves = np.ones_like(log_densities), np.array([[len(log_densities) - 1.0]])
        return Probabilities(float(log_densities.sum()), certain, certain, certain, moves)
    return infer_states(log_densities, *state_chain(spec, parameters.transition))


def evaluate(spec: Spec, sample: Sample, parameters: Parameters) -> Fit:
    """The fit that these parameters give, with the regimes in the order given."""
    sample = modelled(spec, sample)
    return assemble_fit(
        spec, sample, build_design(spec, sample, parameters.relations), parameters, SearchReport()
    )


def assemble_fit(
    spec: Spec, sample: Sample, design: Design, parameters: Parameters, search: SearchReport
) -> Fit:
    residuals = state_residuals(spec, design, parameters)
    states = infer(spec, parameters, residuals)
    regimes, periods = spec.regime_count, len(design.explained)
    predicted, filtered, smoothed = states.predicted, states.filtered, states.smoothed
    if spec.remembers_regimes:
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
        free_parameters=free_parameters(spec, design.layout),
        predicted=predicted,
        filtered=filtered,
        smoothed=smoothed,
        residuals=residuals,
        final_state=states.filtered[-1].copy(),
        search=search,
    )
