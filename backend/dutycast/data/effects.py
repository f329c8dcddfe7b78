"""A request's events and calendar as shapes in time, each to be multiplied by a size."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from dateutil.easter import easter

from dutycast.data import checks
from dutycast.data.gaps import season_sizes
from dutycast.data.inputs import CalendarEffect, EventChoice, RegressionRequest
from dutycast.data.panel import Effect
from dutycast.data.target import AHEAD, Deferral
from dutycast.engine.adjustment.events import event_shape
from dutycast.engine.arrays import Bools, Floats
from dutycast.errors import InputError
from dutycast.periods import Frequency, frequency_of
from dutycast.records import Notice

_CALENDAR_NAMES = {"working_days": "Each extra working day", "easter": "Easter"}


def position(text: str, periods: pd.PeriodIndex) -> int:
    return int(checks.period_at(text, frequency_of(periods), "events").ordinal - periods[0].ordinal)


def effects_of(
    request: RegressionRequest,
    names: list[str],
    logged: Bools,
    periods: pd.PeriodIndex,
    usual: Floats,
    by_season: bool,
) -> list[Effect]:
    """`names` and `usual[period, series]` are the panel's series, which may leave out some of the request's."""
    chosen, effects = (
        [choice.name for choice in request.series],
        calendar_effects(request.calendar or [], periods),
    )
    for event in request.events:
        for name in event.affected(chosen):
            if name not in chosen:
                cause = f"The event '{event.label}' names '{name}', which is not among the series."
                raise _refusal(event, name, cause, f"Name any of: {', '.join(chosen)}.")
            if event.kind in ("deferred", "ordinary") and name != chosen[0]:
                cause = f"The event '{event.label}' names '{name}', but one of its kind applies only to the target."
                raise _refusal(event, name, cause, "Leave its series out.")
            if name in names:
                column, per_cent = names.index(name), request.series[chosen.index(name)].transform != "none"
                for one in _effects(event, name, column, per_cent, periods):
                    own = (
                        _as_amount(one, usual[:, column], periods) if per_cent and not logged[column] else one
                    )
                    effects.append(_by_season(own, usual[:, 0], periods) if by_season and not column else own)
    return effects


def _as_amount(effect: Effect, usual: Floats, periods: pd.PeriodIndex) -> Effect:
    """A per cent of the year before, so that a size means the same after one refund has ruled out logarithms."""
    if effect.size is None:
        return effect
    per_year = frequency_of(periods).per_year
    places = np.arange(len(usual))[: max(effect.position, per_year)][-per_year:]
    if effect.shape.sum() <= 1:
        places = places[(places - effect.position) % per_year == 0]
    return replace(
        effect, size=math.expm1(effect.size) * float(np.abs(usual[places]).mean()) if places.size else None
    )


def _by_season(effect: Effect, usual: Floats, periods: pd.PeriodIndex) -> Effect:
    """Without logarithms, a lasting effect or a payback falls on the seasons as collections did before it."""
    per_year, before, shape = frequency_of(periods).per_year, usual[: max(effect.position, 0)], effect.shape
    if len(before) < per_year or before.min() > 0 or not before[-per_year:].any():
        return effect
    sizes = np.resize(season_sizes(before, per_year) / season_sizes(before, per_year).mean(), len(shape))
    if shape.min() >= 0:
        return replace(effect, shape=shape * sizes) if shape.sum() > 1 else effect
    # If nothing is due in the periods of payback, the next payment bears it.
    later = sizes * (np.arange(len(shape)) > effect.position)
    back = later * (shape < 0) if later[shape < 0].any() else later * ((later > 0).cumsum() == 1)
    return replace(effect, shape=shape.clip(0) - back / max(back.sum(), 1e-300))


def _effects(
    event: EventChoice, name: str, column: int, log: bool, periods: pd.PeriodIndex
) -> Iterator[Effect]:
    def transformed(size: float | None) -> float | None:
        if size is not None and (abs(size) > checks.LARGEST_VALUE or (log and size <= -100)):
            cause = f"The event '{event.label}' cannot change '{name}' by {size:g}{'%' if log else ''}."
            raise _refusal(event, name, cause, "Give a smaller change.")
        return math.log1p(size / 100) if log and size is not None else size

    count = len(periods) + AHEAD
    if event.kind in ("pulse", "step", "brought_forward"):
        start = position(event.period, periods)
        yield Effect(
            event.label,
            start,
            event_shape(event.kind, start, count, event.payback),
            column,
            transformed(event.size),
        )
    elif event.kind == "temporary":
        start, end = position(event.period, periods), position(event.end or event.period, periods)
        lasting = event_shape("step", start, count) - event_shape("step", end + 1, count)
        yield Effect(event.label, start, lasting, column, transformed(event.size))
        if event.rush != 0 and (end > start or event.rush):
            rush = event_shape("brought_forward", end, count, event.payback)
            yield Effect(f"{event.label}: rush before it ends", end, rush, column, transformed(event.rush))


def deferrals_of(request: RegressionRequest, periods: pd.PeriodIndex) -> list[Deferral]:
    return [
        Deferral(
            event.label,
            position(event.period, periods),
            position(event.end or event.period, periods),
            position(str(event.due), periods),
            None if event.size is None else event.size / 100,
        )
        for event in request.events
        if event.kind == "deferred"
    ]


def unsized(deferrals: list[Deferral], known: int) -> Iterator[Notice]:
    for one in deferrals:
        if one.share is None and one.last >= known:
            message = (
                f"'{one.event}' covers periods still to come. Give it a size, or nothing is put off in those."
            )
            yield Notice(code="event_ignored", message=message)


def calendar_effects(chosen: Sequence[CalendarEffect], periods: pd.PeriodIndex) -> list[Effect]:
    """On the target. Each shape averages zero in every season, so it leaves the usual seasons to their factors."""
    frequency = frequency_of(periods)
    if chosen and frequency is Frequency.ANNUAL:
        cause = "Annual data have no seasons for working days or Easter to move between."
        raise InputError("annual_data", cause, "Leave the calendar out.", field="calendar")
    months = 12 // frequency.per_year * (periods[0].ordinal + np.arange(len(periods) + AHEAD + 1))
    edges = months.astype("datetime64[M]").astype("datetime64[D]")
    effects = []
    for name in dict.fromkeys(chosen):
        days = (
            _easter_share(edges) if name == "easter" else np.busday_count(edges[:-1], edges[1:]).astype(float)
        )
        seasons = np.arange(len(days)) % frequency.per_year
        shape = days - (np.bincount(seasons, days) / np.bincount(seasons))[seasons]
        effects.append(Effect(_CALENDAR_NAMES[name], 0, shape, 0, None))
    return effects


def _easter_share(edges: "np.ndarray[tuple[int, ...], np.dtype[np.datetime64]]") -> Floats:
    """Of the eight days that end with Easter Monday, in each period."""
    first, last = (edges[[0, -1]].astype("datetime64[Y]").astype(int) + 1970).tolist()
    sundays = np.array([easter(year) for year in range(first, last + 1)], dtype="datetime64[D]")
    days = (sundays[:, None] + np.arange(-6, 2)).ravel()
    return np.diff(np.searchsorted(days, edges)) / 8


def _refusal(event: EventChoice, name: str, cause: str, remedy: str) -> InputError:
    return InputError("bad_event", cause, remedy, field="events", series=name, period=event.period)
