"""Forecast errors: how much of a switching model's error is shocks, future regimes, the filter and estimation."""

from collections.abc import Callable

from dutycast.analyses.forecast_errors.request import ForecastErrorsRequest, resolve
from dutycast.analyses.forecast_errors.result import ForecastErrorsResult
from dutycast.analyses.forecast_errors.views import summary, view
from dutycast.analyses.kind import Context, Data, Json, Kind


def _run(request: ForecastErrorsRequest, data: Data, context: Context) -> ForecastErrorsResult:
    # Imported here so that a process that only checks requests and shows results never loads the kernels.
    from dutycast.analyses.forecast_errors.run import run

    return run(request, data, context)


def _run_part(request: ForecastErrorsRequest, data: Data, task: Json, check: Callable[[], None]) -> Json:
    from dutycast.analyses.forecast_errors.parts import run_part

    return run_part(request, data, task, check)


FORECAST_ERRORS = Kind(
    name="forecast-errors",
    title="Forecast errors",
    request=ForecastErrorsRequest,
    result=ForecastErrorsResult,
    resolve=resolve,
    run=_run,
    view=view,
    summary=summary,
    run_part=_run_part,
)
