"""The paper's three tables, and those of the regimes and the periods."""

import math
import statistics

from dutycast.analyses.indicator.request import IndicatorRequest
from dutycast.analyses.indicator.result import IndicatorResult
from dutycast.presentation.sections import Cell, Column, Row, Table, text_column
from dutycast.wording import SEASONAL_METHODS, period_name

_LEVEL = 0.05


def regimes(result: IndicatorResult) -> Table:
    return Table(
        id="regimes",
        title="The two regimes",
        columns=[
            text_column("Regime"),
            Column(label="Indicator's mean"),
            Column(label="Standard deviation of its shocks"),
            Column(label="Chance of staying", format="percent", decimals=1),
            Column(label=f"Expected spell, {result.period_unit}s", decimals=1),
            Column(label="Long-run share", format="percent", decimals=0),
        ],
        rows=[
            [
                one.name,
                one.mean,
                math.sqrt(one.variance),
                result.fit.transition[j][j],
                one.duration,
                one.share,
            ]
            for j, one in enumerate(result.fit.regimes)
        ],
    )


def correlations(result: IndicatorResult) -> Table:
    filtered = result.indicator.filtered
    rows: list[Row] = [
        [one.name, one.definition, SEASONAL_METHODS[one.seasonal], one.mean, one.deviation, one.correlation]
        for one in result.inputs
    ]
    rows.append(["Indicator", "Filtered", None, statistics.fmean(filtered), statistics.stdev(filtered), None])
    return Table(
        id="correlations",
        title="The inputs and their correlations with the indicator",
        columns=[
            *map(text_column, ("Input", "Enters as", "Seasonal adjustment")),
            Column(label="Mean"),
            Column(label="Standard deviation"),
            Column(label="Correlation", decimals=3),
        ],
        rows=rows,
        note="The inputs' means are before any centring.",
    )


def estimates(result: IndicatorResult) -> Table:
    return Table(
        id="estimates",
        title="Maximum likelihood estimates",
        columns=[
            *map(text_column, ("Equation", "Parameter", "Symbol")),
            Column(label="Estimate"),
            Column(label="Standard error"),
        ],
        rows=[
            [
                row.input or "Indicator",
                row.label,
                row.name,
                row.estimate,
                "At its limit" if row.boundary else row.standard_error,
            ]
            for row in result.estimates
        ],
        note=f"The loading of '{result.inputs[0].name}' is fixed at 1. Standard errors come from the likelihood's "
        "curvature, with any parameter at its limit held there.",
    )


def fit(request: IndicatorRequest, result: IndicatorResult) -> Table:
    found = result.fit
    rows: list[Row] = [["Log likelihood", found.loglik], ["AIC", found.aic], ["SIC", found.sic]]
    counts = {
        "Periods": found.nobs,
        "Parameters": found.parameters,
        "Starts": request.starts,
        "Starts followed to a peak": found.starts_finished,
        "Of which reached this one": found.starts_agreeing,
    }
    rows += [[label, Cell(value=count, decimals=0)] for label, count in counts.items()]
    return Table(
        id="fit",
        title="The fit",
        columns=[text_column("Measure"), Column(label="Value", decimals=2)],
        rows=rows,
    )


def checks(result: IndicatorResult) -> Table:
    rows: list[Row] = []
    for one in result.inputs:
        tests = one.checks
        p_values = tests.portmanteau_p, tests.arch_p, tests.recursive_t_p
        rows.append(
            [
                one.name,
                tests.lags,
                *(Cell(value=value, strong=value < _LEVEL) for value in p_values),
                Cell(value=tests.ks, strong=tests.ks > tests.ks_critical),
                tests.ks_critical,
            ]
        )
    return Table(
        id="checks",
        title="Tests of each input's recursive residuals",
        columns=[
            text_column("Input"),
            Column(label="Lags", decimals=0),
            *(
                Column(label=label, decimals=3, group="p-value")
                for label in ("Portmanteau", "ARCH", "Recursive t")
            ),
            *(
                Column(label=label, decimals=3, group="Kolmogorov-Smirnov")
                for label in ("Statistic", "5% limit")
            ),
        ],
        rows=rows,
        note="Bold rejects, at 5%, that the residuals are uncorrelated (portmanteau), steady in variance (ARCH), "
        "zero on average (recursive t) or normal. A residual is the value's place in its one-step forecast "
        "distribution, as a normal quantile. The tests make no allowance for estimation, so they are lenient.",
    )


def by_period(result: IndicatorResult) -> Table:
    path, chances = result.indicator, result.probabilities
    columns = path.periods, path.filtered, path.smoothed, path.predicted, path.variance, path.index
    labels = "Filtered", "Smoothed", "One step ahead", "Conditional variance", "Index"
    group = f"Probability: {result.fit.regimes[1].name.lower()}"
    return Table(
        id="values",
        title=f"The indicator to {period_name(path.periods[-1])}",
        columns=[
            Column(label="Period", format="period"),
            *(Column(label=label, group="Indicator") for label in labels),
            *(Column(label=label, format="percent", decimals=1, group=group) for label in labels[:2]),
        ],
        rows=[
            [*values, filtered[1], smoothed[1]]
            for *values, filtered, smoothed in zip(*columns, chances.filtered, chances.smoothed, strict=True)
        ],
    )
