"""Equilibrium power: how often the equilibrium tests find switching that is really there."""

from dutycast.analyses.equilibrium_power.request import EquilibriumPowerRequest, resolve
from dutycast.analyses.equilibrium_power.result import EquilibriumPowerResult
from dutycast.analyses.equilibrium_power.views import summary, view
from dutycast.analyses.kind import Kind, deferred

EQUILIBRIUM_POWER = Kind(
    name="equilibrium-power",
    title="Equilibrium power study",
    request=EquilibriumPowerRequest,
    result=EquilibriumPowerResult,
    resolve=resolve,
    run=deferred("dutycast.analyses.equilibrium_power.run:run"),
    view=view,
    summary=summary,
    run_part=deferred("dutycast.analyses.equilibrium_power.parts:run_part"),
)
