"""The four parts of the error, the comparison with the linear model, and what was simulated."""

from dutycast.analyses.forecast_errors.request import ErrorDesign, ForecastErrorsRequest
from dutycast.analyses.forecast_errors.result import ForecastErrorsResult, Shares
from dutycast.analyses.forecast_errors.views.headline import (
    FORECASTS,
    MARGIN,
    ahead,
    error_unit,
    horizon_axis,
    unit,
)
from dutycast.presentation import figures
from dutycast.presentation.sections import Chart, Column, Row, Section, Tab, Table, Tabs, Text
from dutycast.wording import compared, listed, percent

_PARTS = {
    "shocks": ("Shocks", figures.BLUE),
    "future_regimes": ("Future regimes", figures.VERMILION),
    "filter": ("Today's regime", figures.GREEN),
    "estimation": ("Estimation", figures.PURPLE),
}
_SOURCES = (
    "Every error is exactly the sum of four parts. Shocks are what no forecast can foresee. Future regimes are "
    "the switches still to come. Today's regime is the filter's doubt about where things stand. Estimation is "
    "the cost of not knowing the parameters."
)
_BY_SIZE = (
    "In each forecast, a part's absolute size over the sum of the four sizes; then the mean over forecasts."
)
_BY_SQUARE = (
    "The mean of a part times the whole error, over the mean squared error. Two parts thus split their cross "
    "term equally, and a small share may be negative. Large misses count most here."
)


def _horizon_column(result: ForecastErrorsResult) -> Column:
    return Column(label=f"{unit(result).capitalize()}s ahead", decimals=0)


def parts_section(result: ForecastErrorsResult) -> Section:
    tabs = [
        _shares_tab(result, result.parts, "parts", "typical error", _BY_SIZE),
        _shares_tab(result, result.squared_parts, "squared-parts", "squared error", _BY_SQUARE),
    ]
    return Section(
        id="parts",
        title="Where the error comes from",
        blocks=[Text(text=_SOURCES), Tabs(label="Share of", tabs=tabs)],
    )


def _shares_tab(result: ForecastErrorsResult, rows: list[Shares], key: str, measure: str, note: str) -> Tab:
    last = rows[-1]
    largest = max(_PARTS, key=lambda part: getattr(last, part))
    bars = [
        {
            "type": "bar",
            "x": [row.horizon for row in rows],
            "y": figures.rounded(getattr(row, part) for row in rows),
            "name": name,
            "marker": {"color": colour},
        }
        for part, (name, colour) in _PARTS.items()
    ]
    chart = Chart(
        id=f"{key}-chart",
        title=f"The largest source is {_PARTS[largest][0].lower()}, with {percent(getattr(last, largest), 0)} "
        f"of the {measure} {ahead(result, last.horizon)}",
        figure=figures.figure(
            bars,
            barmode="relative",
            xaxis=horizon_axis(result),
            yaxis=figures.axis(f"Share of the {measure}", tickformat=".0%", hoverformat=".1%"),
        ),
        note=f"Simulated. {note}",
    )
    table = Table(
        id=key,
        title=f"Shares of the {measure}",
        columns=[
            _horizon_column(result),
            *(Column(label=name, format="percent", decimals=1) for name, _ in _PARTS.values()),
        ],
        rows=[[row.horizon, *(getattr(row, part) for part in _PARTS)] for row in rows],
        note="Simulated. Each row adds to 100%.",
    )
    return Tab(label=measure.capitalize(), blocks=[chart, table])


def linear_section(result: ForecastErrorsResult) -> Section:
    rows, horizons, traces = result.accuracy, [row.horizon for row in result.accuracy], []
    ratios = {"MAE": [row.relative_mae for row in rows], "RMSE": [row.relative_rmse for row in rows]}
    for (name, estimates), colour in zip(ratios.items(), (figures.BLUE, figures.VERMILION), strict=True):
        margins = figures.rounded(MARGIN * one.standard_error for one in estimates)
        bars = {"array": margins, "thickness": 1, "color": colour}
        values = [one.value for one in estimates]
        traces.append(figures.line(horizons, values, name, colour, mode="lines+markers", error_y=bars))
    level = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1}
    chart = Chart(
        id="relative-chart",
        title=f"The switching model's RMSE {ahead(result, 1)} is "
        f"{compared(rows[0].rmse.switching, rows[0].rmse.linear)} the linear model's",
        figure=figures.figure(
            traces,
            xaxis=horizon_axis(result),
            yaxis=figures.axis("Switching over linear", hoverformat=".3f"),
            shapes=[level | {"line": {"color": figures.MUTED, "width": 1, "dash": "dot"}}],
        ),
        note="Simulated. Below 1 the switching model is better. The bars are 95% Monte Carlo intervals.",
    )
    table = Table(
        id="relative",
        title="Errors relative to the linear model",
        columns=[
            _horizon_column(result),
            *(
                Column(label=label, decimals=3, group=group)
                for group in ratios
                for label in ("Ratio", "Monte Carlo error")
            ),
        ],
        rows=[
            [horizon, mae.value, mae.standard_error, rmse.value, rmse.standard_error]
            for horizon, mae, rmse in zip(horizons, *ratios.values(), strict=True)
        ],
        note="Simulated. Both models have the same lags, and are estimated again at every origin.",
    )
    return Section(id="linear", title="Against the linear model", blocks=[chart, table])


def _design_text(design: ErrorDesign) -> str:
    levels = listed([f"{level:g}".replace("-", "−") for level in design.levels])
    text = (
        f"The regimes' {'means' if design.form.startswith('MSM') else 'intercepts'} are {levels}, the shocks' "
        f"standard deviation is {listed([f'{sigma:g}' for sigma in design.sigma or []])}, and a series' own lag "
        f"has a weight of {design.alpha:g}."
    )
    if design.variables == 1:
        return text
    return (
        f"{text} There are {design.variables} series, of which the first is scored. Each other series' lag has a "
        f"weight of {design.spillover:g}, and their shocks have a correlation of {design.correlation:g}."
    )


def method_section(request: ForecastErrorsRequest, result: ForecastErrorsResult) -> Section:
    origins = request.origin_range
    source = (
        _design_text(request.design)
        if request.design
        else "The samples are of the transformed, adjusted series. The lags, the rank, seasonal factors and events "
        "are taken as known, so real estimation error is larger."
    )
    method = (
        f"The experiment is Bessec and Bouabdallah's. {source} Both models are estimated on the first {origins[0]} "
        f"periods of each sample, and again after each further period up to {origins[-1]}. "
        f"{result.failed:,} of {request.replications:,} replications failed. The seed is {request.seed}."
    )
    losses: list[Row] = [
        [row.horizon, *(getattr(loss, key) for loss in (row.rmse, row.mae) for key in FORECASTS)]
        for row in result.accuracy
    ]
    return Section(
        id="method",
        title="The experiment",
        technical=True,
        blocks=[
            Text(text=method),
            Table(
                id="regimes",
                title="The chance of staying in each regime",
                columns=[
                    Column(label="Regime", format="text"),
                    Column(label="Simulated model", format="percent", decimals=1),
                    Column(label="Mean estimate", format="percent", decimals=1),
                ],
                rows=[
                    [f"Regime {number}", regime.staying, regime.estimated_staying]
                    for number, regime in enumerate(result.regimes, start=1)
                ],
                note="Estimated regimes are matched to the true ones by the periods that they share.",
            ),
            Table(
                id="losses",
                title=f"Errors of each forecast, in {error_unit(result)}",
                columns=[
                    _horizon_column(result),
                    *(
                        Column(label=name, group=group)
                        for group in ("RMSE", "MAE")
                        for name, _ in FORECASTS.values()
                    ),
                ],
                rows=losses,
                note="Simulated.",
            ),
        ],
    )
