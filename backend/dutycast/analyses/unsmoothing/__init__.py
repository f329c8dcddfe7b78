"""Unsmoothing: the true returns behind an index of valuations."""

from dutycast.analyses.kind import Context, Data, Kind
from dutycast.analyses.unsmoothing.inputs import resolve
from dutycast.analyses.unsmoothing.request import UnsmoothingRequest
from dutycast.analyses.unsmoothing.result import UnsmoothingResult
from dutycast.analyses.unsmoothing.views import summary, view
from dutycast.series import Series


def _run(request: UnsmoothingRequest, data: Data, context: Context) -> UnsmoothingResult:
    # Imported here so that a process that only checks requests and shows results never loads the kernels.
    from dutycast.analyses.unsmoothing.run import run

    return run(request, data, context)


def _make(request: UnsmoothingRequest, data: Data) -> dict[str, Series]:
    from dutycast.analyses.unsmoothing.choice import make

    return make(request, data)


UNSMOOTHING = Kind(
    name="unsmoothing",
    title="Unsmoothing",
    request=UnsmoothingRequest,
    result=UnsmoothingResult,
    resolve=resolve,
    run=_run,
    view=view,
    summary=summary,
    make=_make,
)
