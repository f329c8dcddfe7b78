"""The equilibrium error with its regimes behind it, and a regime's probability."""

from collections.abc import Sequence

from dutycast.analyses.equilibrium.result import CorrectionModel, EquilibriumResult
from dutycast.analyses.equilibrium.views.words import regime_names
from dutycast.periods import Frequency
from dutycast.presentation import figures
from dutycast.presentation.sections import Chart
from dutycast.records import Json
from dutycast.wording import percent


def _time_axis(result: EquilibriumResult) -> Json:
    if result.frequency is Frequency.ANNUAL:
        return figures.date_axis(result.periods, hoverformat="%Y")
    return figures.date_axis(result.periods)


def _shading(result: EquilibriumResult, shaded: Sequence[bool], name: str) -> list[Json]:
    periods = result.periods[result.lags :]
    if result.frequency is not Frequency.ANNUAL:
        return figures.shading(periods, shaded, name)
    # A year is drawn at its January, so its strip runs from one July to the next.
    return [
        shape | {"x0": f"{shape['x0'][:4]}-07-01", "x1": f"{shape['x1'][:4]}-07-01"}
        for shape in figures.shading([f"{year}-01" for year in periods], shaded, name)
    ]


def error_chart(result: EquilibriumResult, model: CorrectionModel | None, chart_id: str, title: str) -> Chart:
    """With the periods that more likely than not were in the model's second regime shaded."""
    logged = result.series[0].transform == "log"
    shapes, note = (
        [],
        "The equilibrium error is the target less the level that the long-run relation gives it.",
    )
    if model is not None:
        shapes = _shading(result, [chance > 0.5 for chance in model.smoothed], regime_names(model)[1])
        note += " A period is shaded where its smoothed probability is above a half."
    trace = figures.line(figures.dates(result.periods), result.errors, "Equilibrium error", figures.BLUE)
    return Chart(
        id=chart_id,
        title=title,
        figure=figures.figure(
            [trace],
            height=340,
            xaxis=_time_axis(result),
            yaxis=figures.axis("Log points" if logged else "The target's units", hoverformat=",.3f"),
            shapes=shapes,
            showlegend=True,
        ),
        note=note,
    )


def shaded_title(model: CorrectionModel) -> str:
    share = percent(sum(chance > 0.5 for chance in model.smoothed) / len(model.smoothed), 0)
    return f"correction was {'switched off' if model.unit_root else 'slower'} in {share} of periods"


def probability_chart(result: EquilibriumResult, model: CorrectionModel, chart_id: str) -> Chart:
    dates = figures.dates(result.periods[result.lags :])
    traces = [
        figures.line(dates, model.filtered, "Given the data so far", figures.MUTED, 1.0),
        figures.line(dates, model.smoothed, "Given the whole sample", figures.VERMILION),
    ]
    return Chart(
        id=chart_id,
        title=f"The chance that correction was {'switched off' if model.unit_root else 'slower'}",
        figure=figures.figure(
            traces,
            height=240,
            xaxis=_time_axis(result),
            yaxis=figures.axis("Probability", range=[-0.02, 1.02], tickformat=".0%"),
        ),
    )
