"""Policy costings and judgement, which are added to the model's forecast and kept apart from it."""

import numpy as np

from dutycast.analyses.common.fiscal import FiscalCalendar
from dutycast.analyses.forecast.request import ForecastRequest
from dutycast.engine.arrays import Bools, Floats
from dutycast.periods import parse_period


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
