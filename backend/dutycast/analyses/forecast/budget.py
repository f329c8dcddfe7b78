"""The forecast against the official figure for a fiscal year."""

import numpy as np

from dutycast.data.gaps import season_sizes
from dutycast.engine.adjustment.seasonal import MINIMUM_YEARS, seasonal_factors
from dutycast.engine.arrays import Floats
from dutycast.forecasts.adjustments import adjusted, published
from dutycast.forecasts.baseline import Baseline
from dutycast.forecasts.newer import collected
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import BudgetPeriod, BudgetRisk, BudgetYear
from dutycast.periods import format_period
from dutycast.records import Notice


def against_budget(request: ForecastRequest, baseline: Baseline) -> tuple[list[BudgetYear], list[Notice]]:
    if not request.budget:
        return [], []
    calendar, history = baseline.calendar, baseline.panel.values[:, 0]
    paths = np.vstack([baseline.central[:, 0], baseline.paths[..., 0]])
    own = calendar.totals(history, paths)
    final = calendar.totals(history, adjusted(request, calendar, paths, published(baseline)))
    labels = [calendar.label(year) for year in range(own.shape[1])]
    years = [
        BudgetYear(
            label=label,
            official=request.budget[label],
            adjusted=_risk(final[:, year], request.budget[label]),
            model=_risk(own[:, year], request.budget[label]),
            profile=_profile(baseline, year, request.budget[label]),
        )
        for year, label in enumerate(labels)
        if label in request.budget
    ]
    notices = [
        Notice(
            code="budget_outside_forecast",
            message=f"The official figure for {label} is left out, because "
            + ("that year is over." if label < labels[0] else "the forecast does not reach that far."),
        )
        for label in sorted(request.budget.keys() - labels)
    ]
    return years, notices


def _risk(totals: Floats, official: float) -> BudgetRisk:
    """`totals` are the central path's, and then each draw's."""
    return BudgetRisk(
        central=totals[0],
        chance_short=(totals[1:] < official).mean(),
        shortfall_1_in_10=official - float(np.quantile(totals[1:], 0.1)),
    )


def _spread(baseline: Baseline, year: int, official: float) -> Floats:
    """The official figure over that year's periods."""
    calendar, panel, levels = baseline.calendar, baseline.panel, baseline.panel.levels[:, 0]
    per_year, method = calendar.per_year, baseline.fitted.window.seasonal[0]
    places = len(levels) - calendar.elapsed + year * per_year + np.arange(per_year)
    sizes = season_sizes(panel.collections.usual, per_year)[places % per_year]
    short = len(levels) < MINIMUM_YEARS * per_year
    # Factors would put money into seasons that are never paid, and a short history has none.
    if sizes.any() and (not sizes.all() or (short and method == "shares")):
        return np.asarray(official * sizes / sizes.sum())
    factors = np.zeros(per_year)
    if method != "none" and not short:
        factors = seasonal_factors(levels, per_year, len(baseline.central))[places]
    if panel.logged[0]:
        return np.asarray(official * np.exp(factors) / np.exp(factors).sum())
    return np.asarray(official / per_year + factors - factors.mean())


def _profile(baseline: Baseline, year: int, official: float) -> list[BudgetPeriod]:
    calendar, history = baseline.calendar, baseline.panel.values[:, 0]
    first = year * calendar.per_year
    known = np.concatenate([history[len(history) - calendar.elapsed :], collected(baseline.newer)])
    to_date = known[first : first + calendar.per_year].cumsum().tolist()
    return [
        BudgetPeriod(
            period=format_period(calendar.origin + 1 - calendar.elapsed + first + step),
            expected=total,
            collected=to_date[step] if step < len(to_date) else None,
        )
        for step, total in enumerate(_spread(baseline, year, official).cumsum().tolist())
    ]
