"""Equilibrium power: how often the equilibrium tests find switching that is really there."""

from collections.abc import Callable

from dutycast.analyses.equilibrium_power.request import EquilibriumPowerRequest, resolve
from dutycast.analyses.equilibrium_power.result import EquilibriumPowerResult
from dutycast.analyses.equilibrium_power.views import summary, view
from dutycast.analyses.kind import Context, Data, Json, Kind


def _run(request: EquilibriumPowerRequest, data: Data, context: Context) -> EquilibriumPowerResult:
    # Imported here so that a process that only checks requests and shows results never loads the kernels.
    from dutycast.analyses.equilibrium_power.run import run

    return run(request, data, context)


def _run_part(request: EquilibriumPowerRequest, data: Data, task: Json, check: Callable[[], None]) -> Json:
    from dutycast.analyses.equilibrium_power.parts import run_part

    return run_part(request, data, task, check)


EQUILIBRIUM_POWER = Kind(
    name="equilibrium-power",
    title="Equilibrium power study",
    request=EquilibriumPowerRequest,
    result=EquilibriumPowerResult,
    resolve=resolve,
    run=_run,
    view=view,
    summary=summary,
    run_part=_run_part,
)
