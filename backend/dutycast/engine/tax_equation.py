"""A tax as a wandering effective rate times a base: its elasticities to its drivers, and how soon each acts.

    log tax[t] = rate[t] + season[t] + sum_i elasticity[i] * sum_k lags[i, k] * log driver_i[t - k] + noise[t]

Elasticities come from each quarter's change on a year before, since changes from one period to the next are mostly
timing and understate them. The lags come from those short changes.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dutycast.engine.adjustment.level_effects import WALK_RATIOS, level_effects
from dutycast.engine.arrays import Floats, Ints

# A driver is part of the base, with an elasticity near 1, or is not, with one near 0.
PRIOR_DEVIATION = 0.35
# The effective rate's drift in a year, and an event's size, are regressors with these prior deviations.
_DRIFT_DEVIATION, _EVENT_DEVIATION = 0.02, 1.0
# Changes on a year before overlap, so it takes about this long to make one independent of the rest.
_YEARS_APART = 0.8
_PASSES = 5
_LAG_DEVIATION = 0.2


@dataclass(frozen=True, eq=False)
class Equation:
    """`draws[draw, driver]` are from the elasticities' posterior. `lags[driver, lag]` add up to one for each driver.

    `informed` is the share of each prior variance that the data removed, and `together` the covariance of the
    drivers' annual changes.
    """

    elasticities: Floats
    draws: Floats
    lags: Floats
    informed: Floats
    together: Floats

    def lagged(self, moves: Floats) -> Floats:
        """`[period, driver]`: what the tax feels of these moves in the log drivers. None came before them."""
        return _lagged(np.pad(moves, ((self.lags.shape[1] - 1, 0), (0, 0))), self.lags)

    def followed(self, moves: Floats, stated: Ints) -> Floats:
        """With the other drivers moving as they usually do in a year when the `stated` ones move."""
        return np.asarray(
            moves[:, stated] @ np.linalg.pinv(self.together[np.ix_(stated, stated)]) @ self.together[stated]
        )


def _lagged(drivers: Floats, lags: Floats) -> Floats:
    return np.asarray(
        np.einsum("tdk,dk->td", sliding_window_view(drivers, lags.shape[1], axis=0), lags[:, ::-1])
    )


def estimate_equation(
    tax: Floats,
    drivers: Floats,
    events: Floats,
    per_year: int,
    base_chances: Floats,
    fixed: Floats,
    draws: int,
    rng: np.random.Generator,
) -> Equation:
    """`tax[period]` is in its own units, `drivers[period, driver]` in logs, and `events[period, event]` are shapes.

    `base_chances` are the prior chances that each driver is part of the base. `fixed` elasticities are NaN where free.
    """
    lags = _lags(tax, drivers, events, per_year)
    felt = _lagged(np.pad(drivers, ((lags.shape[1] - 1, 0), (0, 0)), mode="edge"), lags)
    quarters = sliding_window_view(np.column_stack([tax, felt, events]), max(per_year // 4, 1), axis=0).mean(
        axis=2
    )
    quarters[:, 0] = np.log(np.where(quarters[:, 0] > 0, quarters[:, 0], np.nan))
    changes = quarters[per_year:] - quarters[:-per_year]
    changes, count, free = changes[~np.isnan(changes[:, 0])], len(fixed), np.isnan(fixed)
    moves = changes[:, 1 : 1 + count]
    design = np.column_stack([moves[:, free], changes[:, 1 + count :], np.ones(len(changes))])
    deviations = np.repeat(
        [PRIOR_DEVIATION, _EVENT_DEVIATION, _DRIFT_DEVIATION], [free.sum(), events.shape[1], 1]
    )
    overlap = _YEARS_APART * per_year if per_year > 1 else 1.0
    means, chances, covariance = _posterior(
        changes[:, 0] - moves[:, ~free] @ fixed[~free], design, deviations, base_chances[free], overlap
    )
    elasticities, sample, informed = fixed.copy(), np.tile(fixed, (draws, 1)), np.ones(count)
    own = slice(int(free.sum()))
    elasticities[free], informed[free] = (
        chances @ means[:, own],
        1 - covariance.diagonal()[own] / PRIOR_DEVIATION**2,
    )
    shocks = rng.standard_normal((draws, len(covariance))) @ np.linalg.cholesky(covariance).T
    sample[:, free] = (means[rng.choice(len(means), draws, p=chances)] + shocks)[:, own]
    centred = moves - moves.mean(axis=0) if len(moves) else moves
    return Equation(elasticities, sample, lags, informed, centred.T @ centred + 1e-12 * np.eye(count))


def _posterior(
    outcomes: Floats, design: Floats, deviations: Floats, base_chances: Floats, overlap: float
) -> tuple[Floats, Floats, Floats]:
    """A mixture of normals, one for each choice of which drivers are in the base: its means, chances and covariance."""
    bases = np.array(list(product((0.0, 1.0), repeat=len(base_chances))))
    with np.errstate(divide="ignore"):
        log_priors = np.log(np.where(bases, base_chances, 1 - base_chances)).sum(axis=1)
    centres = np.pad(bases, ((0, 0), (0, design.shape[1] - bases.shape[1])))
    estimate, covariance = np.exp(log_priors) @ centres, np.diag(deviations**2)
    for _ in range(_PASSES):
        # The estimates' own error counts too, or a few years would seem to fit perfectly.
        squares = (outcomes - design @ estimate) ** 2 + np.einsum("ti,ij,tj->t", design, covariance, design)
        variance = (squares.sum() + overlap * _DRIFT_DEVIATION**2) / (len(outcomes) + overlap)
        weighted = design.T / (variance * overlap)
        covariance = np.linalg.inv(weighted @ design + np.diag(deviations**-2))
        pulls = centres / deviations**2 + weighted @ outcomes
        means = pulls @ covariance
        logs = log_priors + ((pulls * means).sum(axis=1) - (centres**2 / deviations**2).sum(axis=1)) / 2
        chances = np.exp(logs - logs.max())
        chances /= chances.sum()
        estimate = chances @ means
    return means, chances, covariance


def _lags(tax: Floats, drivers: Floats, events: Floats, per_year: int) -> Floats:
    """Up to a quarter. Where the short changes say little, each lag has half the weight of the one before."""
    most, count = per_year // 4, drivers.shape[1]
    usual = 0.5 ** np.arange(most + 1) / (2 - 0.5**most)
    padded = np.pad(drivers, ((most, 0), (0, 0)), mode="edge")
    shapes = sliding_window_view(padded, most + 1, axis=0)[..., ::-1].reshape(len(tax), -1)
    found = level_effects(
        np.log(np.where(tax > 0, tax, np.nan)), np.hstack([shapes, events]).T, per_year, WALK_RATIOS[1::3]
    )
    sizes, errors = (one[: shapes.shape[1]].reshape(count, -1) for one in (found.size, found.standard_error))
    sizes = np.nan_to_num(sizes * np.sign(sizes.sum(axis=1, keepdims=True)))
    trust = np.nan_to_num(_LAG_DEVIATION**2 / (_LAG_DEVIATION**2 + errors**2))
    weights = np.maximum(usual + trust * (sizes - usual), 0.0) + 1e-9 * usual
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
