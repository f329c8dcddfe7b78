"""A forecast's page: the analyst's questions first, then the technical detail."""

from dutycast.analyses.common.wording import period_name
from dutycast.analyses.forecast.request import ForecastRequest
from dutycast.analyses.forecast.result import ForecastResult
from dutycast.analyses.forecast.views.checks import checks_section
from dutycast.analyses.forecast.views.estimates import estimates_section
from dutycast.analyses.forecast.views.fans import fans_section, periods_section
from dutycast.analyses.forecast.views.headline import fiscal_section, headline_section, year_in_brief
from dutycast.analyses.forecast.views.page import Page
from dutycast.analyses.forecast.views.regimes import regimes_section
from dutycast.analyses.forecast.views.responses import responses_section
from dutycast.analyses.forecast.views.selection import selection_sections
from dutycast.analyses.forecast.views.settings import settings_section
from dutycast.analyses.sections import View


def view(request: ForecastRequest, result: ForecastResult) -> View:
    page, periods = Page.of(request, result), result.history.periods
    regimes = len(result.fit.regimes)
    model = page.request.model.name + f" with {regimes} regimes" * (regimes > 2)
    return View(
        title=f"{page.title(page.target)}: forecast",
        subtitle=f"{model} on {result.history.frequency} data from {period_name(periods[0])} to "
        f"{period_name(periods[-1])}",
        simulated=result.simulated,
        sections=[
            headline_section(page),
            fans_section(page),
            fiscal_section(page),
            *([regimes_section(page)] if page.switches else []),
            responses_section(page),
            periods_section(page),
            estimates_section(page),
            checks_section(page),
            *selection_sections(page),
            settings_section(page),
        ],
    )


def summary(request: ForecastRequest, result: ForecastResult) -> str:
    return year_in_brief(Page.of(request, result))
