"""The exact score, by Fisher's identity: the complete-data score, averaged over the smoothed states."""

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.design import Design
from dutycast.engine.fit import Parameters
from dutycast.engine.histories import ergodic, state_histories
from dutycast.engine.likelihood import infer, state_residuals
from dutycast.engine.packing import Gradient
from dutycast.engine.probabilities import Probabilities
from dutycast.engine.spec import Sample, Spec


def score(spec: Spec, sample: Sample, design: Design, parameters: Parameters) -> Gradient:
    residuals = state_residuals(spec, design, parameters)
    states, histories = infer(spec, sample, parameters, residuals), state_histories(spec)
    precision = np.linalg.inv(parameters.covariance)
    pulls = residuals @ precision[histories[:, 0]]
    weighted = pulls * states.smoothed.T[:, :, None]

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
    return Gradient(coefficients, covariance, _transition_score(parameters.transition, states, histories))


def _transition_score(transition: Floats, states: Probabilities, histories: Ints) -> Floats:
    regimes, first, moves = len(transition), states.smoothed[0], states.moves
    if histories.shape[1] > 1:
        moves = np.zeros_like(transition)
        np.add.at(moves, (histories[:, 1], histories[:, 0]), states.smoothed[1:].sum(axis=0))
        np.add.at(moves, (histories[:, 1:], histories[:, :-1]), first[:, None])
    # The oldest regime is drawn from the ergodic shares, which move by `shares @ dP @ fundamental`.
    shares, tiny = ergodic(transition), np.finfo(float).tiny
    oldest = np.bincount(histories[:, -1], first, regimes) / np.maximum(shares, tiny)
    fundamental = np.linalg.pinv(np.eye(regimes) - transition + shares)
    gradient: Floats = moves / np.maximum(transition, tiny) + np.outer(shares, fundamental @ oldest)
    return gradient
