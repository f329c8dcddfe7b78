"""A coincident indicator's page."""

import math

from dutycast.analyses.indicator.request import IndicatorRequest
from dutycast.analyses.indicator.result import IndicatorResult
from dutycast.analyses.indicator.views import charts, tables
from dutycast.presentation.sections import KeyFigure, KeyFigures, Section, Tab, Tabs, Text, View
from dutycast.wording import chance, counted, number, percent, period_name


def summary(request: IndicatorRequest, result: IndicatorResult) -> str:
    latest = result.probabilities.filtered[-1]
    regime = result.fit.regimes[latest[1] > 0.5]
    return f"{regime.name} in {period_name(result.indicator.periods[-1])}, with a probability of {chance(max(latest))}"


def view(request: IndicatorRequest, result: IndicatorResult) -> View:
    path, first = result.indicator, result.inputs[0]
    span = f"{period_name(path.periods[0])} to {period_name(path.periods[-1])}"
    reading = (
        f"The indicator is the movement that the {len(result.inputs)} inputs share. It takes the sign and units of "
        f"'{first.name}' ({first.definition.lower()}){', and zero is its average' if request.centre else ''}."
    )
    variances = [Tab(label="Indicator", blocks=[charts.indicator_variance(result)])]
    variances += [
        Tab(label=one.name, blocks=[charts.input_variance(result, column)])
        for column, one in enumerate(result.inputs)
    ]
    return View(
        title="Coincident financial indicator" if request.preset == "financial" else "Coincident indicator",
        subtitle=f"{', '.join(request.series_names())} · {span}",
        simulated=result.simulated,
        sections=[
            Section(
                id="indicator",
                title="The indicator",
                blocks=[
                    Text(text=f"{summary(request, result)}.", tone="lead"),
                    _key_figures(result),
                    *(Text(text=notice.message, tone="warning") for notice in result.warnings),
                    Text(text=reading),
                    charts.indicator(result),
                    charts.index(result),
                ],
            ),
            Section(
                id="regimes", title="Regimes", blocks=[charts.probability(result), tables.regimes(result)]
            ),
            Section(id="inputs", title="What it follows", blocks=[tables.correlations(result)]),
            Section(
                id="ahead",
                title="One step ahead",
                blocks=[charts.ahead(result), Tabs(label="Conditional variance of", tabs=variances)],
            ),
            Section(
                id="estimates",
                title="Estimates",
                blocks=[tables.estimates(result), tables.fit(request, result)],
                technical=True,
            ),
            Section(id="checks", title="Residual tests", blocks=[tables.checks(result)], technical=True),
            Section(id="values", title="Values by period", blocks=[tables.by_period(result)], technical=True),
        ],
    )


def _key_figures(result: IndicatorResult) -> KeyFigures:
    path, ahead, second = result.indicator, result.next, result.fit.regimes[1]
    lower = sum(value < path.filtered[-1] for value in path.filtered) / len(path.filtered)
    return KeyFigures(
        figures=[
            KeyFigure(
                label=f"Indicator, {period_name(path.periods[-1])}",
                value=number(path.filtered[-1], 3),
                detail=f"Higher than in {percent(lower, 0)} of {counted(len(path.periods), result.period_unit)}",
            ),
            KeyFigure(
                label=f"Expected in {period_name(ahead.period)}",
                value=number(ahead.predicted, 3),
                detail=f"Standard deviation {number(math.sqrt(ahead.variance), 3)}",
            ),
            KeyFigure(
                label=f"Chance of a {second.name.lower()} {period_name(ahead.period)}",
                value=chance(ahead.probabilities[1]),
                detail=f"{percent(second.share, 0)} in the long run",
            ),
        ]
    )
