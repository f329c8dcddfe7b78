"""A forecast's page: the analyst's questions first, then the technical detail."""

from dutycast.analyses.forecast.views.adjustments import adjustments_section
from dutycast.analyses.forecast.views.budget import budget_section
from dutycast.analyses.forecast.views.checks import checks_section
from dutycast.analyses.forecast.views.elasticities import elasticities_section
from dutycast.analyses.forecast.views.estimates import estimates_section
from dutycast.analyses.forecast.views.events import events_sections
from dutycast.analyses.forecast.views.fans import fans_section, periods_section
from dutycast.analyses.forecast.views.headline import fiscal_section, headline_section, year_in_brief
from dutycast.analyses.forecast.views.members import members_section
from dutycast.analyses.forecast.views.page import Page
from dutycast.analyses.forecast.views.reckoner import reckoner_section
from dutycast.analyses.forecast.views.record import record_section
from dutycast.analyses.forecast.views.regimes import regimes_section
from dutycast.analyses.forecast.views.responses import responses_section
from dutycast.analyses.forecast.views.scenarios import scenarios_section
from dutycast.analyses.forecast.views.selection import selection_sections
from dutycast.analyses.forecast.views.settings import settings_section
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import ForecastResult
from dutycast.presentation.sections import View
from dutycast.wording import period_name


def view(request: ForecastRequest, result: ForecastResult) -> View:
    page, periods = Page.of(request, result), result.history.periods
    fit, regimes = result.fit, len(result.fit.regimes) if result.fit else 1
    model = page.request.model.name + f" with {regimes} regimes" * (regimes > 2)
    if result.combination:
        model = request.model.label or request.model.listing.phrase.capitalize()
    # What asks for a decision stands under the chart that marks it.
    events = events_sections(page)
    return View(
        title=f"{page.title(page.target)}: forecast",
        subtitle=f"{model} on {result.history.frequency} data from {period_name(periods[0])} to "
        f"{period_name(result.newest)}",
        simulated=result.simulated,
        sections=[
            headline_section(page),
            fans_section(page),
            *(events if page.unusual else []),
            fiscal_section(page),
            *([record_section(page)] if result.record else []),
            *([] if page.unusual else events),
            *([adjustments_section(page)] if result.adjustments else []),
            *([budget_section(page)] if result.budget else []),
            *([scenarios_section(page)] if result.scenarios else []),
            *([elasticities_section(page)] if result.elasticities else []),
            *([reckoner_section(page)] if result.ready_reckoner else []),
            *([regimes_section(page)] if page.switches else []),
            *([members_section(page, result.combination)] if result.combination else []),
            *([responses_section(page)] if fit and not page.regimes_only else []),
            periods_section(page),
            *([estimates_section(page), checks_section(page), *selection_sections(page)] if fit else []),
            settings_section(page),
        ],
    )


def summary(request: ForecastRequest, result: ForecastResult) -> str:
    return year_in_brief(Page.of(request, result))
