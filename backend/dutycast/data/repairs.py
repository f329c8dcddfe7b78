"""Each series as a run takes it: repaired as its events ask, without placeholders, and at the target's frequency."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from dutycast.data import checks, oddities
from dutycast.data.frequencies import as_published, converted
from dutycast.data.gaps import filled, unpaid_seasons
from dutycast.data.inputs import EventChoice, RegressionRequest
from dutycast.data.oddities import Oddity
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.errors import InputError
from dutycast.periods import format_period, format_periods, frequency_of
from dutycast.records import Notice
from dutycast.series import Series
from dutycast.wording import counted, listed, number


@dataclass
class Taken:
    """`estimated` are the periods that had no usable value, and `missing` had none at all.

    `source` is the series at its own, other frequency.
    """

    series: Series
    estimated: pd.PeriodIndex
    missing: pd.PeriodIndex
    source: Series | None = None
    notices: list[Notice] = field(default_factory=list)


def find_series(name: str, data: Data) -> Series:
    if name not in data or data[name].values.empty:
        raise InputError(
            "unknown_series",
            f"There are no data for '{name}'.",
            "Check the name, or import the series first.",
            field="series",
            series=name,
        )
    return data[name]


def take(request: RegressionRequest, data: Data, *, tolerant: bool, newer: bool) -> list[Taken]:
    """In the order of `modelled_names`. Unless `tolerant`, gaps and other frequencies are left to be refused."""
    found = [find_series(name, data) for name in request.modelled_names()]
    target = _take(request, found[0], tolerant, newer)
    last = target.series.periods[-1]
    if request.end and not newer:
        last = checks.period_at(request.end, target.series.frequency, "end")
    others = []
    for series in map(as_published, found[1:]) if tolerant else found[1:]:
        if series.frequency is target.series.frequency or not tolerant:
            others.append(_take(request, series, tolerant, newer))
            continue
        series = _repaired(request, series)
        others.append(
            Taken(
                converted(series, last, later=newer),
                series.periods[:0],
                series.periods[:0],
                series,
                [_converted(series, target.series)],
            )
        )
    return [target, *others]


def _take(request: RegressionRequest, series: Series, tolerant: bool, newer: bool) -> Taken:
    series, per_year = _repaired(request, series), series.frequency.per_year
    end = checks.period_at(request.end, series.frequency, "end") if request.end and tolerant else None
    if tolerant and series.name == request.series[0].name:
        series = _with_unpaid_seasons(request, series, None if newer else end)
    periods = pd.period_range(series.periods[0], series.periods[-1])
    values, notices = np.array(series.values.reindex(periods), dtype=np.float64), []
    absent = np.isnan(values)
    # What came after an origin that is zero must not say what that zero was.
    seen = int((periods <= end).sum()) if end and not newer and series.values.get(end) == 0 else len(values)
    cut = _placeholders(request, series.name, periods[:seen], values[:seen])
    if cut is not None and (newer or not request.end or request.end >= format_period(periods[cut - 1])):
        stopped = seen - cut >= max(per_year, 2)
        # The paper's families take a series without logarithms at face value.
        kept = stopped or (not tolerant and _unlogged(request, series.name, values[:cut]))
        if not kept or newer or request.end != format_period(periods[cut - 1]):
            notices.append(_zeros(series, periods[cut:seen], stopped=stopped, kept=kept))
        inside = (
            request.end >= format_period(periods[cut]) if request.end else request.counts_from_last_period
        )
        if not kept:
            values[cut:seen] = np.nan
            periods, values = (periods, values) if inside else (periods[:cut], values[:cut])
    absent = absent[: len(values)]
    keep = tolerant | ~absent
    whole = pd.Series(filled(values, per_year), periods)[keep]
    return Taken(
        replace(series, values=whole), periods[np.isnan(values) & keep], periods[absent & keep], None, notices
    )


def _with_unpaid_seasons(request: RegressionRequest, series: Series, origin: pd.Period | None) -> Series:
    """Blanks in seasons that are never paid become zeros, as far out as the request's span goes."""
    first, last, per_year = series.periods[0], series.periods[-1], series.frequency.per_year
    known = series.values.reindex(pd.period_range(first, last)).loc[:origin]
    unpaid = unpaid_seasons(np.asarray(known, dtype=np.float64), per_year)
    asked = [
        checks.period_at(text, series.frequency, name)
        for name, text in (("start", request.start), ("end", request.end))
        if text
    ]
    near = [one for one in asked if first - per_year < one < last + per_year]
    periods = pd.period_range(min([first, *near]), max([last, *near]))
    values, seasons = series.values.reindex(periods), (periods.astype("int64") - first.ordinal) % per_year
    return replace(series, values=values.mask(values.isna() & unpaid[seasons], 0.0).dropna())


def _placeholders(
    request: RegressionRequest, name: str, periods: pd.PeriodIndex, values: Floats
) -> int | None:
    """Not where an event accounts for the zeros, or in a driver that may well be zero."""
    if values[-1] != 0 or all(choice.name != name for choice in request.series):
        return None
    cut = oddities.first_placeholder(values, frequency_of(periods).per_year)
    if cut is None or (name != request.series[0].name and _unlogged(request, name, values[:cut])):
        return None
    dated = format_periods(periods[cut:])
    # A measure of a known size may well start in a period that is still to come.
    events = [one for one in request.events_of(name) if one.size is None or one.kind == "deferred"]
    return None if any(event.period in dated for event in events) else cut


def _unlogged(request: RegressionRequest, name: str, values: Floats) -> bool:
    return any(one.name == name and one.transform == "none" for one in request.series) or bool(
        (values <= 0).any()
    )


def _repaired(request: RegressionRequest, series: Series) -> Series:
    events, values = request.events_of(series.name), series.values
    for event in (one for one in events if one.kind == "units"):
        since = checks.period_at(event.period, series.frequency, "events")
        values = values.where(series.periods < since, values / (event.size or 1.0))
    for event in [one for one in events if one.kind == "year_to_date"][:1]:
        values = _own_amounts(replace(series, values=values), event)
    return replace(series, values=values)


def _own_amounts(series: Series, event: EventChoice) -> "pd.Series[float]":
    """A total with no earlier one to take from it is left out, as missing. The very first is shared out evenly."""
    first = checks.period_at(event.period, series.frequency, "events")
    totals = series.values.reindex(pd.period_range(series.periods[0], series.periods[-1]))
    elapsed = (totals.index.astype("int64") - first.ordinal) % series.frequency.per_year
    # Zeros at the end stand for periods to come, and are no refund of the year so far.
    to_come = totals[::-1].eq(0).cummin()[::-1]
    amounts = totals.where(to_come | (elapsed == 0), totals.diff())
    amounts.iloc[0] = totals.iloc[0] / (elapsed[0] + 1)
    return amounts.dropna()


def suspicions(taken: Taken, periods: pd.PeriodIndex) -> list[tuple[Oddity, Notice]]:
    """What looks wrong in the series over these periods, at its own frequency, which is that of any repair."""
    series = taken.source or taken.series
    own = pd.period_range(series.periods[0], series.periods[-1])
    periods = own[(own.end_time >= periods[0].start_time) & (own.end_time <= periods[-1].end_time)]
    values, per_year, name = (
        np.asarray(series.values.reindex(periods), dtype=np.float64),
        series.frequency.per_year,
        series.name,
    )
    found = []
    if (reset := oddities.first_reset(values, per_year)) is not None:
        period = format_period(periods[reset])
        message = (
            f"'{name}' rises all year and starts again, as in {period}, so it looks cumulated over the year and its "
            f"totals would be far too large. If so, add a year_to_date event for that series, dated {period}."
        )
        found.append(
            (
                Oddity(series=name, kind="year_to_date", period=period),
                Notice(code="cumulative", message=message),
            )
        )
    if step := oddities.units_step(values, per_year):
        period, size = format_period(periods[step[0]]), step[1]
        times = f"{number(max(size, 1 / size), decimals=0)} times {'larger' if size > 1 else 'smaller'}"
        message = (
            f"'{name}' is about {times} from {period}, which looks like a change of units. If so, correct the data, or "
            f"add a units event for that series, dated {period}, with a size of {size:g}."
        )
        found.append(
            (
                Oddity(series=name, kind="units", period=period, size=size),
                Notice(code="units_change", message=message),
            )
        )
    return found


def gap_notice(taken: Taken, periods: pd.PeriodIndex) -> list[Notice]:
    missing = format_periods(taken.missing[taken.missing.isin(periods)])
    if not missing:
        return []
    where = (
        listed(missing) if len(missing) < 4 else f"{len(missing)} periods from {missing[0]} to {missing[-1]}"
    )
    message = (
        f"'{taken.series.name}' has no value for {where}. Totals use an estimate from the same period a year before. "
        "Import the missing figures if there are any."
    )
    return [Notice(code="gap_filled", message=message)]


def _zeros(series: Series, periods: pd.PeriodIndex, *, stopped: bool, kept: bool) -> Notice:
    first, unit = format_period(periods[0]), series.frequency.unit
    opening = f"'{series.name}' ends with {counted(len(periods), 'zero')} from {first}"
    if kept:
        reading = "so it is taken to have stopped" if stopped else "which this model takes as collections"
        message = (
            f"{opening}, {reading}. If these are {unit}s not yet collected, end the sample in "
            f"{format_period(periods[0] - 1)}."
        )
        return Notice(code="stopped" if stopped else "trailing_zeros", message=message)
    message = (
        f"{opening}. Those look like {unit}s not yet collected, so they are treated as unknown. If nothing really came "
        f"in, add an ordinary event dated {first}."
    )
    return Notice(code="trailing_zeros", message=message)


def _converted(series: Series, target: Series) -> Notice:
    own, unit = series.frequency.unit, target.frequency.unit
    how = (
        f"averaged over each whole {unit}"
        if series.frequency.per_year > target.frequency.per_year
        else f"spread smoothly over {unit}s that average to each {own}'s value. Only {own}s that have ended are used, "
        f"and up to two more are estimated from the year before"
    )
    return Notice(
        code="frequency_converted", message=f"'{series.name}' is {series.frequency}, so it is {how}."
    )
