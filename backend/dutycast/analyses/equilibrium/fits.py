"""An equation's linear and Markov forms, fitted and put into records."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from dutycast.analyses.equilibrium.result import (
    CorrectionModel,
    CorrectionRegime,
    EquationName,
    Estimate,
    LinearEquation,
)
from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium.equations import ERROR, Equation, lag_weights
from dutycast.engine.equilibrium.models import (
    as_sample,
    coefficients_of,
    half_life,
    largest_root,
    stationarity_radius,
    switching_spec,
)
from dutycast.engine.equilibrium.unit_root import impose_unit_root, uncertainty
from dutycast.engine.fit import Fit
from dutycast.engine.inference.standard_errors import standard_errors
from dutycast.engine.spec import Family, Spec
from dutycast.engine.switching.estimation import estimate, reorder
from dutycast.engine.switching.likelihood import evaluate
from dutycast.engine.switching.problem import pose
from dutycast.engine.switching.search import Effort, search
from dutycast.engine.switching.starts import informed_starts
from dutycast.errors import EstimationError

_PERIODS_PER_PARAMETER = 4
_ONE_CLIMB = Effort(informed=False, most_starts=0)


def estimate_of(value: float, error: float) -> Estimate:
    return Estimate(value=value, standard_error=error if math.isfinite(error) else None)


def linear_equation(model: EquationName, equation: Equation, rng: np.random.Generator) -> LinearEquation:
    fit = estimate(Spec(Family.VAR, lags=0), as_sample(equation), rng)
    coefficients, errors = coefficients_of(fit), standard_errors(fit).coefficients.exogenous
    return LinearEquation(
        model=model,
        loglik=fit.loglik,
        aic=fit.aic,
        adjustment=estimate_of(coefficients[0, ERROR], errors[0, 0, 0]),
        half_life=half_life(lag_weights(coefficients)[0]) if model == "autoregression" else None,
    )


def _substantial(fit: Fit) -> bool:
    """On real data the highest peak often gives a regime a dozen scattered periods, which it has memorised."""
    fewest = min(_PERIODS_PER_PARAMETER * (coefficients_of(fit).shape[1] + 1), fit.nobs / 4)
    return bool(fit.smoothed.sum(axis=0).min() >= fewest)


def _corrects_at_times(model: EquationName, fit: Fit) -> bool:
    coefficients = coefficients_of(fit)
    if model == "autoregression":
        return _substantial(fit) and largest_root(lag_weights(coefficients)[0]) < 1
    return _substantial(fit) and bool(coefficients[0, ERROR] < 0)


def _best_substantial(free: Fit, guesses: Iterable[Floats], rng: np.random.Generator) -> Fit:
    """Among the fit and the peaks above these guesses. The highest of all, if none is substantial."""
    problem, fits = pose(free.spec, free.sample), [free]
    for guess in guesses:
        if summit := search(problem, _ONE_CLIMB, rng, guess[None]):
            fit = evaluate(free.spec, free.sample, problem.parameters(summit.point))
            fits.append(replace(fit, search=replace(summit.report, peaks=free.search.peaks)))
    return max(fits, key=lambda fit: (_substantial(fit), fit.loglik))


def markov_fits(
    model: EquationName, equation: Equation, moving: bool, rng: np.random.Generator
) -> dict[bool, Fit]:
    """By whether the unit root is imposed, and without a form that the data cannot support."""
    spec, sample = switching_spec(moving), as_sample(equation)
    try:
        free = estimate(spec, sample, rng)
    except EstimationError:
        return {}
    if not _substantial(free):
        peaks = () if free.search.peaks is None else free.search.peaks
        free = _best_substantial(free, [*peaks, *informed_starts(pose(spec, sample))], rng)
    restricted = impose_unit_root(free, partial(_corrects_at_times, model))
    if restricted is not None and restricted.loglik > free.loglik:
        # The free model nests this one, so its search missed a peak.
        free = _best_substantial(free, [restricted.smoothed.T], rng)
    parameters = reorder(spec, free.parameters, np.argsort(coefficients_of(free)[:, ERROR]))
    fits = {False: replace(evaluate(spec, sample, parameters), search=free.search)}
    return fits if restricted is None else fits | {True: restricted}


def model_record(model: EquationName, fit: Fit, unit_root: bool) -> CorrectionModel:
    parameters, coefficients, errors = fit.parameters, coefficients_of(fit), uncertainty(fit, unit_root)
    weights = lag_weights(coefficients) if model == "autoregression" else None
    logits, regimes = parameters.transition_logits, []
    for regime in range(2):
        intercept, adjustment, *rest = map(estimate_of, coefficients[regime], errors.coefficients[regime])
        stay_logit = None
        if logits is not None and errors.logits is not None:
            stay_logit = list(map(estimate_of, -logits[regime, 1 - regime], errors.logits[regime]))
        deviation = math.sqrt(parameters.covariance[regime, 0, 0])
        regimes.append(
            CorrectionRegime(
                intercept=intercept,
                adjustment=adjustment,
                lagged_changes=rest,
                standard_deviation=estimate_of(deviation, errors.deviations[regime]),
                stay=estimate_of(parameters.transition[regime, regime], errors.stay[regime]),
                stay_logit=stay_logit,
                share=fit.smoothed[:, regime].mean(),
                half_life=None if weights is None else half_life(weights[regime]),
            )
        )
    radius = None
    if weights is not None and logits is None:
        radius = stationarity_radius(weights, parameters.transition)
    return CorrectionModel(
        model=model,
        unit_root=unit_root,
        loglik=fit.loglik,
        aic=fit.aic,
        converged=fit.search.converged and not fit.search.regularised,
        regimes=regimes,
        stationarity_radius=radius,
        filtered=fit.filtered[:, 1].tolist(),
        smoothed=fit.smoothed[:, 1].tolist(),
    )
