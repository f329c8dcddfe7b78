"""The indicator's charts, each with the second regime shaded."""

from collections.abc import Sequence

from dutycast.analyses.indicator.result import IndicatorResult
from dutycast.presentation import figures
from dutycast.presentation.figures import BLUE, MUTED, VERMILION, Values
from dutycast.presentation.sections import Chart
from dutycast.records import Json
from dutycast.wording import compared, percent, period_name


def indicator(result: IndicatorResult) -> Chart:
    path = result.indicator
    return Chart(
        id="indicator",
        title=f"The indicator was lowest in {_peak(result, [-value for value in path.smoothed])} and highest in "
        f"{_peak(result, path.smoothed)}",
        figure=_figure(
            result, _unit(result), [("Filtered", path.filtered, MUTED), ("Smoothed", path.smoothed, BLUE)]
        ),
        note="Filtered values use the inputs up to each period, and smoothed values use them all. Both use parameters, "
        "means and seasonal factors from the whole sample.",
    )


def index(result: IndicatorResult) -> Chart:
    values = result.indicator.index
    year = 12 if result.period_unit == "month" else 4
    return Chart(
        id="index",
        title=f"Cumulated, it stands {compared(values[-1], values[-1 - year])} its level a year before",
        figure=_figure(result, "Index, from 100", [("Index", values, BLUE)], height=300),
        note="The filtered indicator as a level, which suits a forecast's driver. Where the first input is a growth "
        "rate, the index has its trend.",
    )


def probability(result: IndicatorResult) -> Chart:
    filtered, smoothed = (
        [row[1] for row in rows] for rows in (result.probabilities.filtered, result.probabilities.smoothed)
    )
    share, name = sum(value > 0.5 for value in smoothed) / len(smoothed), result.fit.regimes[1].name.lower()
    lines = [("Filtered", filtered, MUTED), ("Smoothed", smoothed, VERMILION)]
    scale: Json = {"range": [-0.02, 1.02], "tickformat": ".0%", "hoverformat": ".0%"}
    return Chart(
        id="probability",
        title=f"{percent(share, 0)} of {result.period_unit}s were more likely {name} than not",
        figure=_figure(result, f"Probability of the {name} regime", lines, height=300, scale=scale),
    )


def ahead(result: IndicatorResult) -> Chart:
    path = result.indicator
    mean = sum(path.filtered) / len(path.filtered)
    missed = sum(
        (value - expected) ** 2 for value, expected in zip(path.filtered, path.predicted, strict=True)
    )
    total = sum((value - mean) ** 2 for value in path.filtered)
    share = percent(1 - missed / total, 0) if missed < total else "none"
    lines = [("Filtered", path.filtered, MUTED), ("One step ahead", path.predicted, VERMILION)]
    return Chart(
        id="ahead",
        title=f"Within the sample, the model foresaw {share} of the indicator's variance a {result.period_unit} ahead",
        figure=_figure(result, _unit(result), lines, height=300),
    )


def indicator_variance(result: IndicatorResult) -> Chart:
    values = result.indicator.variance
    return Chart(
        id="variance",
        title=f"The indicator was hardest to foresee in {_peak(result, values)}",
        figure=_variance_figure(result, values),
        note="Its variance given the inputs up to the period before.",
    )


def input_variance(result: IndicatorResult, column: int) -> Chart:
    one = result.inputs[column]
    return Chart(
        id=f"variance-{column + 1}",
        title=f"The conditional variance of '{one.name}' peaked in {_peak(result, one.conditional_variance)}",
        figure=_variance_figure(result, one.conditional_variance),
        note="The variance of its forecast error, with the regimes weighted by their filtered probabilities.",
    )


def _variance_figure(result: IndicatorResult, values: Values) -> Json:
    return _figure(result, "Variance", [("Conditional variance", values, BLUE)], 280, {"rangemode": "tozero"})


def _peak(result: IndicatorResult, values: Values) -> str:
    known = [
        (value, period)
        for value, period in zip(values, result.indicator.periods, strict=True)
        if value is not None
    ]
    return period_name(max(known)[1])


def _unit(result: IndicatorResult) -> str:
    return figures.wrapped(result.inputs[0].definition, 32)


def _figure(
    result: IndicatorResult,
    title: str,
    lines: Sequence[tuple[str, Values, str]],
    height: int = 380,
    scale: Json | None = None,
) -> Json:
    periods = result.indicator.periods
    x, shaded = figures.dates(periods), [row[1] > 0.5 for row in result.probabilities.smoothed]
    return figures.figure(
        [
            figures.line(x, values, name, colour, 1.0 if colour == MUTED else 1.6)
            for name, values, colour in lines
        ],
        height,
        xaxis=figures.date_axis(periods),
        yaxis=figures.axis(title, **{"hoverformat": ",.4~g", **(scale or {})}),
        shapes=figures.shading(periods, shaded, result.fit.regimes[1].name),
        showlegend=True,
    )
