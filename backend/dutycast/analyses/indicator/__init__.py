"""The coincident indicator: the movement that several series share, and its regimes."""

from dutycast.analyses.indicator.inputs import resolve
from dutycast.analyses.indicator.request import IndicatorRequest
from dutycast.analyses.indicator.result import IndicatorResult
from dutycast.analyses.indicator.views import summary, view
from dutycast.analyses.kind import Kind, deferred

INDICATOR = Kind(
    name="indicator",
    title="Coincident indicator",
    request=IndicatorRequest,
    result=IndicatorResult,
    resolve=resolve,
    run=deferred("dutycast.analyses.indicator.run:run"),
    view=view,
    summary=summary,
    make=deferred("dutycast.analyses.indicator.fitting:make"),
)
