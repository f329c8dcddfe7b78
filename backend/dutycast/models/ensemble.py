"""Several fitted models as one: the weighted mean of their central paths, and a mixture of their simulated ones."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dutycast.data.window import Task, Window
from dutycast.engine.arrays import Floats, Ints
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import Fitted

_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False, kw_only=True)
class Ensemble(Fitted):
    parts: Sequence[Fitted]

    @classmethod
    def of(cls, choice: ModelChoice, members: Sequence[Fitted]) -> Self:
        """The members' weights add up to one."""
        first = members[0]
        return cls(
            choice=choice, window=first.window, central=first.central, paths=first.paths, parts=members
        ).mixed()

    def mixed(self) -> Self:
        """With its own forecast worked out from its members'."""
        leading = self.leading
        led = replace(self, window=leading.window, estimates=leading.estimates, central=leading.central)
        central, paths = led.blend([one.central for one in self.parts], [one.paths for one in self.parts])
        return replace(led, central=central, paths=paths)

    @property
    def members(self) -> Sequence[Fitted]:
        return self.parts

    @property
    def explosive(self) -> bool:
        return any(one.explosive for one in self.members)

    @property
    def weights(self) -> Floats:
        return np.outer([one.weight for one in self.members], np.ones(len(self.central)))

    def blend(
        self, centrals: Sequence[Floats], paths: Sequence[Floats], before: Sequence[Fitted] = ()
    ) -> tuple[Floats, Floats]:
        return mix(self.weights, centrals, paths, *interleaved(self.weights[:, 0], len(paths[0])))

    def hindcasts(self, task: Task, rng: np.random.Generator) -> Floats:
        return np.asarray(sum(one.weight * one.hindcasts(task, rng) for one in self.members))

    def held(self, move: Callable[[Window], Window], draws: int, rng: np.random.Generator) -> Self:
        return replace(self, parts=[one.held(move, draws, rng) for one in self.members]).mixed()


def interleaved(weights: Floats, count: int) -> tuple[Ints, Ints]:
    """The owners and draws for `mix`, spread so that any first few also follow the weights."""
    draws = np.arange(count)
    return np.searchsorted(weights.cumsum()[:-1], (draws + 0.5) * _GOLDEN % 1), draws


def mix(
    weights: Floats, centrals: Sequence[Floats], paths: Sequence[Floats], owners: Ints, draws: Ints
) -> tuple[Floats, Floats]:
    """`weights[member, horizon]` average the centres. Mixed path i is the draw `draws[i]` of the member `owners[i]`.

    Members that model the target alone leave the drivers to the rest.
    """
    widest = max(range(len(centrals)), key=lambda index: (centrals[index].shape[1], weights[index, 0]))
    totals, shares = np.zeros_like(centrals[widest]), np.zeros_like(centrals[widest])
    mixed = paths[widest][draws]
    for index, (weight, central, own) in enumerate(zip(weights[..., None], centrals, paths, strict=True)):
        totals[:, : central.shape[1]] += weight * central
        shares[:, : central.shape[1]] += weight
        mixed[owners == index, :, : central.shape[1]] = own[draws[owners == index]]
    return totals / shares, mixed
