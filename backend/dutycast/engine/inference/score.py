"""The exact score, by Fisher's identity: the complete-data score, averaged over the smoothed states."""

import numpy as np
from scipy.special import digamma

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.fit import Parameters
from dutycast.engine.inference.packing import Gradient
from dutycast.engine.kernels.moving_chain import LARGEST_LOGIT
from dutycast.engine.spec import Sample, Spec
from dutycast.engine.switching.design import Design
from dutycast.engine.switching.histories import ergodic, state_histories
from dutycast.engine.switching.likelihood import infer, state_residuals
from dutycast.engine.switching.probabilities import Probabilities
from dutycast.engine.switching.transitions import logit_transitions, sample_drivers


def score(spec: Spec, sample: Sample, design: Design, parameters: Parameters) -> Gradient:
    residuals = state_residuals(spec, design, parameters)
    states, histories = infer(spec, sample, parameters, residuals), state_histories(spec)
    precision = np.linalg.inv(parameters.covariance)
    pulls = residuals @ precision[histories[:, 0]]
    weighted = pulls * states.smoothed.T[:, :, None]
    tails = 0.0
    if (degrees := parameters.degrees_of_freedom) is not None:
        weights, slopes = _student_terms(degrees, (pulls * residuals).sum(axis=2), residuals.shape[2])
        weighted, tails = weighted * weights[:, :, None], float((states.smoothed.T * slopes).sum())

    def by_regime(by_state: Floats) -> Floats:
        total: Floats = by_state.reshape(spec.regime_count, -1, *by_state.shape[1:]).sum(axis=1)
        return total

    coefficients = by_regime(weighted).mT @ design.regressors
    if spec.switching_mean and spec.lags:
        # The lags act on deviations from earlier regimes' means.
        layout, current, totals = design.layout, histories[:, 0], weighted.sum(axis=1)
        earlier = histories[:, 1:] if spec.memory else histories.repeat(spec.lags, axis=1)
        means = parameters.coefficients.intercept[earlier].reshape(len(histories), 1, -1)
        coefficients[:, :, layout.lags] -= by_regime(totals[:, :, None] * means)
        carried = np.einsum("si,slij->slj", totals, parameters.coefficients.lags[current])
        np.subtract.at(coefficients[:, :, layout.intercept.start], earlier, carried)
    counts = by_regime(states.smoothed.sum(axis=0))
    covariance = (by_regime(weighted.mT @ pulls) - counts[:, None, None] * precision) / 2
    logits, drivers = parameters.transition_logits, sample_drivers(spec, sample, parameters)
    if logits is None or drivers is None:
        chain = _transition_score(parameters.transition, states, histories)
    else:
        chain = _logit_score(logits, drivers, states, histories)
    return Gradient(coefficients, covariance, chain, tails)


def _student_terms(degrees: float, distances: Floats, equations: int) -> tuple[Floats, Floats]:
    """Each error's weight, and its log density's slope in the degrees of freedom at a fixed covariance."""
    weights, relative = (degrees + equations) / (degrees - 2 + distances), distances / (degrees - 2)
    constant = digamma((degrees + equations) / 2) - digamma(degrees / 2) - equations / (degrees - 2)
    return weights, (constant - np.log1p(relative) + weights * relative) / 2


def _logit_score(logits: Floats, drivers: Floats, states: Probabilities, histories: Ints) -> Floats:
    """The rows of `drivers` begin at the oldest regime, whose row gives only the ergodic start."""
    transitions = logit_transitions(logits, drivers)
    memory, smoothed, moves = histories.shape[1] - 1, states.smoothed, np.zeros_like(transitions)
    if memory:
        regimes = transitions.shape[1]
        moves[memory:] = smoothed.reshape(len(smoothed), regimes, regimes, -1).sum(axis=3).mT
        for lag in range(1, memory):
            np.add.at(moves[memory - lag], (histories[:, lag + 1], histories[:, lag]), smoothed[0])
    else:
        revisions = smoothed[1:] / np.maximum(states.predicted[1:], np.finfo(float).tiny)
        moves[1:] = states.filtered[:-1, :, None] * transitions[1:] * revisions[:, None]
    moves[0] = transitions[0] * _start_score(transitions[0], smoothed[0], histories)
    surprises = moves - transitions * moves.sum(axis=2, keepdims=True)
    surprises *= np.abs(np.einsum("ijd,td->tij", logits, drivers)) < LARGEST_LOGIT
    return np.asarray(np.einsum("tij,td->ijd", surprises, drivers))


def _transition_score(transition: Floats, states: Probabilities, histories: Ints) -> Floats:
    first, moves = states.smoothed[0], states.moves
    if histories.shape[1] > 1:
        moves = np.zeros_like(transition)
        np.add.at(moves, (histories[:, 1], histories[:, 0]), states.smoothed[1:].sum(axis=0))
        np.add.at(moves, (histories[:, 1:], histories[:, :-1]), first[:, None])
    gradient: Floats = moves / np.maximum(transition, np.finfo(float).tiny)
    return gradient + _start_score(transition, first, histories)


def _start_score(transition: Floats, first: Floats, histories: Ints) -> Floats:
    """The oldest regime is drawn from the ergodic shares, which move by `shares @ dP @ fundamental`."""
    regimes, shares, tiny = len(transition), ergodic(transition), np.finfo(float).tiny
    oldest = np.bincount(histories[:, -1], first, regimes) / np.maximum(shares, tiny)
    fundamental = np.linalg.pinv(np.eye(regimes) - transition + shares)
    return np.outer(shares, fundamental @ oldest)
