"""Runs a forecast, from its data to its result."""

import numpy as np

from dutycast.analyses.common.fiscal import FiscalCalendar
from dutycast.analyses.common.panel import Panel
from dutycast.analyses.common.preparation import align
from dutycast.analyses.common.projection import project_fit
from dutycast.analyses.common.selection import choose_model
from dutycast.analyses.common.window import Window
from dutycast.analyses.forecast import cautions
from dutycast.analyses.forecast.estimates import fit_summary, response_rows
from dutycast.analyses.forecast.outlook import fans, fiscal_years
from dutycast.analyses.forecast.request import ForecastRequest
from dutycast.analyses.forecast.result import (
    EventEffect,
    ForecastResult,
    History,
    PastYear,
    Probabilities,
    SeriesHistory,
)
from dutycast.analyses.kind import Context, Data
from dutycast.engine.bootstrap import bootstrap
from dutycast.engine.estimation import estimate
from dutycast.engine.linear import linear_counterpart
from dutycast.engine.responses import responses_with_bands
from dutycast.periods import format_periods

# The share of the progress bar that precedes the bootstrap.
_BEFORE_BANDS = 0.3


def run(request: ForecastRequest, data: Data, context: Context) -> ForecastResult:
    horizon, response_horizon = request.horizon, request.response_horizon
    assert horizon, "the request is not resolved"
    assert response_horizon, "the request is not resolved"
    # Separate streams, so that the number of draws does not move the bands.
    model_rng, band_rng, choice_rng = np.random.default_rng(request.seed).spawn(3)

    context.progress(0.0, "Preparing the data")
    panel = align(request, data)
    calendar = FiscalCalendar(panel.periods[-1], request.fiscal_year_start)
    chosen = choose_model(request.model, panel, calendar.to_year_end(horizon), choice_rng)
    spec, window = chosen.spec, chosen.window

    context.progress(0.05, "Estimating the model")
    fit = estimate(spec, window.sample, model_rng)

    def report(fraction: float) -> None:
        context.progress(_BEFORE_BANDS + (0.98 - _BEFORE_BANDS) * fraction, "Bootstrapping the estimates")

    report(0.0)
    estimates = bootstrap(fit, request.replications, band_rng, report)
    responses = responses_with_bands(fit, response_horizon, estimates)
    mixed = estimates if request.model.parameter_uncertainty else []
    projection = project_fit(fit, window, request.draws, model_rng, mixed)
    central, paths = projection.central, projection.paths

    names, target = panel.names[: central.shape[1]], panel.values[:, 0]
    summary, history = fit_summary(fit, names, panel.regressor_names), _history(panel, window)
    linear = (
        fit_summary(linear_counterpart(fit), names, panel.regressor_names) if spec.regime_count > 1 else None
    )
    return ForecastResult(
        warnings=[
            *cautions.path_cautions(panel, projection, summary.stability),
            *cautions.origin_cautions(panel, fit),
            *panel.notices,
            *window.notices,
            *chosen.notices,
            *cautions.fit_cautions(summary),
            *cautions.fan_cautions(request, len(estimates), projection.replications),
            *cautions.relation_cautions(fit, names),
            *cautions.transition_cautions(fit),
            *cautions.comparison_cautions(summary, linear),
            *cautions.request_cautions(request, panel, responses.replications),
        ],
        simulated=panel.simulated,
        fit=summary,
        selection=chosen.selection,
        linear_fit=linear,
        probabilities=Probabilities(
            periods=history.periods[-fit.nobs :],
            filtered=fit.filtered.tolist(),
            smoothed=fit.smoothed.tolist(),
        ),
        forecast=fans(names, calendar.origin, central[:horizon], paths[:, :horizon]),
        fiscal_years=fiscal_years(calendar, target, central[:, 0], paths[..., 0]),
        past_years=[
            PastYear(label=label, actual=total) for label, total in calendar.past_totals(target).items()
        ],
        responses=response_rows(responses, names),
        response_replications=responses.replications,
        fan_replications=projection.replications,
        events=[
            EventEffect(
                event=sized.effect.event,
                series=panel.names[sized.effect.series],
                size=sized.size,
                standard_error=sized.standard_error,
            )
            for sized in window.effects
        ],
        history=history,
    )


def _history(panel: Panel, window: Window) -> History:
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
            )
            for column, series in enumerate(panel.series)
        ],
    )
