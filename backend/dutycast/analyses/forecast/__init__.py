"""The forecast: revenue by fiscal year with fans, regimes and impulse responses."""

from dutycast.analyses.forecast.defaults import resolve
from dutycast.analyses.forecast.request import ForecastRequest
from dutycast.analyses.forecast.result import ForecastResult
from dutycast.analyses.forecast.views import summary, view
from dutycast.analyses.kind import Context, Data, Kind


def _run(request: ForecastRequest, data: Data, context: Context) -> ForecastResult:
    # Imported here so that a process that only checks requests and shows results never loads the kernels.
    from dutycast.analyses.forecast.run import run

    return run(request, data, context)


FORECAST = Kind(
    name="forecast",
    title="Forecast",
    request=ForecastRequest,
    result=ForecastResult,
    resolve=resolve,
    run=_run,
    view=view,
    summary=summary,
)
