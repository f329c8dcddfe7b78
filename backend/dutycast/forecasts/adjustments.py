"""Policy costings and judgement, which are added to the model's forecast and kept apart from it."""

import numpy as np

from dutycast.data.fiscal import FiscalCalendar
from dutycast.engine.arrays import Bools, Floats
from dutycast.forecasts.baseline import Baseline
from dutycast.forecasts.newer import collected as collected_values
from dutycast.forecasts.outlook import fiscal_years
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import AdjustmentEffect, FiscalYear
from dutycast.periods import parse_period
from dutycast.records import Notice


def adjustment_terms(
    request: ForecastRequest, calendar: FiscalCalendar, collected: Bools
) -> tuple[Floats, Floats]:
    """Amounts and fractions, each `[adjustment, horizon]`. Both are zero where `collected[horizon]`."""
    ordinals = calendar.origin.ordinal + 1 + np.arange(len(collected))
    amounts, fractions = np.zeros((2, len(request.adjustments), len(collected)))
    for row, one in enumerate(request.adjustments):
        first = parse_period(one.start).ordinal
        last = parse_period(one.end).ordinal if one.end else None
        applies = (ordinals >= first) & (last is None or ordinals <= last) & ~collected
        amounts[row, applies] = (one.amount or 0.0) / (
            calendar.per_year if last is None else last - first + 1
        )
        fractions[row, applies] = (one.percent or 0.0) / 100
    return amounts, fractions


def adjustments_by_year(
    request: ForecastRequest, calendar: FiscalCalendar, central: Floats, collected: Bools | None = None
) -> Floats:
    """`[adjustment, fiscal year]`, from the target's `central[horizon]`.

    `collected[horizon]` marks the periods after the origin whose revenue is already published.
    """
    known = np.zeros(len(central), dtype=bool) if collected is None else collected
    amounts, fractions = adjustment_terms(request, calendar, known)
    return calendar.totals(np.zeros(calendar.per_year), amounts + fractions * central)


def adjusted(request: ForecastRequest, calendar: FiscalCalendar, paths: Floats, collected: Bools) -> Floats:
    """The target's `paths[..., horizon]` with every adjustment. Percentages do not compound."""
    amounts, fractions = adjustment_terms(request, calendar, collected)
    return np.asarray(paths * (1 + fractions.sum(axis=0)) + amounts.sum(axis=0))


def published(baseline: Baseline) -> Bools:
    """`[horizon]`: where the target already has a value."""
    return np.asarray(~np.isnan(baseline.newer[:, 0]))


def adjustment_effects(request: ForecastRequest, baseline: Baseline) -> list[AdjustmentEffect]:
    effects = adjustments_by_year(request, baseline.calendar, baseline.central[:, 0], published(baseline))
    return [
        AdjustmentEffect(name=one.name, kind=one.kind, fiscal_years=row)
        for one, row in zip(request.adjustments, effects.tolist(), strict=True)
    ]


def adjusted_years(
    request: ForecastRequest, baseline: Baseline, central: Floats, paths: Floats
) -> list[FiscalYear]:
    """Of the baseline's or a scenario's `central[horizon, series]` and `paths[draw, horizon, series]`."""
    if not request.adjustments:
        return []
    calendar, known = baseline.calendar, published(baseline)
    centre, draws = (adjusted(request, calendar, each[..., 0], known) for each in (central, paths))
    return fiscal_years(
        calendar, baseline.panel.values[:, 0], centre, draws, collected_values(baseline.newer)
    )


def adjustment_notices(request: ForecastRequest, baseline: Baseline) -> list[Notice]:
    origin, notices = baseline.calendar.origin, []
    last_collected = origin + len(collected_values(baseline.newer))
    for one in request.adjustments:
        if parse_period(one.start) > origin + len(baseline.central):
            message = f"The adjustment '{one.name}' starts after the forecast ends, so it adds nothing."
            notices.append(Notice(code="adjustment_beyond_horizon", message=message))
        elif parse_period(one.start) <= last_collected:
            message = f"The adjustment '{one.name}' starts in a period already collected. "
            if one.end and parse_period(one.end) <= last_collected:
                message += "It has ended, so it adds nothing."
            else:
                message += (
                    "Only the part still to come is added. Review it: the model follows the latest collections, "
                    "and may already carry some of the effect forward."
                )
            notices.append(Notice(code="adjustment_collected", message=message))
    return notices
