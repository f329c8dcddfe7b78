"""The model confidence set of Hansen, Lunde and Nason (2011), with their range statistic."""

import math

import numpy as np

from dutycast.engine.arrays import Floats

REPLICATIONS = 2000
_FEWEST_ORIGINS, _FEWEST_BLOCKS, _AMPLE_BLOCKS = 8, 2, 4
# Differences smaller than this share of the losses are rounding.
ROUNDING = 1e-12


def block_length(origins: int, horizon: int) -> int:
    """At least the horizon, since errors that many periods apart share outcomes."""
    return max(horizon, math.ceil(origins ** (1 / 3)))


def can_tell(origins: int, horizon: int) -> bool:
    return origins >= max(_FEWEST_ORIGINS, _FEWEST_BLOCKS * block_length(origins, horizon))


def is_rough(origins: int, horizon: int) -> bool:
    """With few blocks the bootstrap understates the variance, and so excludes models too readily."""
    return origins < _AMPLE_BLOCKS * block_length(origins, horizon)


def block_weights(origins: int, block: int, replications: int, rng: np.random.Generator) -> Floats:
    """`[replication, origin]`: each origin's share of a circular block resample."""
    firsts = rng.integers(origins, size=(replications, -(-origins // block), 1))
    drawn = (firsts + np.arange(block)).reshape(replications, -1)[:, :origins] % origins
    cells = drawn + origins * np.arange(replications)[:, None]
    return np.bincount(cells.ravel(), minlength=replications * origins).reshape(replications, -1) / origins


def confidence_set(
    losses: Floats, horizon: int, rng: np.random.Generator, replications: int = REPLICATIONS
) -> Floats | None:
    """Each model's p-value from `losses[origin, model]`, or None with too few origins to tell.

    The set at level a holds the models whose p-value is at least a.
    """
    origins = len(losses)
    if not can_tell(origins, horizon):
        return None
    weights = block_weights(origins, block_length(origins, horizon), replications, rng)
    return eliminate(*_studentised_gaps(losses, weights))


def eliminate(statistics: Floats, resampled: Floats) -> Floats:
    """Drops the worst model in turn, and gives each the p-value at which it goes.

    `statistics[model, other]` is the evidence that the model is the worse of the two, and
    `resampled[model, other, replication]` the evidence against either that chance gives.
    """
    models, _, replications = resampled.shape
    left, order, ranges = list(range(models)), [], []
    while left:
        worst_gaps = statistics[np.ix_(left, left)].max(axis=1)
        ranges.append(worst_gaps.max())
        order.append(left.pop(int(worst_gaps.argmax())))

    # The sets are nested, so going from the last back to the first extends one running maximum.
    chances, largest = np.empty(models), np.full(replications, -np.inf)
    for step in reversed(range(models)):
        largest = np.maximum(largest, resampled[order[step], order[step:]].max(axis=0))
        chances[step] = (largest >= ranges[step]).mean()
    p_values = np.empty(models)
    p_values[order] = np.maximum.accumulate(chances)
    return p_values


def scaled_gaps(losses: Floats) -> tuple[Floats, Floats]:
    """Differences in loss `[model, other, origin]`, as shares of their scales `[model, other]`."""
    sizes = np.abs(losses).max(axis=0)
    # Each pair has its own scale, so that one explosive model neither overflows nor drowns the others.
    scales = np.maximum(np.maximum.outer(sizes, sizes), np.finfo(float).tiny)
    return (losses.T[:, None] - losses.T) / scales[:, :, None], scales


def _studentised_gaps(losses: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The t-ratios `[model, other]` of mean differences, and their sizes `[model, other, replication]` by chance."""
    gaps = scaled_gaps(losses)[0]
    means = gaps.mean(axis=2)
    deviations = np.abs((gaps - means[:, :, None]).reshape(-1, len(losses)) @ weights.T)
    deviations = deviations.reshape(*means.shape, -1)
    errors = np.sqrt(np.einsum("ijb,ijb->ij", deviations, deviations) / len(weights))
    # A gap that never varies is a tie if it is zero, and otherwise decisive.
    errors = np.maximum(errors, ROUNDING)
    means[np.abs(means) < ROUNDING] = 0.0
    deviations /= errors[:, :, None]
    return means / errors, deviations
