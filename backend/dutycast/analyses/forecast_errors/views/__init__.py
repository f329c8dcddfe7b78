"""The experiment's page: what knowing the regime is worth, then where the error comes from."""

from dutycast.analyses.forecast_errors.request import ForecastErrorsRequest
from dutycast.analyses.forecast_errors.result import ForecastErrorsResult
from dutycast.analyses.forecast_errors.views.detail import linear_section, method_section, parts_section
from dutycast.analyses.forecast_errors.views.headline import finding, headline_section
from dutycast.data.naming import title_from
from dutycast.presentation.sections import View
from dutycast.wording import counted


def view(request: ForecastErrorsRequest, result: ForecastErrorsResult) -> View:
    target = result.target
    source = f"{result.model}, as fitted to the series" if target else f"an {result.model} design"
    return View(
        title=f"{target.title or title_from(target.name) if target else result.model}: forecast errors",
        subtitle=f"{counted(result.replications, 'sample')} of {request.periods} periods, simulated from {source}",
        simulated=result.simulated,
        sections=[
            headline_section(result),
            parts_section(result),
            linear_section(result),
            method_section(request, result),
        ],
    )


def summary(request: ForecastErrorsRequest, result: ForecastErrorsResult) -> str:
    return finding(result)
