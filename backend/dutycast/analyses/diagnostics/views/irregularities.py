"""Seasonal patterns and extreme periods."""

import calendar
import math

from dutycast.analyses.diagnostics.result import DiagnosticsResult, SeriesDiagnosis
from dutycast.analyses.diagnostics.views.series import titles
from dutycast.periods import Frequency
from dutycast.presentation.sections import Column, Row, Section, Table, Text, text_column
from dutycast.wording import SEASONAL_METHODS, counted, number, percent, period_name

_MOST_LISTED = 15
_SEQUEL = {True: "Mostly undone", False: "Not undone", None: "Not yet known"}


def seasons_section(result: DiagnosticsResult) -> Section:
    seasons = calendar.month_name[1:] if result.frequency is Frequency.MONTHLY else ["Q1", "Q2", "Q3", "Q4"]
    names = titles(result)

    def row(series: SeriesDiagnosis) -> Row:
        found = series.seasonality
        ranked = sorted(zip(found.factors, seasons, strict=False))
        ends: Row = [f"{season}, {_effect(series, size)}" for size, season in ranked[-1:] + ranked[:1]]
        method = SEASONAL_METHODS[found.method]
        return [names[series.name], method, *(ends or [None, None]), found.p_value, found.remaining_p_value]

    table = Table(
        id="seasonality",
        title="Each series' seasonal pattern in its last year",
        columns=[
            *map(text_column, ("Series", "Adjustment", "High season", "Low season")),
            Column(label="Before", decimals=3, group="p-value"),
            Column(label="After", decimals=3, group="p-value"),
        ],
        rows=[row(series) for series in result.series],
        note="A p-value under 0.01 shows seasonality, by a Kruskal-Wallis test that takes three years of data.",
    )
    return Section(id="seasonality", title="Seasonality", blocks=[table])


def outliers_section(result: DiagnosticsResult) -> Section:
    found, unit = result.outliers, result.frequency.unit
    if not found:
        text = f"No {unit}'s change is more than four robust standard deviations from the usual one."
        return Section(id="outliers", title="Extreme changes", blocks=[Text(text=text)])
    names, series = titles(result), {one.name: one for one in result.series}
    shown = f", of which these are the {_MOST_LISTED} largest" if len(found) > _MOST_LISTED else ""
    table = Table(
        id="outliers",
        title=f"{counted(len(found), 'change')} of over four robust standard deviations{shown}",
        columns=[
            *map(text_column, ("Period", "Series", "Change", f"In the next {unit}")),
            Column(label="Standard deviations", decimals=1),
        ],
        rows=[
            [
                period_name(one.period),
                names[one.series],
                _effect(series[one.series], one.change),
                _SEQUEL[one.reversed],
                one.score,
            ]
            for one in found[:_MOST_LISTED]
        ],
    )
    advice = (
        "Check these figures. Where a tax change or another known cause lies behind one, add it as an event: a "
        "pulse or sales brought forward if it was undone, and a step if it lasted. Otherwise the model takes it "
        "for turbulence that may come again."
    )
    return Section(id="outliers", title="Extreme changes", blocks=[Text(text=advice), table])


def _effect(series: SeriesDiagnosis, size: float) -> str:
    # No real change comes near the limit, which keeps the exponential finite.
    text = percent(math.expm1(min(size, 700))) if series.transform == "log" else number(size)
    return f"+{text}" if size > 0 else text
