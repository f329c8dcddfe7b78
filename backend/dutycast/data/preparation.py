"""Lines a request's series up on their common span, once for a run."""

import math

import numpy as np
import pandas as pd

from dutycast.data import checks
from dutycast.data.inputs import ExogenousChoice, RegressionRequest
from dutycast.data.panel import Effect, Panel, Regressor
from dutycast.data.request import Data, SeriesChoice
from dutycast.data.x13 import find_program
from dutycast.engine.adjustment.seasonal import MINIMUM_YEARS
from dutycast.errors import InputError
from dutycast.periods import Frequency, format_period, frequency_of
from dutycast.records import Notice
from dutycast.series import Series
from dutycast.wording import counted, listed


def align(request: RegressionRequest, data: Data, *, allow_annual: bool = False) -> Panel:
    if not request.series:
        raise InputError("no_series", "No series is chosen.", "Choose a target first.", field="series")
    checks.require_distinct(request.modelled_names())
    checks.require_distinct([choice.name for choice in request.leading])
    everything = [find_series(name, data) for name in request.modelled_names()]
    frequency = checks.common_frequency(everything, allow_annual=allow_annual)
    periods = _span(request, everything, frequency)
    series = everything[: len(request.series)]
    names = [one.name for one in series]
    logged = np.array([choice.transform == "log" for choice in request.series])
    values = np.column_stack([checks.complete_values(one, periods) for one in series])
    levels = np.empty_like(values)
    for column, name in enumerate(names):
        levels[:, column] = checks.transformed(name, values[:, column], periods, logged[column])
        checks.require_movement(name, levels[:, column], periods, in_changes=True)
    regressors = [_regressor(choice, data[choice.name], periods) for choice in request.exogenous]
    # A regressor that is a straight line is a trend, which is allowed.
    moving = [one for one in regressors if np.ptp(np.diff(one.values)) > 1e-12 * np.abs(one.values).max()]
    checks.require_independence(
        [*names, *(one.name for one in moving)],
        np.column_stack([levels, *(one.values for one in moving)]),
        periods,
    )
    return Panel(
        series=series,
        periods=periods,
        frequency=frequency,
        values=values,
        levels=levels,
        logged=logged,
        seasonal=[_seasonal(choice, data[choice.name], periods) for choice in request.series],
        regressors=regressors,
        effects=_effects(request, periods),
        simulated=any(one.simulated for one in everything),
        notices=[*_trimming(everything, periods), *_hindsight(everything, periods)],
        leading=_leading(request, data, periods),
    )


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


def _span(request: RegressionRequest, series: list[Series], frequency: Frequency) -> pd.PeriodIndex:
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


def _trimming(series: list[Series], periods: pd.PeriodIndex) -> list[Notice]:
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


def _hindsight(series: list[Series], periods: pd.PeriodIndex) -> list[Notice]:
    """Not for a series that is merely published a little ahead of the others."""
    end = periods[-1]
    cut = all(one.periods[-1] > end for one in series)
    return [
        Notice(
            code="hindsight",
            message=f"'{one.name}' was estimated from data to {format_period(one.periods[-1])}, but the sample "
            f"ends in {format_period(end)}, so its values carry hindsight. To see what could have been known "
            "then, run a backtest, which rebuilds it at each origin.",
        )
        for one in series
        if one.estimated and one.periods[-1] > end + (0 if cut else one.frequency.per_year // 4)
    ]


def _seasonal(choice: SeriesChoice, series: Series, periods: pd.PeriodIndex) -> str:
    if choice.seasonal == "x13":
        find_program(choice.name)
    if choice.seasonal in ("robust", "x13") and len(periods) < MINIMUM_YEARS * series.frequency.per_year:
        raise InputError(
            "too_few_periods",
            f"Adjusting '{choice.name}' takes {MINIMUM_YEARS} years of data, but the sample runs from "
            f"{checks.span_text(periods)}.",
            "Use a longer span, or set its seasonal method to 'none'.",
            series=choice.name,
        )
    return "none" if choice.seasonal == "auto" and series.seasonally_adjusted else choice.seasonal


def _regressor(choice: ExogenousChoice, series: Series, periods: pd.PeriodIndex) -> Regressor:
    log = choice.transform == "log"
    values = checks.transformed(choice.name, checks.complete_values(series, periods), periods, log)
    checks.require_movement(choice.name, values, periods, in_changes=choice.difference)
    given = [checks.period_at(text, series.frequency, "exogenous") for text in choice.future]
    if given and min(given) <= periods[-1]:
        raise InputError(
            "future_in_sample",
            f"A future value of '{choice.name}' is dated {format_period(min(given))}, but the sample runs to "
            f"{format_period(periods[-1])}.",
            "Remove that value, or end the sample before it.",
            field="exogenous",
            series=choice.name,
            period=format_period(min(given)),
        )
    future = checks.transformed(choice.name, np.array(list(choice.future.values())), given, log)
    positions = [period.ordinal - periods[0].ordinal for period in given]
    return Regressor(
        choice.name, values, choice.difference, dict(zip(positions, future.tolist(), strict=True))
    )


def _leading(request: RegressionRequest, data: Data, periods: pd.PeriodIndex) -> list[Regressor]:
    leading = [
        _regressor(ExogenousChoice(**choice.model_dump()), data[choice.name], periods)
        for choice in request.leading
    ]
    if len(leading) > 1:
        used = [np.diff(one.values) if one.difference else one.values[1:] for one in leading]
        # The check compares changes, so it is given running totals.
        checks.require_independence([one.name for one in leading], np.cumsum(used, axis=1).T, periods)
    return leading


def _effects(request: RegressionRequest, periods: pd.PeriodIndex) -> list[Effect]:
    names = [choice.name for choice in request.series]
    effects = []
    for event in request.events:
        position = (
            checks.period_at(event.period, frequency_of(periods), "events").ordinal - periods[0].ordinal
        )
        for name in event.affected(names):
            if name not in names:
                raise InputError(
                    "bad_event",
                    f"The event '{event.label}' names '{name}', which is not among the series.",
                    f"Name any of: {', '.join(names)}.",
                    field="events",
                    series=name,
                    period=event.period,
                )
            column, size = names.index(name), event.size
            if size is not None:
                log = request.series[column].transform == "log"
                if abs(size) > checks.LARGEST_VALUE or (log and size <= -100):
                    raise InputError(
                        "bad_event",
                        f"The event '{event.label}' cannot change '{name}' by {size:g}{'%' if log else ''}.",
                        "Give a smaller change.",
                        field="events",
                        series=name,
                        period=event.period,
                    )
                size = math.log1p(size / 100) if log else size
            effects.append(Effect(event.label, event.kind, position, event.payback, column, size))
    return effects
