"""The equilibrium test's page: the conclusion first, then its evidence in the paper's order."""

from dutycast.analyses.equilibrium.request import EquilibriumRequest
from dutycast.analyses.equilibrium.result import EquilibriumResult
from dutycast.analyses.equilibrium.views.evidence import (
    linearity_section,
    relation_section,
    switching_section,
)
from dutycast.analyses.equilibrium.views.headline import VERDICTS, headline_section
from dutycast.analyses.equilibrium.views.models import models_section
from dutycast.presentation.sections import View
from dutycast.wording import period_name


def view(request: EquilibriumRequest, result: EquilibriumResult) -> View:
    periods = result.periods
    return View(
        title=f"{result.series[0].title}: is there really switching?",
        subtitle=f"{len(result.series)} {result.frequency} series from {period_name(periods[0])} to "
        f"{period_name(periods[-1])}",
        simulated=result.simulated,
        sections=[
            headline_section(request, result),
            relation_section(request, result),
            linearity_section(result),
            switching_section(request, result),
            *([models_section(result)] if result.models else []),
        ],
    )


def summary(request: EquilibriumRequest, result: EquilibriumResult) -> str:
    return VERDICTS[result.conclusion]
