"""How well simulated draws describe an outcome. Draws lie along the last axis."""

import numpy as np

from dutycast.engine.arrays import Floats


def crps(draws: Floats, outcome: Floats) -> Floats:
    """The continuous ranked probability score in the outcome's units, without bias from the number of draws.

    It is twice the mean quantile loss of the ordered draws, whose terms cannot cancel however wild a draw is.
    """
    errors = np.sort(draws, axis=-1) - outcome[..., None]
    levels = np.linspace(0, 1, draws.shape[-1])
    return np.asarray(2 * (errors * ((errors > 0) - levels)).mean(axis=-1))


def pit(draws: Floats, outcome: Floats) -> Floats:
    """The probability integral transform: the share of draws below the outcome, with ties split."""
    return np.asarray((1 + np.sign(outcome[..., None] - draws).mean(axis=-1)) / 2)


def coverage(transforms: Floats, level: float) -> float:
    """The share of outcomes inside the central range that should hold `level` of them."""
    return float((np.abs(transforms - 0.5) <= level / 2 + 1e-12).mean())
