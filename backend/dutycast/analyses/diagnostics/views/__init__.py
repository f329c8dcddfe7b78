"""The diagnostics' page: the suggested model first, then the evidence for it."""

from dutycast.analyses.diagnostics.request import DiagnosticsRequest
from dutycast.analyses.diagnostics.result import DiagnosticsResult
from dutycast.analyses.diagnostics.views.headline import headline_section
from dutycast.analyses.diagnostics.views.irregularities import outliers_section, seasons_section
from dutycast.analyses.diagnostics.views.relations import models_section, rank_section
from dutycast.analyses.diagnostics.views.series import series_section, titles
from dutycast.presentation.sections import View
from dutycast.wording import period_name


def view(request: DiagnosticsRequest, result: DiagnosticsResult) -> View:
    test, periods = result.selection.rank_test, result.periods
    return View(
        title=f"{titles(result)[result.series[0].name]}: diagnostics",
        subtitle=f"{len(result.series)} {result.frequency} series from {period_name(periods[0])} to "
        f"{period_name(periods[-1])}",
        simulated=result.simulated,
        sections=[
            headline_section(request, result),
            series_section(request, result),
            *([rank_section(request, result, test)] if test else []),
            seasons_section(result),
            outliers_section(result),
            models_section(result),
        ],
    )


def summary(request: DiagnosticsRequest, result: DiagnosticsResult) -> str:
    return f"The data suggest {result.suggestion.model.name}."
