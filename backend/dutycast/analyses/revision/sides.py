"""Each side's data, and the checks that two forecasts can be compared."""

import pandas as pd

from dutycast.analyses.revision.request import RevisionRequest, Side
from dutycast.analyses.revision.units import change_of_currency
from dutycast.data.fiscal import FiscalCalendar
from dutycast.data.request import Data
from dutycast.errors import InputError
from dutycast.forecasts.defaults import resolve as resolve_forecast
from dutycast.forecasts.request import ForecastRequest
from dutycast.periods import fiscal_year_label, fiscal_year_of, parse_period
from dutycast.wording import fiscal_year_span, number


def data_of(role: str, side: Side, data: Data) -> Data:
    prefix = f"{role}/" if side.is_stored else ""
    return {name: data[prefix + name] for name in side.series_names() if prefix + name in data}


def counterparts(request: RevisionRequest) -> dict[str, str]:
    """The later name of each earlier series that the later forecast also reads."""
    later, taken = request.later.series_names(), request.renamed.values()
    return {
        name: request.renamed.get(name, name)
        for name in request.earlier.series_names()
        if name in request.renamed or (name in later and name not in taken)
    }


def origin_of(request: ForecastRequest) -> pd.Period:
    assert request.end, "the request is not resolved"
    return parse_period(request.end)


def last_period(request: ForecastRequest) -> pd.Period:
    """The end of the last fiscal year that it forecasts."""
    assert request.horizon, "the request is not resolved"
    origin = origin_of(request)
    return origin + FiscalCalendar(origin, request.fiscal_year_start).to_year_end(request.horizon)


def years_of(request: ForecastRequest) -> range:
    """The fiscal years that it forecasts, by the calendar years in which they begin."""
    first, last = origin_of(request) + 1, last_period(request)
    month = request.fiscal_year_start
    return range(fiscal_year_of(first, month), fiscal_year_of(last, month) + 1)


def shared_years(earlier: ForecastRequest, later: ForecastRequest) -> list[str]:
    """Those that one forecasts, and the other forecasts or has collected in full."""
    month, both = earlier.fiscal_year_start, (earlier, later)
    whole = [fiscal_year_of(parse_period(str(one.start)) - 1, month) + 1 for one in both]
    first = max(min(years_of(one).start for one in both), *whole)
    return [fiscal_year_label(year, month) for year in range(first, min(years_of(one).stop for one in both))]


def resolve(request: RevisionRequest, data: Data) -> RevisionRequest:
    for field in ("series", "start", "end", "seed"):
        if getattr(request, field):
            cause = f"A revision has no '{field}' of its own."
            raise InputError("bad_revision", cause, "Set it in each forecast's request.", field=field)
    sides = {"earlier": request.earlier, "later": request.later}
    resolved = request.model_copy(update={role: _resolved(role, side, data) for role, side in sides.items()})
    _require_comparable(resolved, data)
    return resolved


def _resolved(role: str, side: Side, data: Data) -> Side:
    own = data_of(role, side, data)
    if side.request is None or (side.is_stored and not own):
        raise InputError(
            "bad_revision",
            f"The {role} forecast is missing.",
            "Spell out its request or, on a server, name a round or a run for both.",
            field=role,
        )
    forecast = side.request if side.is_stored else resolve_forecast(side.request, own)
    return side.model_copy(update={"request": forecast, "name": side.name or f"the {role} forecast"})


def _require_comparable(request: RevisionRequest, data: Data) -> None:
    earlier, later = request.earlier.forecast, request.later.forecast
    for old, new in request.renamed.items():
        if old not in earlier.series_names() or new not in later.series_names():
            cause = f"'{old}' is not a series of the earlier forecast, or '{new}' of the later."
            raise InputError("bad_revision", cause, "Correct the names.", field="renamed", series=old)
    before, after = data_of("earlier", request.earlier, data), data_of("later", request.later, data)
    first, second = before[earlier.series[0].name], after[later.series[0].name]
    months = earlier.fiscal_year_start, later.fiscal_year_start
    if first.frequency != second.frequency:
        cause = f"one is {first.frequency} and the other {second.frequency}"
    elif counterparts(request).get(first.name) != second.name:
        cause = f"they have different targets, '{first.name}' and '{second.name}'"
    elif months[0] != months[1]:
        cause = f"their fiscal years run {' and '.join(map(fiscal_year_span, months))}"
    elif first.simulated != second.simulated:
        cause = "the target is simulated in one and real in the other"
    elif (factor := change_of_currency(first, second)) != 1:
        cause = f"'{second.name}' has changed units, by a factor of {number(factor)}"
    elif not shared_years(earlier, later):
        cause = "they have no fiscal year in common"
    else:
        return
    raise InputError(
        "not_comparable",
        f"The two forecasts cannot be compared: {cause}.",
        "Choose two with the same target, units, frequency and fiscal year.",
        field="later",
    )
