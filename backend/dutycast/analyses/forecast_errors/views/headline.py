"""How much better the forecast could be if the regime were known."""

from dutycast.analyses.forecast_errors.result import Estimate, ForecastErrorsResult
from dutycast.presentation import figures
from dutycast.presentation.sections import Chart, KeyFigure, KeyFigures, Section, Text
from dutycast.records import Json
from dutycast.wording import compared, counted, percent

FORECASTS = {
    "linear": ("Linear model", figures.MUTED),
    "switching": ("Switching model", figures.INK),
    "parameters_known": ("True parameters", figures.PURPLE),
    "regime_known": ("And today's regime", figures.GREEN),
    "future_regimes_known": ("And future regimes", figures.VERMILION),
}
# A 95% interval, in standard errors.
MARGIN = 1.96
_NEGLIGIBLE = 0.005


def unit(result: ForecastErrorsResult) -> str:
    return result.target.frequency.unit if result.target else "period"


def ahead(result: ForecastErrorsResult, horizon: int) -> str:
    return f"{counted(horizon, unit(result))} ahead"


def horizon_axis(result: ForecastErrorsResult) -> Json:
    step = 1 if len(result.parts) <= 24 else 6
    return figures.axis(f"{unit(result).capitalize()}s ahead", showgrid=False, dtick=step)


def error_unit(result: ForecastErrorsResult) -> str:
    if result.target and result.target.transform == "log":
        return "log points (0.01 is about 1%)"
    return "the series' units"


def _is_clear(gain: Estimate) -> bool:
    return gain.value > max(_NEGLIGIBLE, MARGIN * gain.standard_error)


def _best_gain(result: ForecastErrorsResult, gains: dict[int, Estimate], error: str) -> str:
    horizon, gain = max(gains.items(), key=lambda pair: (_is_clear(pair[1]), pair[1].value))
    if not _is_clear(gain):
        return "bring no clear gain"
    return f"cut {error} by up to {percent(gain.value)} ({ahead(result, horizon)})"


def finding(result: ForecastErrorsResult) -> str:
    rows = result.accuracy
    first = _best_gain(result, {row.horizon: row.regime_gain for row in rows}, "the forecast's error")
    second = _best_gain(result, {row.horizon: row.future_regimes_gain for row in rows}, "the error")
    return f"Knowing today's regime would {first}. Knowing every future regime too would {second}."


def headline_section(result: ForecastErrorsResult) -> Section:
    first, last = result.accuracy[0], result.accuracy[-1]

    def key_figure(label: str, gain: Estimate, horizon: int) -> KeyFigure:
        detail = f"Of RMSE {ahead(result, horizon)}, ± {100 * MARGIN * gain.standard_error:.1f} points"
        return KeyFigure(label=label, value=percent(gain.value), detail=detail)

    over_linear = Estimate(
        value=1 - first.relative_rmse.value, standard_error=first.relative_rmse.standard_error
    )
    key_figures = [
        key_figure("Saved by knowing today's regime", first.regime_gain, 1),
        key_figure("Saved by knowing future regimes", last.future_regimes_gain, last.horizon),
        key_figure("Saved over the linear model", over_linear, 1),
        KeyFigure(label="Regime recognised", value=percent(result.recognised), detail="Of forecast origins"),
    ]
    caveat = (
        "These figures come from simulated samples in which the fitted model is exactly right. They measure its "
        "limits, and a backtest measures its record on the real data. "
        if result.target
        else "These figures come from simulated samples. "
    )
    explanation = (
        f"{caveat}The error is the root mean squared error (RMSE), and the gains from knowing regimes are at the "
        "true parameters. Nobody can know future regimes: that gain is a ceiling on what a leading indicator of "
        f"the regime could add. With everything estimated, the switching model's error {ahead(result, last.horizon)} "
        f"is {compared(last.rmse.switching, last.rmse.linear)} the linear model's."
    )
    return Section(
        id="finding",
        title="If the regime were known",
        blocks=[
            Text(text=finding(result), tone="lead"),
            *(Text(text=notice.message, tone="warning") for notice in result.warnings),
            KeyFigures(figures=key_figures),
            Text(text=explanation),
            _knowledge_chart(result),
        ],
    )


def _knowledge_chart(result: ForecastErrorsResult) -> Chart:
    horizons, last = [row.horizon for row in result.accuracy], result.accuracy[-1]
    traces = [
        figures.line(
            horizons, [getattr(row.rmse, key) for row in result.accuracy], name, colour, mode="lines+markers"
        )
        for key, (name, colour) in FORECASTS.items()
    ]
    left = percent(last.rmse.future_regimes_known / last.rmse.switching, 0)
    return Chart(
        id="knowledge",
        title=f"With the parameters and every regime known, {left} of the error {ahead(result, last.horizon)} remains",
        figure=figures.figure(
            traces,
            xaxis=horizon_axis(result),
            yaxis=figures.axis(f"RMSE, in {error_unit(result)}", rangemode="tozero", hoverformat=".4~g"),
        ),
        note="Simulated. Lines that coincide mean that the extra knowledge adds nothing.",
    )
