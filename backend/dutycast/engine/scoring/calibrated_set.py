"""A model confidence set that keeps its level with few, overlapping origins.

If models are equally good, the mean of their differences in loss is distributed like those differences' slowest cosine
waves. So the mean is judged against random rotations of it and the waves, which allow for the error in the variance
and for the models' correlation. With two models this is the t test with an equal-weighted cosine variance.
"""

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.scoring.confidence_set import ROUNDING, eliminate, scaled_gaps

ROTATIONS = 4000
_FEWEST_ORIGINS, _FEWEST_WAVES = 8, 3
# A pair counts as this power of how far apart its losses run, up to this multiple of a close pair's distance.
_WEIGHT_POWER, _FULL_WEIGHT, _CLOSE = 4, 3, 1 / 3


def origins_needed(horizon: int) -> int:
    """The fewest that hold three waves, to the nearest whole one."""
    return max(_FEWEST_ORIGINS, _FEWEST_WAVES * horizon - horizon // 2)


def wave_count(origins: int, horizon: int) -> int:
    """Overlap damps any wave whose half is shorter than the horizon. The cap allows for persistence beyond that."""
    return max(_FEWEST_WAVES, round(min(origins / horizon, 0.4 * origins ** (2 / 3))))


def calibrated_set(
    losses: Floats, horizon: int, rng: np.random.Generator, rotations: int = ROTATIONS
) -> Floats | None:
    """Each model's p-value from `losses[origin, model]`, or None with too few origins to tell.

    The set at level a holds the models whose p-value is at least a.
    """
    origins = len(losses)
    if origins < origins_needed(horizon):
        return None
    waves = wave_count(origins, horizon)
    # The wave of frequency zero is the mean.
    basis = np.cos(np.pi * np.outer(np.arange(origins) + 0.5, np.arange(waves + 1)) / origins)
    gaps, scales = scaled_gaps(losses)
    amplitudes = gaps @ _unit(basis)
    lengths = np.linalg.norm(amplitudes, axis=2)
    differ = lengths > ROUNDING
    if not differ.any():
        return np.ones(len(differ))
    directions = amplitudes / np.maximum(lengths, ROUNDING)[:, :, None]
    log_weights = np.full(differ.shape, -np.inf)
    log_weights[differ] = _log_weights(np.log(lengths[differ]) + np.log(scales[differ]))

    means, turned = directions[:, :, 0], directions @ _unit(rng.standard_normal((waves + 1, rotations)))
    observed = np.where(means > 0, _evidence(means, waves) + log_weights, -np.inf)
    return eliminate(observed, _evidence(turned, waves) + log_weights[:, :, None])


def _unit(columns: Floats) -> Floats:
    return np.asarray(columns / np.linalg.norm(columns, axis=0))


def _evidence(cosines: Floats, waves: int) -> Floats:
    """Minus the log of the t distribution's tail, near enough, where 1 - cosine^2 = waves / (waves + t^2)."""
    return np.asarray(-waves / 2 * np.log(np.maximum(1 - cosines**2, ROUNDING)))


def _log_weights(log_lengths: Floats) -> Floats:
    """Spends the level on pairs that differ much, not on the many near twins. Rotation leaves lengths alone, so the
    level holds. The cap keeps an explosive model from taking it all.
    """
    full = np.quantile(log_lengths, _CLOSE, method="lower") + np.log(_FULL_WEIGHT)
    return np.asarray(_WEIGHT_POWER * np.minimum(log_lengths - full, 0))
