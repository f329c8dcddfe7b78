"""Why the number changed: a waterfall from one forecast to another."""

from dutycast.analyses.kind import Kind, deferred
from dutycast.analyses.revision.request import RevisionRequest
from dutycast.analyses.revision.result import RevisionResult
from dutycast.analyses.revision.sides import resolve
from dutycast.analyses.revision.view import summary, view

REVISION = Kind(
    name="revision",
    title="Why it changed",
    request=RevisionRequest,
    result=RevisionResult,
    resolve=resolve,
    run=deferred("dutycast.analyses.revision.run:run"),
    view=view,
    summary=summary,
)
