"""Unsmoothing: the true returns behind an index of valuations."""

from dutycast.analyses.kind import Kind, deferred
from dutycast.analyses.unsmoothing.inputs import resolve
from dutycast.analyses.unsmoothing.request import UnsmoothingRequest
from dutycast.analyses.unsmoothing.result import UnsmoothingResult
from dutycast.analyses.unsmoothing.views import summary, view

UNSMOOTHING = Kind(
    name="unsmoothing",
    title="Unsmoothing",
    request=UnsmoothingRequest,
    result=UnsmoothingResult,
    resolve=resolve,
    run=deferred("dutycast.analyses.unsmoothing.run:run"),
    view=view,
    summary=summary,
    make=deferred("dutycast.analyses.unsmoothing.choice:make"),
)
