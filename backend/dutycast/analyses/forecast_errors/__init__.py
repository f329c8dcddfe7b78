"""Forecast errors: how much of a switching model's error is shocks, future regimes, the filter and estimation."""

from dutycast.analyses.forecast_errors.request import ForecastErrorsRequest, resolve
from dutycast.analyses.forecast_errors.result import ForecastErrorsResult
from dutycast.analyses.forecast_errors.views import summary, view
from dutycast.analyses.kind import Kind, deferred

FORECAST_ERRORS = Kind(
    name="forecast-errors",
    title="Forecast errors",
    request=ForecastErrorsRequest,
    result=ForecastErrorsResult,
    resolve=resolve,
    run=deferred("dutycast.analyses.forecast_errors.run:run"),
    view=view,
    summary=summary,
    run_part=deferred("dutycast.analyses.forecast_errors.parts:run_part"),
)
