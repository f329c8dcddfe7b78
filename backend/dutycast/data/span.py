"""The periods that a request's series share."""

import pandas as pd

from dutycast.data import checks
from dutycast.data.inputs import RegressionRequest
from dutycast.errors import InputError
from dutycast.periods import Frequency, format_period
from dutycast.records import Notice
from dutycast.series import Series
from dutycast.wording import counted, listed

# A driver is set aside if it would leave less of the target than this, or stopped longer ago than that.
_FEWEST_YEARS, _STALEST_YEARS = 3, 5


def unusable(request: RegressionRequest, target: Series, drivers: list[Series]) -> dict[str, Notice]:
    """The drivers that would cost the target most of its history, and why each is left out."""
    per_year, found = target.frequency.per_year, {}
    first, last = target.periods[0], target.periods[-1]
    if request.start:
        first = max(first, checks.period_at(request.start, target.frequency, "start"))
    if request.end:
        last = min(last, checks.period_at(request.end, target.frequency, "end"))
    least, oldest = (
        min(_FEWEST_YEARS * per_year - 1, last.ordinal - first.ordinal),
        last - _STALEST_YEARS * per_year,
    )
    for driver in drivers:
        periods = driver.periods
        if len(periods) and periods[-1] >= oldest:
            start, end = max(first, periods[0]), min(last, periods[-1])
            if end.ordinal - start.ordinal >= least:
                first, last = start, end
                continue
        runs = f"runs from {checks.span_text(periods)}" if len(periods) else "has no period that has ended"
        message = (
            f"'{driver.name}' {runs}, which covers too little of the target's recent history. It is left out."
        )
        found[driver.name] = Notice(code="driver_left_out", message=message)
    return found


def shared_span(request: RegressionRequest, series: list[Series], frequency: Frequency) -> pd.PeriodIndex:
    """The periods that every series covers, within the request's own limits."""
    latest = max(series, key=lambda one: one.periods[0])
    earliest = min(series, key=lambda one: one.periods[-1])
    first, last = latest.periods[0], earliest.periods[-1]
    if first > last:
        raise InputError(
            "no_common_span",
            f"'{earliest.name}' ends in {format_period(last)}, before '{latest.name}' starts in "
            f"{format_period(first)}.",
            "Choose series that overlap.",
            series=latest.name,
            period=format_period(first),
        )
    limits = {"start": first, "end": last}
    for field, text in (("start", request.start), ("end", request.end)):
        if text is None:
            continue
        limits[field] = checks.period_at(text, frequency, field)
        if not first <= limits[field] <= last:
            short = latest if limits[field] < first else earliest
            raise InputError(
                "outside_data",
                f"The {field}, {text}, is outside '{short.name}', which runs from "
                f"{checks.span_text(short.periods)}.",
                f"Choose a period from {format_period(first)} to {format_period(last)}, or leave it blank.",
                field=field,
                series=short.name,
                period=text,
            )
    periods = pd.period_range(limits["start"], limits["end"])
    if len(periods) < 3:
        raise InputError(
            "too_few_periods",
            f"The sample of '{series[0].name}' from {format_period(limits['start'])} to "
            f"{format_period(limits['end'])} holds {counted(len(periods), frequency.unit)}.",
            "Use several years of data, with the start before the end.",
            series=series[0].name,
        )
    return periods


def trimming(series: list[Series], periods: pd.PeriodIndex) -> list[Notice]:
    """Judged from the data alone, so that a request with its span filled in gets the same notice."""
    causes = []
    if any(one.periods[0] < periods[0] for one in series):
        start = format_period(periods[0])
        causes += [f"'{one.name}' starts in {start}" for one in series if one.periods[0] == periods[0]]
    if any(one.periods[-1] > periods[-1] for one in series):
        end = format_period(periods[-1])
        causes += [f"'{one.name}' ends in {end}" for one in series if one.periods[-1] == periods[-1]]
    if not causes:
        return []
    message = f"The series were trimmed to their common span, {checks.span_text(periods)}: {listed(causes)}."
    return [Notice(code="trimmed", message=message)]
