"""The estimated parameters, and how well the search for them went."""

import math

from dutycast.analyses.forecast.result import RegimeEstimates
from dutycast.analyses.forecast.views.page import Page
from dutycast.analyses.sections import Block, Cell, Column, Row, Section, Table
from dutycast.engine.spec import Deterministic


def estimates_section(page: Page) -> Section:
    fit = page.result.fit
    blocks: list[Block] = [_fit_table(page)]
    if fit.beta and fit.beta[0]:
        blocks.append(_relations_table(page))
    if page.switches:
        blocks.append(_transition_table(page))
    for index, regime in enumerate(fit.regimes):
        blocks.append(_coefficient_table(page, index, regime))
    if page.result.events:
        blocks.append(_events_table(page))
    return Section(id="estimates", title="Estimates", blocks=blocks, technical=True)


def _fit_table(page: Page) -> Table:
    fit = page.result.fit
    search = fit.search
    rows: list[Row] = [
        ["Observations", Cell(value=fit.nobs, decimals=0)],
        ["Free parameters", Cell(value=fit.free_parameters, decimals=0)],
        ["Log-likelihood", fit.loglik],
        ["AIC", fit.aic],
        ["SIC", fit.sic],
        ["Stability (1 or more is explosive)", Cell(value=fit.stability, decimals=4)],
    ]
    if page.switches:
        rows += [
            ["Converged", "Yes" if fit.converged else "No"],
            ["Starts that reached the best fit", f"{search.agreeing} of {search.starts}"],
            ["Starts discarded as degenerate", Cell(value=search.degenerate, decimals=0)],
        ]
    columns = [Column(label="Measure", format="text"), Column(label="Value", decimals=2)]
    return Table(id="fit", title="Fit", columns=columns, rows=rows)


def _relations_table(page: Page) -> Table:
    fit, model = page.result.fit, page.request.model
    rows: list[Row] = [[page.title(series), *row] for series, row in zip(page.series, fit.beta, strict=True)]
    for label, values in (("Constant", fit.relation_constant), ("Trend", fit.relation_trend)):
        if any(values):
            rows.append([label, *values])
    return Table(
        id="relations",
        title="Long-run relations (β)",
        columns=[
            Column(label="Series", format="text"),
            *(Column(label=f"Relation {index + 1}") for index in range(len(fit.beta[0]))),
        ],
        rows=rows,
        note="Fixed in the request." if model.beta else "From Johansen's procedure on the linear model.",
    )


def _transition_table(page: Page) -> Table:
    fit = page.result.fit
    return Table(
        id="transition",
        title=f"Chance of each regime next {page.period_unit}",
        columns=[
            Column(label="From", format="text"),
            *(Column(label=regime.name, group="To", format="percent", decimals=1) for regime in fit.regimes),
        ],
        rows=[[regime.name, *row] for regime, row in zip(fit.regimes, fit.transition, strict=True)],
    )


def _coefficient_table(page: Page, index: int, regime: RegimeEstimates) -> Table:
    spec = page.request.model.spec()
    change = "Δ " if spec.family.differenced else ""
    names = [f"{change}{page.title(series)}" for series in page.series]
    rows: list[Row] = []
    if any(regime.intercept):
        rows.append(["Mean" if spec.switching_mean else "Intercept", *regime.intercept])
    if spec.deterministic is Deterministic.UNRESTRICTED_TREND:
        rows.append(["Trend", *regime.trend])
    for relation, column in enumerate(zip(*regime.alpha, strict=True), 1):
        rows.append([f"Adjustment (α) to relation {relation}", *column])
    for lag, matrix in enumerate(regime.lags, 1):
        rows += [
            [f"{name}, lag {lag}", *row] for name, row in zip(names, zip(*matrix, strict=True), strict=True)
        ]
    outside = zip(page.result.fit.regressors, zip(*regime.exogenous, strict=True), strict=True)
    rows += [[name, *column] for name, column in outside]
    rows.append(["Standard deviation of shocks", *regime.volatility])
    for name, row, own in zip(names, regime.covariance, regime.volatility, strict=True):
        correlations = [
            Cell(value=covariance / (own * other), decimals=3)
            for covariance, other in zip(row, regime.volatility, strict=True)
        ]
        if len(names) > 1:
            rows.append([f"Correlation of shocks with {name}", *correlations])
    return Table(
        id=f"coefficients-{index + 1}",
        title=f"Coefficients in the {page.regime(index)}" if page.switches else "Coefficients",
        columns=[
            Column(label="Term", format="text"),
            *(Column(label=name, group="Equation") for name in names),
        ],
        rows=rows,
        note="In the units of the transformed, seasonally adjusted data.",
    )


def _events_table(page: Page) -> Table:
    by_name = {series.name: series for series in page.series}
    rows: list[Row] = []
    for event in page.result.events:
        series, error = by_name[event.series], event.standard_error
        effect = Cell(value=event.size)
        if series.transform == "log":
            effect = Cell(value=math.expm1(event.size), format="percent", decimals=1)
        rows.append(
            [event.event, page.title(series), effect, event.size, "given" if error is None else error]
        )
    return Table(
        id="events",
        title="Policy events",
        columns=[
            Column(label="Event", format="text"),
            Column(label="Series", format="text"),
            Column(label="Effect"),
            Column(label="Size", group="Transformed series"),
            Column(label="Standard error", group="Transformed series"),
        ],
        rows=rows,
        note="Effects are taken out before estimation and put back on the forecast.",
    )
