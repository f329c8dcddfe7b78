"""Starting guesses for EM. Each is `[regime, period]`: a guess at the regime probabilities."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from dutycast.engine.arrays import Floats
from dutycast.engine.switching.problem import Problem

# A little doubt in each guess keeps every regime estimable in the first M-step.
_DOUBT = 0.02


def _from_labels(labels: np.ndarray, regimes: int) -> Floats:
    certain = labels[:, None, :] == np.arange(regimes)[:, None]
    return np.where(certain, 1 - _DOUBT, _DOUBT / (regimes - 1))


def _from_scores(scores: Floats, shares: Floats, regimes: int) -> Floats:
    """Gives each row's highest `share` of scores to the last regime, and splits the rest evenly."""
    periods = scores.shape[1]
    places = periods * (1 - shares[:, None]) * np.arange(1, regimes) / (regimes - 1)
    cuts = np.sort(scores, axis=1)[
        np.arange(len(scores))[:, None], np.minimum(places.astype(int), periods - 1)
    ]
    return _from_labels((scores[:, None, :] >= cuts[:, :, None]).sum(axis=1), regimes)


def informed_starts(problem: Problem) -> Floats:
    """Regimes by the size and sign of the pooled residuals, by the target's growth, and by date."""
    residuals = problem.pooled_residuals
    size, target = (residuals**2).sum(axis=0), problem.design.explained[:, 0]
    time = np.arange(len(size), dtype=float)
    scores = [uniform_filter1d(np.sqrt(size), width) for width in (1, 3, 9, 25)]
    scores += [-residuals[0], -uniform_filter1d(residuals[0], 5), -uniform_filter1d(target, 5), time]
    shares = np.array([0.15, 0.25, 0.4, 0.3, 0.3, 0.25, 0.4, 0.5])
    return _from_scores(np.array(scores), shares, problem.shape.regimes)


def random_starts(problem: Problem, count: int, rng: np.random.Generator) -> Floats:
    """Regimes by a random combination of the residuals: its sign, its product with a regressor, its closeness
    to a random regression, or its size. Some are noise, and some are smoothed into longer spells.
    """
    shape = problem.shape
    scores = rng.standard_normal((count, shape.equations)) @ problem.pooled_residuals
    fitted = rng.standard_normal((count, shape.regressors)) @ problem.regressors
    scores[1::6] *= fitted[1::6]
    scores[2::6] = -np.abs(scores[2::6] - fitted[2::6] / 2)
    scores[3::6] = rng.standard_normal(scores[3::6].shape)
    scores[4::6] += fitted[4::6] * rng.uniform(0.0, 0.5, (len(scores[4::6]), 1))
    scores[5::12] = np.abs(scores[5::12])
    scores[11::12] *= fitted[11::12]
    for offset, width in ((2, 3), (6, 11)):
        if offset < count:
            scores[offset::7] = uniform_filter1d(scores[offset::7], width)
    return _from_scores(scores, 0.03 + 0.47 * rng.random(count) ** 3, shape.regimes)


def nearby_starts(optima: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Copies of `optima[optimum, regime, period]` with some periods given to another regime.

    Neighbouring peaks differ in which few periods the smaller regime has learnt to fit, so some copies lose many
    of that regime's periods, and others have a stretch or a scatter of periods reassigned.
    """
    _, regimes, periods = optima.shape
    parents = optima[np.arange(count) % len(optima)]
    sizes = parents.sum(axis=2)
    uniforms, time = rng.random((count, periods)), np.arange(periods)
    changed = uniforms < rng.uniform(0.0, 1.0, (count, 1)) ** 3 * 0.3
    receiver = rng.integers(regimes, size=count)
    receiver[0::3] = sizes.argmax(axis=1)[0::3]
    changed[0::3] = uniforms[0::3] < rng.uniform(0.1, 0.7, (len(changed[0::3]), 1))
    middle, reach = rng.uniform(0, periods, (count, 1)), periods * rng.uniform(0.05, 0.5, (count, 1)) ** 2
    changed[1::3] = (np.abs(time - middle) < reach)[1::3]
    given = _from_labels(receiver[:, None], regimes)
    return np.where(changed[:, None, :], given, parents)
