"""Equilibrium: whether the series share a long-run relation, and whether its correction switches."""

from dutycast.analyses.equilibrium.request import EquilibriumRequest, resolve
from dutycast.analyses.equilibrium.result import EquilibriumResult
from dutycast.analyses.equilibrium.views import summary, view
from dutycast.analyses.kind import Context, Data, Kind


def _run(request: EquilibriumRequest, data: Data, context: Context) -> EquilibriumResult:
    # Imported here so that a process that only checks requests and shows results never loads the kernels.
    from dutycast.analyses.equilibrium.run import run

    return run(request, data, context)


EQUILIBRIUM = Kind(
    name="equilibrium",
    title="Equilibrium test",
    request=EquilibriumRequest,
    result=EquilibriumResult,
    resolve=resolve,
    run=_run,
    view=view,
    summary=summary,
)
