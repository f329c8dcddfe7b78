"""Any forecast as a weighted set of members. A single model is the case of one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from dutycast.data.window import CEILING, Window
from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.fit import Fit, Parameters
from dutycast.engine.projection.process import Process
from dutycast.models.choice import ModelChoice
from dutycast.models.regression.evidence import Selection
from dutycast.records import Notice

_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class Member:
    """`central[horizon, series]` and `paths[draw, horizon, series]` are in the series' own units.

    A plain rule has no `fit` and no `processes`. `estimates` are the bootstrap's, where its paths mix them.
    `past_error` is the mean absolute error of its past forecasts of a year, in transformed units.
    """

    model: ModelChoice
    window: Window
    central: Floats
    paths: Floats
    fit: Fit | None = None
    processes: Sequence[Process] = ()
    estimates: Sequence[Parameters] = ()
    selection: Selection | None = None
    notices: Sequence[Notice] = ()
    weight: float = 1.0
    past_error: float | None = None

    @property
    def switches(self) -> bool:
        return self.fit is not None and self.fit.spec.regime_count > 1


@dataclass(frozen=True)
class LeftOut:
    name: str
    reason: str


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The members' weights add up to one. `widening[horizon]` stretches the mixed paths about the centre."""

    members: list[Member]
    widening: Floats | None = None
    left_out: list[LeftOut] = field(default_factory=list)

    @property
    def weights(self) -> Floats:
        return np.array([member.weight for member in self.members])

    @property
    def leading(self) -> Member:
        """The heaviest switching member, or failing that the heaviest regression, or the heaviest of all."""
        return max(self.members, key=lambda member: (member.switches, member.fit is not None, member.weight))

    def outcome(self) -> tuple[Floats, Floats]:
        """The central path and the simulated paths."""
        return self.blend(
            [member.central for member in self.members], [member.paths for member in self.members]
        )

    def blend(self, centrals: Sequence[Floats], paths: Sequence[Floats]) -> tuple[Floats, Floats]:
        """The weighted mean of one central path for each member, and the widened mixture of their paths.

        Members that model the target alone leave the drivers to the rest.
        """
        if len(self.members) == 1 and self.widening is None:
            return centrals[0], paths[0]
        widest = max(range(len(centrals)), key=lambda index: (centrals[index].shape[1], self.weights[index]))
        totals, shares = np.zeros_like(centrals[widest]), np.zeros(centrals[widest].shape[1])
        mixed, owners = paths[widest].copy(), draw_owners(self.weights, len(paths[widest]))
        for index, (weight, central, own) in enumerate(zip(self.weights, centrals, paths, strict=True)):
            totals[:, : central.shape[1]] += weight * central
            shares[: central.shape[1]] += weight
            mixed[owners == index, :, : central.shape[1]] = own[owners == index]
        central = totals / shares
        if self.widening is None:
            return central, mixed
        return central, stretched(central, mixed, self.widening, self.members[0].window.logged)


def draw_owners(weights: Floats, draws: int) -> Ints:
    """The member behind each draw, spread so that any first few draws also follow the weights."""
    return np.searchsorted(weights.cumsum()[:-1], (np.arange(draws) + 0.5) * _GOLDEN % 1)


def stretched(central: Floats, paths: Floats, widening: Floats, logged: Bools) -> Floats:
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
