"""Each series' levels and changes, and their statistics: Figure 2 and Table 1 of Paz and Dark."""

import numpy as np

from dutycast.analyses.diagnostics.request import DiagnosticsRequest
from dutycast.analyses.diagnostics.result import Description, DiagnosticsResult, SeriesDiagnosis
from dutycast.data.naming import title_from
from dutycast.models.evidence import Outcome
from dutycast.presentation import figures
from dutycast.presentation.evidence_tables import STARS_NOTE, starred
from dutycast.presentation.sections import Chart, Column, Row, Section, Table

_BEHAVIOUR = {
    0: "the level returns to a mean",
    1: "the level wanders, and its changes are stationary",
    None: "neither the level nor its changes are shown to be stationary",
}


def titles(result: DiagnosticsResult) -> dict[str, str]:
    """By name: a series' title, unless another shares it."""
    given = [one.title for one in result.series]

    def title(series: SeriesDiagnosis) -> str:
        return (
            series.title
            if series.title and given.count(series.title) == 1
            else title_from(series.name, keep_unit=True)
        )

    return {one.name: title(one) for one in result.series}


def series_section(request: DiagnosticsRequest, result: DiagnosticsResult) -> Section:
    charts = [_chart(request, result, index) for index in range(len(result.series))]
    return Section(id="series", title="Levels and changes", blocks=[*charts, _statistics(result)])


def _chart(request: DiagnosticsRequest, result: DiagnosticsResult, index: int) -> Chart:
    series, dates = result.series[index], figures.dates(result.periods)
    logged, unit = series.transform == "log", (request.currency if index == 0 else series.unit) or "Level"
    changes = np.diff(series.adjusted) * (100 if logged else 1)
    levels = (np.exp(series.adjusted) if logged else np.array(series.adjusted)).tolist()
    extreme = [result.periods.index(one.period) for one in result.outliers if one.series == series.name]
    right = {"xaxis": "x2", "yaxis": "y2"}
    marks = figures.line(
        [dates[at] for at in extreme],
        [changes[at - 1] for at in extreme],
        "Extreme",
        figures.VERMILION,
        0,
        **right,
    )
    figure = figures.figure(
        [
            figures.line(dates, levels, "Level", figures.BLUE),
            figures.line(dates[1:], changes.tolist(), "Change", figures.INK, 1, **right),
            marks
            | {"mode": "markers", "marker": {"color": figures.VERMILION, "size": 7}, "hoverinfo": "skip"},
        ],
        height=230,
        showlegend=False,
        margin={"l": 60, "r": 20, "t": 10, "b": 30},
        xaxis=figures.date_axis(result.periods, domain=[0, 0.45]),
        xaxis2=figures.date_axis(result.periods, domain=[0.55, 1], anchor="y2"),
        yaxis=figures.axis(figures.wrapped(unit, 24), hoverformat=figures.hover_format(levels)),
        yaxis2=figures.axis("Change in log × 100" if logged else "Change", anchor="x2"),
    )
    treatments = [
        *(["Seasonally adjusted."] if series.seasonality.method != "none" else []),
        *(["Events are removed."] if any(series.name in event.series for event in request.events) else []),
        *(["Dots mark extreme changes."] if extreme else []),
    ]
    title = f"{titles(result)[series.name]}: {_BEHAVIOUR[series.integration]}"
    return Chart(id=f"series-{index + 1}", title=title, figure=figure, note=" ".join(treatments))


def _statistics(result: DiagnosticsResult) -> Table:
    def cells(test: Outcome | None) -> Row:
        return [starred(test.statistic, test.p_value), test.p_value] if test else [None, None]

    def row(label: str, one: Description) -> Row:
        moments: Row = [one.mean, one.standard_deviation, one.skewness, one.kurtosis]
        return [label, *moments, *cells(one.adf), cells(one.adf_no_constant)[0], *cells(one.arch)]

    names = titles(result)
    labels = [names[one.name] + (" (log)" if one.transform == "log" else "") for one in result.series]
    return Table(
        id="statistics",
        title="Moments, unit roots and changing volatility",
        columns=[
            Column(label="Series", format="text"),
            Column(label="Mean", decimals=4),
            Column(label="Std dev.", decimals=4),
            Column(label="Skewness", decimals=2),
            Column(label="Kurtosis", decimals=2),
            Column(label="Statistic", decimals=2, group="ADF"),
            Column(label="p-value", decimals=3, group="ADF"),
            Column(label="No constant", decimals=2, group="ADF"),
            Column(label="Statistic", decimals=2, group="ARCH"),
            Column(label="p-value", decimals=3, group="ARCH"),
        ],
        rows=[
            *(row(label, one.levels) for label, one in zip(labels, result.series, strict=True)),
            *(row(f"Δ {label}", one.differences) for label, one in zip(labels, result.series, strict=True)),
        ],
        note=f"Δ is the change from the {result.frequency.unit} before. The ADF test's null is a unit root; it has "
        "a constant, and lags chosen by SIC. The ARCH test's null is constant volatility, on three lags of an "
        f"AR(1)'s residuals. {STARS_NOTE} A test is left out where its regression fits exactly.",
    )
