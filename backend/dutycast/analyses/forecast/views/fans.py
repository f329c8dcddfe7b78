"""Each series' history and forecast fan."""

from itertools import takewhile

from dutycast.analyses.forecast.views.events import READINGS
from dutycast.analyses.forecast.views.page import Page
from dutycast.forecasts.result import SeriesHistory
from dutycast.presentation import figures
from dutycast.presentation.sections import Block, Chart, Column, Row, Section, Tab, Table, Tabs
from dutycast.records import Json
from dutycast.wording import compared, decimals_for, period_name

_YEARS_CHARTED = 10
_REPAIRS = ("units", "year_to_date")
_SYMBOLS = {"one_off": "circle-open", "shift": "diamond-open", "undecided": "square-open"}


def fans_section(page: Page) -> Section:
    blocks: list[Block] = [_chart(page, 0)]
    if len(page.series) > 1:
        drivers = [
            Tab(label=page.title(series), blocks=[_chart(page, index)])
            for index, series in enumerate(page.series)
            if index
        ]
        blocks.append(Tabs(label="Driver", tabs=drivers))
    return Section(id="forecast", title="The forecast", blocks=blocks)


def periods_section(page: Page) -> Section:
    forecast, target, per_year = page.result.forecast, page.target, page.result.history.frequency.per_year
    columns, values = [Column(label=page.period_unit.capitalize(), format="period")], []
    for series in page.series:
        unit, decimals = page.unit(series), min(decimals_for(max(map(abs, series.values[-per_year:]))), 8)
        group = page.title(series) + (f" ({unit})" if unit else "")
        columns.append(Column(label="Central", group=group, decimals=decimals))
        values.append(forecast.central[series.name])
        if series is target:
            for key, label in (("0.05", "90% low"), ("0.95", "90% high")):
                columns.append(Column(label=label, group=group, decimals=decimals))
                values.append(forecast.quantiles[series.name][key])
    rows: list[Row] = [list(row) for row in zip(forecast.periods, *values, strict=True)]
    if target.newer:
        columns.append(Column(label="Target", format="text"))
        rows = [[*row, "Collected" if row[0] in target.newer else "Forecast"] for row in rows]
    table = Table(
        id="forecast-table",
        title="Central forecasts, with seasonality put back",
        columns=columns,
        rows=rows,
        note="The ranges do not add up to a fiscal year's range, because errors partly cancel over a year.",
    )
    return Section(
        id="periods",
        title=f"{page.period_unit.capitalize()} by {page.period_unit}",
        blocks=[table],
        technical=True,
    )


def _chart(page: Page, index: int) -> Chart:
    series, history, forecast = page.series[index], page.result.history, page.result.forecast
    shown = _YEARS_CHARTED * history.frequency.per_year
    # Newer values without a gap before them are history like any other, and the fan opens from the last.
    known = len(list(takewhile(series.newer.__contains__, forecast.periods[:-1])))
    periods = (history.periods + forecast.periods[:known])[-shown:]
    values = (series.values + forecast.central[series.name][:known])[-shown:]
    ahead = figures.dates([periods[-1], *forecast.periods[known:]])
    quantiles = {key: [values[-1], *path[known:]] for key, path in forecast.quantiles[series.name].items()}
    central = [values[-1], *forecast.central[series.name][known:]]
    traces = [
        figures.line(figures.dates(periods), values, "Actual", figures.INK, legendrank=1),
        *figures.fan(ahead, quantiles),
        figures.line(ahead, central, "Central", figures.BLUE, 2.2, legendrank=2),
    ]
    if apart := {period: value for period, value in series.newer.items() if period > periods[-1]}:
        traces.append(_marks(apart, "Already published", {"color": figures.INK, "size": 6}))
    for kind, symbol in _SYMBOLS.items() if index == 0 else ():
        if odd := {one.period: one.actual for one in page.unusual if one.kind == kind}:
            marker = {"color": figures.VERMILION, "size": 12, "symbol": symbol, "line": {"width": 2}}
            traces.append(_marks(odd, READINGS[kind], marker))
    dated = {event.period for event in page.request.events_of(series.name) if event.kind not in _REPAIRS}
    if named := {period: value for period, value in zip(periods, values, strict=True) if period in dated}:
        traces.append(_marks(named, "Event", {"color": figures.PURPLE, "size": 9, "symbol": "diamond"}))
    figure = figures.figure(
        traces,
        320 if index else 420,
        xaxis=figures.date_axis(periods),
        yaxis=figures.axis(
            page.axis_title(series, "" if index else page.period_unit),
            hoverformat=figures.hover_format(series.values),
        ),
        shapes=page.shading(since=periods[0]),
    )
    last, newest = page.last_period(series), page.result.newest
    note = f"It stops in {period_name(last)}. Up to {period_name(newest)} it is inferred from the newer data."
    return Chart(
        id=f"fan-{index + 1}", title=_finding(page, series), figure=figure, note=note * (last < newest)
    )


def _marks(values: dict[str, float], name: str, marker: Json) -> Json:
    line = figures.line(figures.dates(values), list(values.values()), name, figures.INK)
    return line | {"mode": "markers", "marker": marker}


def _finding(page: Page, series: SeriesHistory) -> str:
    """Compares like seasons, so that the seasonal pattern is not mistaken for a trend."""
    per_year, unit = page.result.history.frequency.per_year, page.period_unit
    path = series.values + page.result.forecast.central[series.name]
    known = min(len(series.values) + len(series.newer), len(path) - 1)
    ahead = path[known:][:per_year]
    before = path[known - per_year :][: len(ahead)]
    change = compared(sum(ahead) / len(ahead), sum(before) / len(before))
    title = page.title(series)
    if len(ahead) == per_year and any(one.newer for one in page.series):
        first = period_name(page.result.forecast.periods[known - len(series.values)])
        return f"{title}: the year from {first} is forecast to average {change} the year before"
    if per_year == 1:
        return f"{title}: {page.result.forecast.periods[0]} is forecast to be {change} the year before"
    if len(ahead) == per_year:
        return f"{title}: the next {per_year} {unit}s are forecast to average {change} the last {per_year}"
    return f"{title}: the forecast is {change} the same {unit}{'s' * (len(ahead) > 1)} a year earlier"
