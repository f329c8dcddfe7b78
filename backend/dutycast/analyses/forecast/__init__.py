"""The forecast: revenue by fiscal year with fans, regimes and impulse responses."""

from dutycast.analyses.forecast.views import summary, view
from dutycast.analyses.kind import Kind, deferred
from dutycast.forecasts.defaults import resolve
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import ForecastResult

FORECAST = Kind(
    name="forecast",
    title="Forecast",
    request=ForecastRequest,
    result=ForecastResult,
    resolve=resolve,
    run=deferred("dutycast.analyses.forecast.run:run"),
    view=view,
    summary=summary,
)
