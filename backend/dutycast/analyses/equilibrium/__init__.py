"""Equilibrium: whether the series share a long-run relation, and whether its correction switches."""

from dutycast.analyses.equilibrium.request import EquilibriumRequest, resolve
from dutycast.analyses.equilibrium.result import EquilibriumResult
from dutycast.analyses.equilibrium.views import summary, view
from dutycast.analyses.kind import Kind, deferred

EQUILIBRIUM = Kind(
    name="equilibrium",
    title="Equilibrium test",
    request=EquilibriumRequest,
    result=EquilibriumResult,
    resolve=resolve,
    run=deferred("dutycast.analyses.equilibrium.run:run"),
    view=view,
    summary=summary,
)
