"""From the members' past errors to their weights, and to the width of the target's fan."""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats


@dataclass(frozen=True)
class Weighing:
    """The regressions together start with `priors[year ahead]`. A member's weight is then multiplied by its error over
    the first member's, to the power of minus `sharpness` for each independent year of errors.
    """

    priors: tuple[float, ...] = (0.35, 0.25, 0.15, 0.15)
    sharpness: float = 0.5


WEIGHING = Weighing()
# The years of errors that count as much as the state-space model's own fan.
_FAN_YEARS = 10


def weights_from(errors: Floats, weighing: Weighing = WEIGHING) -> Floats:
    """`[origin, member, year]` as known at each yearly origin and then today, from `errors[member, origin, year]`.

    A member with no forecast at an origin has no weight there, and one with no record at all has none today.
    """
    members, origins, years = errors.shape
    ahead, shared = np.arange(1, years + 1), ~np.isnan(errors + errors[0])
    known = np.arange(origins)[:, None] + ahead <= np.arange(origins + 1)[:, None, None]
    own, first, count = (
        np.einsum("toy,moy->tmy", known, np.where(shared, one, 0.0))
        for one in (np.abs(errors), np.abs(errors[0]), 1.0)
    )
    # Errors k years ahead overlap, so each is worth 1 / k.
    evidence = -weighing.sharpness * count / ahead * np.log((own + 1e-12) / (first + 1e-12))
    priors = np.array(weighing.priors)
    weights = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    weights[:, 0] *= 1 - priors
    weights[:, 1:] *= priors / max(members - 1, 1)
    present = shared[..., 0].T
    weights[:, 1:] *= np.vstack([present, present.any(axis=0)])[:, 1:, None]
    weights[:, 0] += 1e-300
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def fan_scales(blended: Floats, first: Floats) -> Floats:
    """`[year]`: the blend's past errors `[origin, year]` over its first member's, as far as their number can show."""
    count = (~np.isnan(blended)).sum(axis=0) / np.arange(1, blended.shape[1] + 1)
    ratios = (np.nansum(np.abs(blended), axis=0) + 1e-12) / (np.nansum(np.abs(first), axis=0) + 1e-12)
    return np.asarray(ratios ** (count / (count + _FAN_YEARS)))
