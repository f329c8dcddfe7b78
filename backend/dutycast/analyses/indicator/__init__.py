"""The coincident indicator: the movement that several series share, and its regimes."""

from dutycast.analyses.indicator.inputs import resolve
from dutycast.analyses.indicator.request import IndicatorRequest
from dutycast.analyses.indicator.result import IndicatorResult
from dutycast.analyses.indicator.views import summary, view
from dutycast.analyses.kind import Context, Data, Kind
from dutycast.series import Series


def _run(request: IndicatorRequest, data: Data, context: Context) -> IndicatorResult:
    # Imported here so that a process that only checks requests and shows results never loads the kernels.
    from dutycast.analyses.indicator.run import run

    return run(request, data, context)


def _make(request: IndicatorRequest, data: Data) -> dict[str, Series]:
    from dutycast.analyses.indicator.fitting import make

    return make(request, data)


INDICATOR = Kind(
    name="indicator",
    title="Coincident indicator",
    request=IndicatorRequest,
    result=IndicatorResult,
    resolve=resolve,
    run=_run,
    view=view,
    summary=summary,
    make=_make,
)
