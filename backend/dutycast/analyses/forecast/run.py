"""Runs a forecast, from its data to its result."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from dutycast.analyses.forecast import cautions
from dutycast.analyses.forecast.budget import against_budget
from dutycast.analyses.forecast.estimates import fit_summary, response_rows
from dutycast.analyses.forecast.members import combination_of, consensus_of
from dutycast.analyses.forecast.reckoner import ready_reckoner
from dutycast.analyses.forecast.record import record_of
from dutycast.analyses.forecast.scenarios import run_scenarios
from dutycast.analyses.forecast.unusual import unusual_notices, unusual_periods
from dutycast.analyses.kind import Context
from dutycast.data.request import Data
from dutycast.data.window import Window
from dutycast.engine.fit import Fit
from dutycast.engine.inference.bootstrap import bootstrap
from dutycast.engine.projection.responses import responses_with_bands
from dutycast.engine.switching.linear import linear_counterpart
from dutycast.forecasts.adjustments import adjusted_years, adjustment_effects, adjustment_notices
from dutycast.forecasts.baseline import (
    BAND_STREAM,
    CONSENSUS_STREAM,
    NEWER_STREAM,
    Baseline,
    baseline_of,
    stream,
)
from dutycast.forecasts.equation import equation_of
from dutycast.forecasts.newer import collected, newer_notices, stale_notices
from dutycast.forecasts.outlook import fans, fiscal_years
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import (
    EventEffect,
    ForecastResult,
    History,
    PastYear,
    Probabilities,
    SeriesHistory,
)
from dutycast.models.protocol import Estimates
from dutycast.periods import format_periods


def run(request: ForecastRequest, data: Data, context: Context) -> ForecastResult:
    context.progress(0.0, "Estimating the model")
    baseline = baseline_of(request, data, lambda done: context.progress(0.5 * done, "Estimating the model"))
    result = _with_assumptions(_outlook(request, baseline), request, baseline, context)
    estimates = baseline.fitted.estimates
    if estimates is None:
        return result

    def report(done: float) -> None:
        context.progress(0.5 + 0.48 * done, "Bootstrapping the estimates")

    report(0.0)
    return _with_fit(result, request, baseline, estimates, report)


def _outlook(request: ForecastRequest, baseline: Baseline) -> ForecastResult:
    """What every kind of model gives."""
    panel, calendar, horizon = baseline.panel, baseline.calendar, request.horizon
    assert horizon, "the request is not resolved"
    central, paths, window = baseline.central, baseline.paths, baseline.fitted.window
    target, combined = panel.values[:, 0], request.model.listing.sort == "combined"
    unusual = unusual_periods(baseline)
    return ForecastResult(
        warnings=[
            *cautions.path_cautions(panel, central, paths),
            *cautions.member_cautions(baseline.fitted),
            *panel.notices,
            *stale_notices(panel),
            *unusual_notices(unusual, panel.frequency),
            *newer_notices(request, panel, baseline.newer),
            *window.notices,
            *cautions.request_cautions(request, panel, baseline.fitted),
        ],
        simulated=panel.simulated,
        forecast=fans(
            panel.names[: central.shape[1]], calendar.origin, central[:horizon], paths[:, :horizon]
        ),
        fiscal_years=fiscal_years(calendar, target, central[:, 0], paths[..., 0], collected(baseline.newer)),
        past_years=[
            PastYear(label=label, actual=total) for label, total in calendar.past_totals(target).items()
        ],
        combination=combination_of(baseline, horizon) if combined else None,
        events=[
            EventEffect(
                event=sized.effect.event,
                series=panel.names[sized.effect.series],
                size=sized.size,
                standard_error=sized.standard_error,
            )
            for sized in window.effects
        ],
        unusual=unusual,
        oddities=panel.oddities,
        record=record_of(request, baseline),
        history=_history(baseline, window),
    )


def _with_assumptions(
    result: ForecastResult, request: ForecastRequest, baseline: Baseline, context: Context
) -> ForecastResult:
    """Adds what a budget needs besides the model's own forecast."""
    equation = equation_of(request, baseline)
    scenarios, notices = run_scenarios(
        request, baseline, equation, lambda name: context.progress(0.5, f"Scenario: {name}")
    )
    reckoning = equation if request.model.picks_members else None
    if equation and (reckoning or any(one.method == "effect" for one in scenarios)):
        notices += equation.cautions()
    effects = adjustment_effects(request, baseline)
    budget, budget_notices = against_budget(request, baseline)
    return result.model_copy(
        update={
            "warnings": [*result.warnings, *notices, *adjustment_notices(request, baseline), *budget_notices],
            "scenarios": scenarios,
            "elasticities": equation.rows() if equation else [],
            "ready_reckoner": ready_reckoner(request, baseline, reckoning),
            "adjustments": effects,
            "adjusted_years": adjusted_years(request, baseline, baseline.central, baseline.paths),
            "budget": budget,
        }
    )


def _with_fit(
    result: ForecastResult,
    request: ForecastRequest,
    baseline: Baseline,
    estimates: Estimates,
    report: Callable[[float], None],
) -> ForecastResult:
    """Adds the leading member's estimates, regimes and responses."""
    assert request.response_horizon, "the request is not resolved"
    panel, leading, fit = baseline.panel, baseline.fitted.leading, estimates.fit
    automatic = request.model.picks_members
    # A beta that the analyst did not fix is an estimate, whose error belongs in the bands.
    resampled = replace(fit, spec=replace(fit.spec, beta=None)) if automatic else fit
    replicates = list(estimates.bootstrap) or bootstrap(
        resampled, request.replications, stream(request, BAND_STREAM), report
    )
    responses = responses_with_bands(fit, request.response_horizon, replicates)
    names, regressors = panel.names[: fit.residuals.shape[2]], panel.regressor_names
    summary = fit_summary(fit, names, regressors)
    linear = fit_summary(linear_counterpart(fit), names, regressors) if leading.regimes > 1 else None
    # Advice to change a model's settings is of no use where a rule has chosen them.
    advice = [
        *estimates.notices,
        *cautions.fit_cautions(summary),
        *cautions.fan_cautions(leading.choice, len(replicates), estimates.mixed),
        *cautions.relation_cautions(fit, names),
        *cautions.transition_cautions(fit),
        *cautions.comparison_cautions(summary, linear),
    ]
    return result.model_copy(
        update={
            "warnings": [
                *result.warnings,
                *(
                    []
                    if baseline.fitted.window.newer or result.unusual
                    else cautions.origin_cautions(panel, fit)
                ),
                *([] if automatic else advice),
                *cautions.band_cautions(request, responses.replications),
            ],
            "fit": summary,
            "fit_model": leading.choice,
            "selection": estimates.selection,
            "linear_fit": linear,
            "probabilities": _probabilities(request, baseline, fit),
            "consensus": consensus_of(baseline, automatic, stream(request, CONSENSUS_STREAM)),
            "responses": response_rows(responses, names),
            "response_replications": responses.replications,
            "fan_replications": estimates.mixed,
        }
    )


def _probabilities(request: ForecastRequest, baseline: Baseline, fit: Fit) -> Probabilities:
    leading, filtered, smoothed = baseline.fitted.leading, fit.filtered, fit.smoothed
    if leading.regimes > 1 and (newer := leading.window.newer):
        later = leading.regimes_given(baseline.newer[:newer], stream(request, NEWER_STREAM))
        filtered, smoothed = np.vstack([filtered, later[0]]), np.vstack([smoothed, later[1]])
    periods = format_periods(pd.period_range(baseline.panel.periods[-fit.nobs], periods=len(filtered)))
    return Probabilities(periods=periods, filtered=filtered.tolist(), smoothed=smoothed.tolist())


def _history(baseline: Baseline, window: Window) -> History:
    panel = baseline.panel
    ahead = format_periods(pd.period_range(panel.periods[-1] + 1, periods=len(baseline.newer)))
    return History(
        frequency=panel.frequency,
        periods=format_periods(panel.periods),
        series=[
            SeriesHistory(
                name=series.name,
                title=series.title,
                unit=series.unit,
                transform="log" if panel.logged[column] else "none",
                seasonal=window.seasonal[column],
                values=panel.values[:, column].tolist(),
                newer={
                    period: value
                    for period, value in zip(ahead, baseline.newer[:, column].tolist(), strict=True)
                    if not math.isnan(value)
                },
            )
            for column, series in enumerate(panel.series)
        ],
    )
