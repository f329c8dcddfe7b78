"""A backtest's page: the verdict first, then the evidence for it."""

from dutycast.analyses.backtest.request import BacktestRequest
from dutycast.analyses.backtest.result import BacktestResult
from dutycast.analyses.backtest.views.accuracy import accuracy_section, episode_sections
from dutycast.analyses.backtest.views.fans import fans_section, forecasts_section
from dutycast.analyses.backtest.views.page import Page, span_name
from dutycast.analyses.backtest.views.record import settings_section, windows_section
from dutycast.analyses.backtest.views.regimes import regime_sections
from dutycast.analyses.backtest.views.selection import selection_section, validation_sections
from dutycast.analyses.backtest.views.verdict import forecast_section, verdict, verdict_section
from dutycast.analyses.backtest.views.years import year_sections
from dutycast.presentation.sections import View
from dutycast.wording import counted


def view(request: BacktestRequest, result: BacktestResult) -> View:
    page = Page(request, result)
    windows = "expanding windows" if request.expanding else f"rolling {request.window}-{page.unit} windows"
    return View(
        title=f"{page.title}: backtest",
        subtitle=f"{counted(len(result.models), 'model')} on {windows}, tested from {span_name(request.test)}",
        simulated=result.simulated,
        sections=[
            verdict_section(page),
            *year_sections(page),
            accuracy_section(page),
            *episode_sections(page),
            forecasts_section(page),
            fans_section(page),
            *regime_sections(page),
            selection_section(page),
            windows_section(page),
            forecast_section(page),
            *validation_sections(page),
            settings_section(page),
        ],
    )


def summary(request: BacktestRequest, result: BacktestResult) -> str:
    return verdict(Page(request, result))
