"""Lines a request's series up on their common span, once for a run."""

import numpy as np
import pandas as pd

from dutycast.data import checks
from dutycast.data.effects import deferrals_of, effects_of, position, unsized
from dutycast.data.inputs import ExogenousChoice, RegressionRequest
from dutycast.data.panel import Panel, Regressor, transformed
from dutycast.data.repairs import Taken, find_series, gap_notice, suspicions, take
from dutycast.data.request import Data, SeriesChoice
from dutycast.data.span import shared_span, trimming, unusable
from dutycast.data.target import LONGEST_HORIZON, Collections, Deferral
from dutycast.data.x13 import find_program
from dutycast.engine.adjustment.seasonal import MINIMUM_YEARS
from dutycast.engine.arrays import Floats
from dutycast.errors import InputError
from dutycast.periods import Frequency, format_period, format_periods
from dutycast.records import Notice
from dutycast.series import Series
from dutycast.wording import listed


def align(
    request: RegressionRequest,
    data: Data,
    *,
    allow_annual: bool = False,
    tolerant: bool = False,
    newer: bool = False,
) -> Panel:
    """A `tolerant` panel takes gaps, annual data, mixed frequencies and a target that never moves.

    With `newer` it also holds the values that some series have after the span that all share.
    """
    if not request.series:
        raise InputError("no_series", "No series is chosen.", "Choose a target first.", field="series")
    checks.require_distinct(request.modelled_names())
    checks.require_distinct([choice.name for choice in request.leading])
    taken = {one.series.name: one for one in take(request, data, tolerant=tolerant, newer=newer)}
    data = {name: one.series for name, one in taken.items()}
    target, *drivers = (data[choice.name] for choice in request.series)
    aside = unusable(request, target, drivers) if tolerant else {}
    choices = [choice for choice in request.series if choice.name not in aside]
    everything = [find_series(name, data) for name in data if name not in aside]
    frequency = checks.common_frequency(everything, allow_annual=allow_annual or tolerant)
    periods = shared_span(request, everything, frequency)
    series = everything[: len(choices)]
    names = [one.name for one in series]
    values = np.column_stack([checks.complete_values(one, periods) for one in series])
    later = np.column_stack([_later(one, periods, newer) for one in series])
    later = later[: np.flatnonzero(~np.isnan(later).all(axis=1)).max(initial=-1) + 1]
    whole, known = pd.period_range(periods[0], periods=len(values) + len(later)), np.vstack([values, later])
    suited = np.array([choice.transform is None for choice in choices])
    logged = np.array([choice.transform == "log" for choice in choices]) | (
        suited & ~(known <= 0).any(axis=0)
    )
    for column, name in enumerate(names):
        checks.transformed(name, known[:, column], whole, logged[column])
    deferrals = deferrals_of(request, periods)
    collections = _collections(request, taken[target.name], pd.Series(known[:, 0], whole), deferrals)
    usual = np.column_stack([collections.usual[: len(periods)], values[:, 1:]])
    levels = transformed(usual, logged)
    regressors = [_regressor(choice, data[choice.name], periods, newer) for choice in request.exogenous]
    # A fixed fee, or a tax that grows like clockwork, is easy to forecast though no regression can be fitted to it.
    steady = int(tolerant and bool(values[:, 0].any()) and checks.is_straight(levels[:, 0]))
    _require_information(names[steady:], levels[:, steady:], regressors, periods)
    ends = [whole[: np.flatnonzero(~np.isnan(column))[-1] + 1] for column in known.T]
    odd = [found for name, span in zip(names, ends, strict=True) for found in suspicions(taken[name], span)]
    return Panel(
        series=series,
        periods=periods,
        frequency=frequency,
        values=values,
        levels=levels,
        logged=logged,
        seasonal=[_seasonal(choice, data[choice.name], periods) for choice in choices],
        regressors=regressors,
        effects=effects_of(request, names, logged, periods, usual, tolerant),
        simulated=any(one.simulated for one in everything),
        notices=[
            *(notice for _, notice in odd),
            *aside.values(),
            *(
                notice
                for one in everything
                for notice in taken[one.name].notices + gap_notice(taken[one.name], whole)
            ),
            *unsized(deferrals, len(collections.usual)),
            *_refunds(target.name, known[:, 0], whole),
            *trimming(everything, periods),
            *_hindsight(everything, periods),
        ],
        leading=_leading(request, data, periods),
        later=later,
        collections=collections,
        deferrals=deferrals,
        sources={column: source for column, name in enumerate(names) if (source := taken[name].source)},
        suited=suited & ~np.array([request.has_sized_events(name) for name in names]),
        open_calendar=request.calendar is None,
        oddities=[oddity for oddity, _ in odd],
    )


def _require_information(
    names: list[str], levels: Floats, regressors: list[Regressor], periods: pd.PeriodIndex
) -> None:
    for name, column in zip(names, levels.T, strict=True):
        checks.require_movement(name, column, periods, in_changes=True)
    # A regressor that is a straight line is a trend, which is allowed.
    moving = [one for one in regressors if not checks.is_straight(one.values)]
    columns = np.column_stack([levels, *(one.values for one in moving)])
    checks.require_independence([*names, *(one.name for one in moving)], columns, periods)


def with_transforms(request: RegressionRequest, panel: Panel) -> list[SeriesChoice]:
    """The request's series, each with the transform that it was given, unless `none` would change an event's size."""
    given = {
        name: "log" if log else "none"
        for name, log in zip(panel.names, panel.logged, strict=True)
        if log or not request.has_sized_events(name)
    }
    return [
        one.model_copy(update={"transform": given.get(one.name, one.transform)}) for one in request.series
    ]


def _later(series: Series, periods: pd.PeriodIndex, newer: bool) -> Floats:
    """`[period ahead]` as published, and NaN where there is nothing yet."""
    steps, later = (
        series.periods.astype("int64").to_numpy() - periods[-1].ordinal - 1,
        np.full(LONGEST_HORIZON * newer, np.nan),
    )
    known = (steps >= 0) & (steps < len(later))
    later[steps[known]] = series.values.to_numpy()[known]
    return later


def _collections(
    request: RegressionRequest, taken: Taken, published: "pd.Series[float]", deferrals: list[Deferral]
) -> Collections:
    published = published.loc[: published.last_valid_index()]
    values = np.where(
        published.index.isin(taken.estimated[taken.estimated > published.index[0]]), np.nan, published
    )
    ordinary = [
        position(one.period, pd.PeriodIndex(published.index))
        for one in request.events
        if one.kind == "ordinary"
    ]
    trusted = np.isin(np.arange(len(values)), ordinary)
    return Collections.of(values, trusted, deferrals, taken.series.frequency.per_year)


def _refunds(name: str, values: Floats, periods: pd.PeriodIndex) -> list[Notice]:
    """Not for a series that is often negative, whose analyst knows it."""
    negative = format_periods(periods[values < 0])
    if not 0 < len(negative) < 0.3 * len(values):
        return []
    where = listed(negative) if len(negative) < 4 else f"{len(negative)} periods, the latest {negative[-1]}"
    message = f"'{name}' is negative in {where}. That is taken as net refunds, and it is modelled without logarithms."
    return [Notice(code="negative_values", message=message)]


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
    if series.frequency is Frequency.ANNUAL and choice.seasonal not in ("auto", "none"):
        raise InputError(
            "annual_data",
            f"'{choice.name}' is annual, so it has no seasons to adjust.",
            "Set its seasonal method to 'none'.",
            series=choice.name,
        )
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
    unseasonal = series.seasonally_adjusted or series.frequency is Frequency.ANNUAL
    return "none" if choice.seasonal == "auto" and unseasonal else choice.seasonal


def _regressor(
    choice: ExogenousChoice, series: Series, periods: pd.PeriodIndex, newer: bool = False
) -> Regressor:
    """Its newer values count as its future, where the request gives none."""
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
    stated = {
        periods[-1] + 1 + int(step): value
        for step, value in enumerate(_later(series, periods, newer))
        if not np.isnan(value)
    }
    stated |= dict(zip(given, choice.future.values(), strict=True))
    future = checks.transformed(choice.name, np.array(list(stated.values())), list(stated), log)
    positions = [period.ordinal - periods[0].ordinal for period in stated]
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
