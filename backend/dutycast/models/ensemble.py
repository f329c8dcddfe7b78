"""Several fitted models as one: the weighted mean of their central paths, and a mixture of their simulated ones."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dutycast.data.window import CEILING, Window
from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import Fitted

_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False, kw_only=True)
class Ensemble(Fitted):
    """The members' weights add up to one. `widening[horizon]` stretches the mixed paths about the centre."""

    parts: Sequence[Fitted]

    @classmethod
    def of(cls, choice: ModelChoice, members: Sequence[Fitted], widening: Floats | None = None) -> Self:
        first = members[0]
        unmixed = cls(
            choice=choice,
            window=first.window,
            central=first.central,
            paths=first.paths,
            parts=members,
            widening=widening,
        )
        central, paths = unmixed.blend([one.central for one in members], [one.paths for one in members])
        leading = unmixed.leading
        return replace(
            unmixed, central=central, paths=paths, window=leading.window, estimates=leading.estimates
        )

    @property
    def members(self) -> Sequence[Fitted]:
        return self.parts

    @property
    def explosive(self) -> bool:
        return any(one.explosive for one in self.members)

    def blend(self, centrals: Sequence[Floats], paths: Sequence[Floats]) -> tuple[Floats, Floats]:
        weights, draws = np.array([one.weight for one in self.members]), np.arange(len(paths[0]))
        # Spread so that any first few draws also follow the weights.
        owners = np.searchsorted(weights.cumsum()[:-1], (draws + 0.5) * _GOLDEN % 1)
        central, mixed = mix(weights, centrals, paths, owners, draws)
        if self.widening is None:
            return central, mixed
        return central, _stretched(central, mixed, self.widening, self.window.logged)

    def hindcasts(self, first: int, horizon: int, rng: np.random.Generator) -> Floats:
        return np.asarray(sum(one.weight * one.hindcasts(first, horizon, rng) for one in self.members))

    def held(self, move: Callable[[Window], Window], draws: int, rng: np.random.Generator) -> Self:
        members = [one.held(move, draws, rng) for one in self.members]
        steps = np.arange(len(members[0].central))
        return self.of(
            self.choice, members, None if self.widening is None else self.widening.take(steps, mode="clip")
        )


def mix(
    weights: Floats, centrals: Sequence[Floats], paths: Sequence[Floats], owners: Ints, draws: Ints
) -> tuple[Floats, Floats]:
    """Mixed path i is the draw `draws[i]` of the member `owners[i]`.

    Members that model the target alone leave the drivers to the rest.
    """
    widest = max(range(len(centrals)), key=lambda index: (centrals[index].shape[1], weights[index]))
    totals, shares = np.zeros_like(centrals[widest]), np.zeros(centrals[widest].shape[1])
    mixed = paths[widest][draws]
    for index, (weight, central, own) in enumerate(zip(weights, centrals, paths, strict=True)):
        totals[:, : central.shape[1]] += weight * central
        shares[: central.shape[1]] += weight
        mixed[owners == index, :, : central.shape[1]] = own[draws[owners == index]]
    return totals / shares, mixed


def _stretched(central: Floats, paths: Floats, widening: Floats, logged: Bools) -> Floats:
    """Multiplies each path's distance from the centre, in the transformed units. Overwrites `paths`."""
    with np.errstate(over="ignore"):
        for series, centre in enumerate(central.T):
            if logged[series]:
                paths[..., series] = (
                    centre * (paths[..., series] / np.maximum(centre, 1 / CEILING)) ** widening
                )
            else:
                paths[..., series] = centre + (paths[..., series] - centre) * widening
    return np.asarray(np.clip(paths, -CEILING, CEILING, out=paths))
