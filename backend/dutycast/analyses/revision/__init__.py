"""Why the number changed: a waterfall from one forecast to another."""

from dutycast.analyses.kind import Context, Data, Kind
from dutycast.analyses.revision.request import RevisionRequest
from dutycast.analyses.revision.result import RevisionResult
from dutycast.analyses.revision.sides import resolve
from dutycast.analyses.revision.view import summary, view


def _run(request: RevisionRequest, data: Data, context: Context) -> RevisionResult:
    # Imported here so that a process that only checks requests and shows results never loads the kernels.
    from dutycast.analyses.revision.run import run

    return run(request, data, context)


REVISION = Kind(
    name="revision",
    title="Why it changed",
    request=RevisionRequest,
    result=RevisionResult,
    resolve=resolve,
    run=_run,
    view=view,
    summary=summary,
)
