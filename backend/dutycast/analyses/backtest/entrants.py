"""A model's forecasts of the target from each of a block of consecutive origins."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import tee
from typing import get_args

import numpy as np

from dutycast.analyses.backtest.origin import Origin
from dutycast.analyses.backtest.result import Status
from dutycast.analyses.backtest.roster import STAND_IN
from dutycast.engine.arrays import Floats
from dutycast.models.ensemble import mix
from dutycast.models.hindcasts import FAILURES, reason_for
from dutycast.models.protocol import Fitted, Model, Search, model_for


@dataclass(frozen=True, eq=False)
class Attempt:
    """`central[horizon, 1]` and `paths[draw, horizon, 1]` are the target's, in its own units.

    `turbulence` is the filtered probability at the origin of any regime but the calmest.
    """

    central: Floats
    paths: Floats
    turbulence: float | None = None
    status: Status = "fitted"
    reason: str = ""


def attempts(model: Model, origins: Iterable[Origin], search: Search) -> Iterator[Attempt]:
    """One for each origin, oldest first. The model's lags are not left to cross-validation."""
    asked, kept = tee(origins)
    identity = model.identity
    fits = model.fit_each(((origin.task, origin.rng(identity)) for origin in asked), search)
    for found, origin in zip(fits, kept, strict=True):
        yield _stand_in(origin, found) if isinstance(found, Exception) else _attempt(found)


def _attempt(fitted: Fitted) -> Attempt:
    fit = fitted.estimates.fit if fitted.estimates else None
    shrunk = fit and fit.search.regularised and fitted.leading is fitted
    return Attempt(
        central=fitted.central[:, :1],
        paths=fitted.paths[..., :1],
        turbulence=float(fit.filtered[-1, 1:].sum()) if fit and fitted.regimes > 1 else None,
        status="explosive" if fitted.explosive else "shrunk" if shrunk else "fitted",
    )


def _stand_in(origin: Origin, error: Exception) -> Attempt:
    """A failed window is scored on the flat level, unadjusted if the adjustment is what failed."""
    model, panel = model_for(STAND_IN), origin.task.panel
    try:
        fitted = model.fit(origin.task, origin.rng(model.identity))
    except FAILURES:
        raw = replace(panel, seasonal=["none"] * len(panel.series), effects=[])
        fitted = model.fit(replace(origin.task, panel=raw), origin.rng(model.identity))
    return replace(_attempt(fitted), status="failed", reason=reason_for(error))


def combined(members: Sequence[Attempt]) -> Attempt:
    """With equal weights, and as many draws from each member."""
    count = len(members)
    owners, draws = np.indices((count, -(-len(members[0].paths) // count))).reshape(2, -1)
    centrals, paths = [one.central for one in members], [one.paths for one in members]
    worst = max(members, key=lambda member: get_args(Status).index(member.status))
    return Attempt(
        *mix(np.ones((count, 1)), centrals, paths, owners, draws), None, worst.status, worst.reason
    )
