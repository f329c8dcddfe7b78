"""The ready reckoner: the revenue from each driver being 1% above its baseline."""

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.forecasts.adjustments import published
from dutycast.forecasts.baseline import RECKONER_STREAM, Baseline, stream
from dutycast.forecasts.equation import TaxEquation
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import Sensitivity
from dutycast.periods import format_period

_RISE = 0.01
# Only the regimes are drawn, so fewer paths serve than for a fan.
_DRAWS_PER_PATH = 5


def ready_reckoner(
    request: ForecastRequest, baseline: Baseline, equation: TaxEquation | None
) -> list[Sensitivity]:
    """From the `equation` if one is given. Otherwise empty where no member models the drivers, or paths explode."""
    try:
        with np.errstate(all="ignore"):
            changes = _effects(equation, baseline) if equation else _changes(request, baseline)
    except np.linalg.LinAlgError:
        return []
    if changes is None or not np.isfinite(changes).all():
        return []
    calendar, free = baseline.calendar, np.isnan(baseline.newer)
    responding, held = calendar.totals(np.zeros(calendar.per_year), changes).tolist()
    return [
        Sensitivity(
            driver=name,
            start=format_period(calendar.origin + 1 + int(free[:, column].argmax())),
            fiscal_years=responding[column - 1],
            others_held=held[column - 1],
        )
        for column, name in enumerate(baseline.panel.names)
        if column and free[:, column].any()
    ]


def _effects(equation: TaxEquation, baseline: Baseline) -> Floats:
    """`[case, driver, horizon]`, as scenarios of 1% give them."""
    drivers, free = baseline.central[:, 1:], np.isnan(baseline.newer[:, 1:])
    rises = (equation.measured(drivers + _RISE * np.abs(drivers)) - equation.measured(drivers)) * free
    changes = np.empty((2, *drivers.T.shape))
    for column in range(drivers.shape[1]):
        alone = rises * (np.arange(drivers.shape[1]) == column)
        for case, moves in enumerate((equation.estimates.followed(alone, np.array([column])) * free, alone)):
            changes[case, column] = baseline.central[:, 0] * (
                equation.factors(moves, published(baseline), 0)[0] - 1
            )
    return changes


def _changes(request: ForecastRequest, baseline: Baseline) -> Floats | None:
    """`[case, driver, horizon]` in the target's units. A member without drivers moves as the others do."""
    members, logged, known = baseline.fitted.members, baseline.panel.logged, ~np.isnan(baseline.newer)
    moves, paths = {}, request.draws // _DRAWS_PER_PATH
    for index, (member, central) in enumerate(zip(members, baseline.member_centrals, strict=True)):
        if member.linked > 1:
            rises = np.where(logged, np.log1p(_RISE), _RISE * np.abs(central))
            rng = stream(request, RECKONER_STREAM)
            moves[index] = member.multipliers(rises, known, paths, rng)
    if not moves:
        return None
    weights = baseline.fitted.weights[:, None, None]
    shared = (weights[list(moves)] * list(moves.values())).sum(axis=0) / weights[list(moves)].sum(axis=0)
    changes = [
        central[:, 0] * np.expm1(moves.get(index, shared)) if logged[0] else moves.get(index, shared)
        for index, central in enumerate(baseline.member_centrals)
    ]
    return np.asarray((weights * changes).sum(axis=0))
