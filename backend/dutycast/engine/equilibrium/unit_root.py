"""The switching equation with no correction at all in its second regime, and standard errors that allow for it.

The estimator's EM treats the regimes alike, so this climbs the same likelihood along its exact gradient instead.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.equilibrium.equations import ERROR
from dutycast.engine.fit import Fit, Parameters, SearchReport
from dutycast.engine.inference.information import sampling_factors
from dutycast.engine.inference.packing import HELD, packing_of
from dutycast.engine.inference.score import score
from dutycast.engine.switching.design import Design, build_design, smallest_regime
from dutycast.engine.switching.likelihood import evaluate, infer, state_residuals
from dutycast.engine.switching.problem import pose
from dutycast.engine.switching.starts import informed_starts
from dutycast.engine.switching.transitions import abrupt_moves, logit_transitions, sample_drivers

_PEAKS_TRIED, _EM_STEPS, _CLIMBS = 6, 25, 4
_LARGEST_LOGIT, _LARGEST_LOG_VARIANCE = 15.0, 14.0
_SAME_PEAK = 1e-3
_LEAVING = (np.array([0, 1]), np.array([1, 0]))


@dataclass(frozen=True, eq=False)
class _Surface:
    """A point holds the free coefficients, the log variances and the log odds of leaving, all standardised."""

    free: Fit
    design: Design
    estimated: Bools
    spread: float
    scales: Floats
    drivers: Floats | None
    driver_scales: Floats

    def parameters(self, point: Floats) -> Parameters:
        count = int(self.estimated.sum())
        coefficients = np.zeros(self.estimated.shape)
        coefficients[self.estimated] = point[:count]
        odds, logits = point[count + 2 :].reshape(2, -1) / self.driver_scales, None
        if self.drivers is None:
            first, second = expit(odds[:, 0])
            transition = np.array([[1 - first, first], [second, 1 - second]])
        else:
            logits = np.zeros((2, 2, 2))
            logits[_LEAVING] = odds
            transition = logit_transitions(logits, self.drivers).mean(axis=0)
        return Parameters(
            self.free.parameters.relations,
            self.design.layout.split((coefficients * self.scales)[:, None]),
            self.spread**2 * np.exp(point[count : count + 2]).reshape(2, 1, 1),
            transition,
            transition_logits=logits,
        )

    def infer(self, parameters: Parameters) -> tuple[float, Floats]:
        spec = self.free.spec
        found = infer(spec, self.free.sample, parameters, state_residuals(spec, self.design, parameters))
        return found.loglik, found.smoothed.T

    def descent(self, point: Floats) -> tuple[float, Floats]:
        parameters = self.parameters(point)
        slope = score(self.free.spec, self.free.sample, self.design, parameters)
        chain = slope.chain[_LEAVING]
        if self.drivers is None:
            chain = (chain - slope.chain.diagonal()) * parameters.transition.prod(axis=1)
        gradient = [
            (slope.coefficients[:, 0] * self.scales)[self.estimated],
            (slope.covariance * parameters.covariance).ravel(),
            (chain.reshape(2, -1) / self.driver_scales).ravel(),
        ]
        periods = self.free.nobs
        return -self.infer(parameters)[0] / periods, -np.concatenate(gradient) / periods

    def point_for(self, guess: Floats) -> Floats:
        """Weighted least squares in each regime of `guess[regime, period]`."""
        regressors = self.design.regressors * self.scales / self.spread
        explained, coefficients, variances = self.design.explained[:, 0] / self.spread, [], []
        for weights, kept in zip(guess + 1e-6, self.estimated, strict=True):
            columns, roots = regressors[:, kept], np.sqrt(weights)
            coefficients.append(np.linalg.lstsq(columns * roots[:, None], explained * roots)[0])
            variances.append(weights @ (explained - columns @ coefficients[-1]) ** 2 / weights.sum() + 1e-6)
        moves = guess[:, :-1] @ guess[:, 1:].T + 0.1
        odds = np.zeros((2, len(self.driver_scales)))
        odds[:, 0] = logit(moves[_LEAVING] / moves.sum(axis=1))
        return np.concatenate([*coefficients, np.log(variances), odds.ravel()])

    def is_sound(self, fit: Fit) -> bool:
        counts, variances = fit.smoothed.sum(axis=0), fit.parameters.covariance.ravel() / self.spread**2
        floors = np.where(counts < fit.nobs / 4, 0.05, 1e-6)
        return bool(((counts >= smallest_regime(fit.spec, self.design.layout)) & (variances > floors)).all())


def _surface(free: Fit) -> _Surface:
    design = build_design(free.spec, free.sample, free.parameters.relations)
    regressors, explained = design.regressors, design.explained[:, 0]
    sizes = np.sqrt((regressors**2).mean(axis=0))
    spread = float((explained - regressors / sizes @ np.linalg.lstsq(regressors / sizes, explained)[0]).std())
    estimated = np.ones((2, len(sizes)), dtype=bool)
    estimated[1, ERROR] = False
    drivers = sample_drivers(free.spec, free.sample, free.parameters)
    return _Surface(
        free, design, estimated, spread, spread / sizes, drivers, sizes[: 1 + (drivers is not None)]
    )


def _approach(surface: _Surface, guess: Floats) -> tuple[float, Floats]:
    """A few steps like EM's, which rank the starts cheaply."""
    for _ in range(_EM_STEPS):
        point = surface.point_for(guess)
        height, guess = surface.infer(surface.parameters(point))
    return height, point


def impose_unit_root(free: Fit, plausible: Callable[[Fit], bool]) -> Fit | None:
    """The highest peak that is `plausible`, or failing that the highest.

    Starts from the free model's peaks, either way round. None where every start ends degenerate.
    """
    surface, peaks = _surface(free), free.search.peaks
    guesses = [free.smoothed.T, *(() if peaks is None else peaks[1:_PEAKS_TRIED])]
    guesses += list(informed_starts(pose(free.spec, free.sample)))
    starts = [_approach(surface, one) for guess in guesses for one in (guess, guess[::-1])]
    limits = [np.inf] * int(surface.estimated.sum()) + [_LARGEST_LOG_VARIANCE] * 2
    limits += [_LARGEST_LOGIT] * (2 * len(surface.driver_scales))
    fits: dict[bool, list[Fit]] = {True: [], False: []}
    last = np.inf
    for height, start in sorted(starts, key=lambda pair: -pair[0]):
        if len(fits[True]) == _CLIMBS or last - height < _SAME_PEAK:
            continue
        last, bounds = height, [(-limit, limit) for limit in limits]
        found = minimize(
            surface.descent,
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            tol=1e-12,
            options={"maxiter": 400},
        )
        fit = evaluate(free.spec, free.sample, surface.parameters(found.x))
        if surface.is_sound(fit):
            converged = bool(found.success or np.abs(found.jac).max() < 1e-5)
            report = SearchReport(starts=len(starts), converged=converged)
            fit = replace(fit, free_parameters=fit.free_parameters - 1, search=report)
            fits[plausible(fit)].append(fit)
    return max(fits[True] or fits[False], key=lambda fit: fit.loglik, default=None)


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Standard errors, NaN where there is none. Each array starts with the regime."""

    coefficients: Floats
    deviations: Floats
    stay: Floats
    logits: Floats | None


def uncertainty(fit: Fit, unit_root: bool) -> Uncertainty:
    """From the observed information, taking the long-run relation as known."""
    spec, sample, parameters = fit.spec, fit.sample, fit.parameters
    design = build_design(spec, sample, parameters.relations)
    never_seen = fit.smoothed.sum(axis=0)[:, None] * parameters.transition < 0.01
    held = never_seen | abrupt_moves(spec, sample, parameters)
    packing = packing_of(spec, design.layout, parameters, held, sample_drivers(spec, sample, parameters))
    if unit_root:
        places, dropped = packing.coefficients, packing.coefficients[1, 0, ERROR]
        places = np.where(places == dropped, HELD, places - (places > dropped))
        packing = replace(packing, coefficients=places, covariance=packing.covariance - 1)
    factors = np.full((packing.size, 1), np.nan)
    try:
        curved, flat = sampling_factors(fit, design, packing)
    except np.linalg.LinAlgError:
        pass
    else:
        factors = factors if flat.size or fit.search.regularised else curved
    errors, chain = np.linalg.norm(factors, axis=1), packing.probabilities
    stay = np.linalg.norm(packing.transition @ factors[chain], axis=2).diagonal()
    logits = None
    if packing.logits is not None:
        logits = np.where(packing.logits.any(axis=3), packing.logits @ errors[chain], np.nan)[_LEAVING]
    return Uncertainty(
        np.where(packing.coefficients == HELD, np.nan, errors[packing.coefficients])[:, 0],
        (errors[packing.covariance] / (2 * np.sqrt(parameters.covariance))).ravel(),
        np.where(stay > 0, stay, np.nan),
        logits,
    )
