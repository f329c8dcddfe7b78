"""A model's forecasts of the target from each of a block of consecutive origins."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import tee
from typing import get_args

import numpy as np

from dutycast.analyses.backtest.origin import Origin
from dutycast.analyses.backtest.reach import Reach, reaches
from dutycast.analyses.backtest.result import Status
from dutycast.analyses.backtest.roster import STAND_IN
from dutycast.engine.arrays import Floats
from dutycast.models.ensemble import mix
from dutycast.models.hindcasts import reason_for
from dutycast.models.protocol import Fitted, Model, Search, model_for


@dataclass(frozen=True, eq=False)
class Attempt:
    """`central[horizon, 1]` and `paths[draw, horizon, 1]` are the target's, in its own units.

    `years` and `year_paths` are the same for the total of each year ahead.
    `turbulence` is the filtered probability at the origin of any regime but the calmest.
    """

    central: Floats
    paths: Floats
    years: Floats
    year_paths: Floats
    turbulence: float | None = None
    status: Status = "fitted"
    reason: str = ""


def attempts(model: Model, origins: Iterable[Origin], search: Search) -> Iterator[Attempt]:
    """One for each origin, oldest first. The model's lags are not left to cross-validation."""
    asked, kept = tee(origins)
    for found, origin in zip(reaches(model, asked, search), kept, strict=True):
        yield _stand_in(origin, found) if isinstance(found, Exception) else _attempt(found, origin)


def _attempt(reach: Reach, origin: Origin) -> Attempt:
    fitted, per_year = reach.near, origin.task.panel.frequency.per_year
    years, year_paths = _by_year(reach.far, origin.years, per_year)
    # A year within the request's horizons takes their draws, so that its scores agree with the losses.
    within = min(origin.years, origin.task.horizon // per_year)
    years[:within], year_paths[:, :within] = _by_year(fitted, within, per_year)
    fit = fitted.estimates.fit if fitted.estimates else None
    shrunk = fit and fit.search.regularised and fitted.leading is fitted
    return Attempt(
        central=fitted.central[:, :1],
        paths=fitted.paths[..., :1],
        years=years,
        year_paths=year_paths,
        turbulence=float(fit.filtered[-1, 1:].sum()) if fit and fitted.regimes > 1 else None,
        status="explosive" if fitted.explosive else "shrunk" if shrunk else "fitted",
    )


def _by_year(fitted: Fitted, years: int, per_year: int) -> tuple[Floats, Floats]:
    central, paths = fitted.central[: years * per_year, 0], fitted.paths[:, : years * per_year, 0]
    return (
        central.reshape(years, per_year, 1).sum(axis=1),
        paths.reshape(len(paths), years, per_year, 1).sum(axis=2),
    )


def _stand_in(origin: Origin, error: Exception) -> Attempt:
    """A failed window is scored on the flat level, unadjusted if the adjustment is what failed."""
    model, panel = model_for(STAND_IN), origin.task.panel
    (found,) = reaches(model, [origin], "quick")
    if isinstance(found, Exception):
        raw = replace(panel, seasonal=["none"] * len(panel.series), effects=[])
        (found,) = reaches(model, [replace(origin, task=replace(origin.task, panel=raw))], "quick")
    if isinstance(found, Exception):
        raise found
    return replace(_attempt(found, origin), status="failed", reason=reason_for(error))


def combined(members: Sequence[Attempt]) -> Attempt:
    """With equal weights, and as many draws from each member."""
    count = len(members)
    owners, draws = np.indices((count, -(-len(members[0].paths) // count))).reshape(2, -1)
    weights = np.ones((count, 1))
    periods = mix(weights, [one.central for one in members], [one.paths for one in members], owners, draws)
    years = mix(weights, [one.years for one in members], [one.year_paths for one in members], owners, draws)
    worst = max(members, key=lambda member: get_args(Status).index(member.status))
    return Attempt(*periods, *years, None, worst.status, worst.reason)
