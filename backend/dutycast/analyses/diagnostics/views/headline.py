"""The suggested model, the reasons for it, and the button that runs it."""

from dutycast.analyses.diagnostics.request import DiagnosticsRequest
from dutycast.analyses.diagnostics.result import DiagnosticsResult
from dutycast.analyses.diagnostics.views.relations import rank_robustness
from dutycast.data.inputs import RegressionRequest
from dutycast.models.regression.options import spec_of
from dutycast.presentation.sections import BUDGET_YEARS, Action, Actions, KeyFigure, KeyFigures, Section, Text
from dutycast.wording import counted, period_name

_SHARED_WITH_FORECAST = {*RegressionRequest.model_fields, "fiscal_year_start", "currency"}


def headline_section(request: DiagnosticsRequest, result: DiagnosticsResult) -> Section:
    model, test = result.suggestion.model, result.selection.rank_test
    subject = (
        "error correction"
        if model.rank
        else "the changes"
        if spec_of(model).family.differenced
        else "the levels"
    )
    regimes = "two regimes" if model.regimes == 2 else "one regime"
    forecast = request.model_dump(mode="json", include=_SHARED_WITH_FORECAST) | BUDGET_YEARS
    forecast["model"] = model.model_dump(mode="json", exclude_none=True)
    action = Action(
        label=f"Forecast with {model.name}",
        kind="forecast",
        request=forecast,
        as_submitted=["series", "start", "end"],
    )
    doubt = f"{rank_robustness(result, test)} " if test else ""
    return Section(
        id="suggestion",
        title="Suggested model",
        blocks=[
            Text(text=f"The data suggest {model.name}, a model of {subject} with {regimes}.", tone="lead"),
            *(Text(text=notice.message, tone="warning") for notice in result.warnings),
            KeyFigures(figures=_key_figures(result)),
            Text(text=" ".join(result.suggestion.reasons)),
            Text(
                text=f"{doubt}The suggestion rests on fit to the past, which is no proof of better forecasts."
            ),
            Actions(actions=[action]),
        ],
    )


def _key_figures(result: DiagnosticsResult) -> list[KeyFigure]:
    series, test = result.series, result.selection.rank_test
    volatile = sum(one.differences.arch.p_value < 0.05 for one in series if one.differences.arch)
    adjusted = sum(one.seasonality.method != "none" for one in series)
    largest = f"The largest is in {period_name(result.outliers[0].period)}" if result.outliers else ""
    figures = [
        KeyFigure(
            label="Changing volatility",
            value=f"{volatile} of {len(series)} series",
            detail="By the ARCH test",
        ),
        KeyFigure(label="Seasonally adjusted here", value=f"{adjusted} of {len(series)} series"),
        KeyFigure(label="Extreme changes", value=str(len(result.outliers)), detail=largest),
    ]
    if test is None:
        return figures
    rank = str(test.trace_rank or "None")
    detail = f"By the trace test with {counted(test.lags, 'lag')}"
    if test.trace_rank == len(series):
        used = result.suggestion.model.rank
        rank = str(used) if used else "Full rank"
        detail = "Assumed: the tests disagree" if used else detail
    return [KeyFigure(label="Long-run relations", value=rank, detail=detail), *figures]
