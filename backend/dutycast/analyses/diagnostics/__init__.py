"""Diagnostics: what the series are like, and which model they suggest."""

from dutycast.analyses.diagnostics.request import DiagnosticsRequest, resolve
from dutycast.analyses.diagnostics.result import DiagnosticsResult
from dutycast.analyses.diagnostics.views import summary, view
from dutycast.analyses.kind import Context, Data, Kind


def _run(request: DiagnosticsRequest, data: Data, context: Context) -> DiagnosticsResult:
    # Imported here so that a process that only checks requests and shows results never loads the kernels.
    from dutycast.analyses.diagnostics.run import run

    return run(request, data, context)


DIAGNOSTICS = Kind(
    name="diagnostics",
    title="Diagnostics",
    request=DiagnosticsRequest,
    result=DiagnosticsResult,
    resolve=resolve,
    run=_run,
    view=view,
    summary=summary,
)
