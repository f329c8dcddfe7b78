"""Diagnostics: what the series are like, and which model they suggest."""

from dutycast.analyses.diagnostics.request import DiagnosticsRequest, resolve
from dutycast.analyses.diagnostics.result import DiagnosticsResult
from dutycast.analyses.diagnostics.views import summary, view
from dutycast.analyses.kind import Kind, deferred

DIAGNOSTICS = Kind(
    name="diagnostics",
    title="Diagnostics",
    request=DiagnosticsRequest,
    result=DiagnosticsResult,
    resolve=resolve,
    run=deferred("dutycast.analyses.diagnostics.run:run"),
    view=view,
    summary=summary,
)
