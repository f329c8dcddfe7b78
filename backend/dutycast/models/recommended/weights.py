"""From the members' past errors to their weights, and to the width of the target's fan."""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats


@dataclass(frozen=True)
class Weighing:
    """The regressions together start with these `odds` in the first year. Their joint weight is raised to a power
    that grows by `fade` with each year after it."""

    odds: float = 0.357
    fade: float = 4.12


WEIGHING = Weighing()
# Each first-year error multiplies a member's odds by the first member's mean error over its own, to this power.
_SHARPNESS = 0.4
# Hindcasts come from fewer periods and older estimates than the forecast, which costs a regression far more than
# the state-space model. This much is taken off the logarithm of its errors.
_ALLOWANCE = 0.5
# The years of errors that count as much as the state-space model's own fan.
_FAN_YEARS = 10


def weights_from(errors: Floats, weighing: Weighing = WEIGHING) -> Floats:
    """`[origin, member, year]` as known at each yearly origin and then today, from `errors[member, origin, year]`.

    A member with no forecast at an origin has no weight there, and one with no record at all has none today.
    """
    members, _, years = errors.shape
    # Later years' errors overlap, and are too few to tell the members apart.
    misses = np.abs(errors[..., 0].T)
    shared = ~np.isnan(misses + misses[:, :1])
    own, first, count = (
        np.vstack([np.zeros(members), np.where(shared, one, 0.0).cumsum(axis=0)])
        for one in (misses, misses[:, :1], 1.0)
    )
    evidence = _SHARPNESS * count * (_ALLOWANCE + np.log((first + 1e-12) / (own + 1e-12)))
    evidence[:, 0] = 0.0
    evidence[:, 1:][~np.vstack([shared, shared.any(axis=0)])[:, 1:]] = -np.inf
    weights = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    weights[:, 1:] *= weighing.odds / max(members - 1, 1)
    others = (weights[:, 1:] / weights.sum(axis=1, keepdims=True))[..., None]
    # A slight lead is soon gone, while a clear one lasts: a sudden handover would bend the path.
    others = others * others.sum(axis=1, keepdims=True) ** (weighing.fade * np.arange(years))
    return np.concatenate([np.maximum(1 - others.sum(axis=1, keepdims=True), 0), others], axis=1)


def fan_scales(blended: Floats, first: Floats) -> Floats:
    """`[year]`: the blend's past errors `[origin, year]` over its first member's, as far as their number can show."""
    count = (~np.isnan(blended)).sum(axis=0) / np.arange(1, blended.shape[1] + 1)
    ratios = (np.nansum(np.abs(blended), axis=0) + 1e-12) / (np.nansum(np.abs(first), axis=0) + 1e-12)
    return np.asarray(ratios ** (count / (count + _FAN_YEARS)))
