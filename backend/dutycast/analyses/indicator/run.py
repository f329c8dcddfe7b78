"""Runs a coincident indicator."""

import math
from dataclasses import asdict

import numpy as np

from dutycast.analyses.indicator.estimates import estimates
from dutycast.analyses.indicator.fitting import Fitted, fit_indicator
from dutycast.analyses.indicator.request import IndicatorRequest
from dutycast.analyses.indicator.result import (
    IndicatorEstimate,
    IndicatorFit,
    IndicatorInput,
    IndicatorPath,
    IndicatorRegime,
    IndicatorResult,
    InputChecks,
    NextPeriod,
    RegimeProbabilities,
)
from dutycast.analyses.kind import Context
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.engine.factor.estimation import FactorFit
from dutycast.engine.factor.preferences import NEAR_COPY
from dutycast.engine.factor.residuals import check_residuals
from dutycast.periods import format_period
from dutycast.records import Notice
from dutycast.wording import counted, listed, percent

_NOTABLE_GAIN = 0.05
_FEWEST_IN_REGIME = 6


def run(request: IndicatorRequest, data: Data, context: Context) -> IndicatorResult:
    searching = f"Fitting from {counted(request.starts, 'start')}"
    context.progress(0.05, searching)
    fitted = fit_indicator(request, data, lambda done: context.progress(0.05 + 0.85 * done, searching))
    fit, inference, names = fitted.fit, fitted.inference, request.regime_names()
    periods = [format_period(period) for period in fitted.inputs.periods]
    inputs = [_input(fitted, column, periods) for column in range(len(request.series))]
    table = estimates(fit, [one.name for one in inputs], names)
    return IndicatorResult(
        warnings=[*fitted.inputs.notices, *_cautions(request, fitted, inputs, table)],
        simulated=fitted.inputs.simulated,
        period_unit=fitted.inputs.frequency.unit,
        indicator=IndicatorPath(
            periods=periods,
            filtered=inference.filtered_factor.tolist(),
            smoothed=inference.smoothed_factor.tolist(),
            predicted=inference.predicted_factor[:-1].tolist(),
            variance=inference.predicted_variance[:-1].tolist(),
            index=fitted.index[1:].tolist(),
        ),
        probabilities=RegimeProbabilities(
            periods=periods, filtered=inference.filtered.tolist(), smoothed=inference.smoothed.tolist()
        ),
        next=NextPeriod(
            period=format_period(fitted.inputs.periods[-1] + 1),
            predicted=inference.predicted_factor[-1],
            variance=inference.predicted_variance[-1],
            probabilities=(inference.filtered[-1] @ fit.parameters.transition).tolist(),
        ),
        fit=_summary(fit, names),
        estimates=table,
        inputs=inputs,
    )


def _summary(fit: FactorFit, names: list[str]) -> IndicatorFit:
    found, count, periods = fit.parameters, fit.spec.parameter_count, len(fit.values)
    durations = 1 / (1 - found.staying)
    return IndicatorFit(
        loglik=fit.loglik,
        nobs=periods,
        parameters=count,
        aic=2 * count - 2 * fit.loglik,
        sic=count * math.log(periods) - 2 * fit.loglik,
        converged=fit.converged,
        starts_finished=fit.finished,
        starts_agreeing=fit.agreeing,
        transition=found.transition.tolist(),
        regimes=[
            IndicatorRegime(
                name=name,
                intercept=found.intercept[j],
                mean=found.intercept[j] / (1 - found.factor_ar.sum()),
                variance=found.variance[j],
                duration=durations[j],
                share=durations[j] / durations.sum(),
            )
            for j, name in enumerate(names)
        ],
    )


def _input(fitted: Fitted, column: int, periods: list[str]) -> IndicatorInput:
    source, inference = fitted.inputs.columns[column], fitted.inference
    values, factor = source.values[source.span], inference.filtered_factor[source.span]
    return IndicatorInput(
        name=source.name,
        definition=source.definition,
        seasonal=source.seasonal,
        start=periods[source.span][0],
        end=periods[source.span][-1],
        mean=values.mean(),
        deviation=values.std(ddof=1),
        correlation=np.corrcoef(values, factor)[0, 1] if np.ptp(factor) else 0.0,
        checks=InputChecks(**asdict(check_residuals(inference.residuals[source.span, column]))),
        values=_with_gaps(fitted.fit.values[:, column]),
        conditional_variance=_with_gaps(inference.conditional_variance[:, column]),
    )


def _with_gaps(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _cautions(
    request: IndicatorRequest, fitted: Fitted, inputs: list[IndicatorInput], table: list[IndicatorEstimate]
) -> list[Notice]:
    fit, found = fitted.fit, {}
    if not fit.converged:
        found["not_converged"] = (
            "The search stopped short of a peak. Use fewer lags or series, or more starts."
        )
    elif fit.agreeing == 1:
        found["lone_peak"] = "Only one start reached this fit, so a better one may exist. Try more starts."
    if fit.passed_over > _NOTABLE_GAIN:
        found["peak_set_aside"] = (
            f"A fit with a log likelihood {fit.passed_over:,.1f} higher was set aside, because its indicator followed "
            f"only one input{' or a regime did not last' if request.lasting_regimes else ''}. "
            "This is the best of the other fits."
        )
    if all(row.standard_error is None for row in table):
        found["no_standard_errors"] = (
            "The likelihood is flat in some direction, so there are no standard errors. "
            "The data may not support two regimes or this many lags."
        )
    if copies := [f"'{one.name}'" for one in inputs if abs(one.correlation) > NEAR_COPY]:
        found["dominant_series"] = (
            f"The indicator is almost a copy of {listed(copies)}, so the other series add little. "
            "Where two series measure the same thing, keep one."
        )
    # Within three standard errors of no correlation.
    first = inputs[0]
    if abs(first.correlation) * math.sqrt(np.isfinite(fit.values[:, 0]).sum()) < 3:
        found["weak_anchor"] = (
            f"'{first.name}' gives the indicator its sign and scale, but their correlation is only "
            f"{first.correlation:z.2f}. Put a series that follows it more closely first."
        )
    for name, weight in zip(request.regime_names(), fitted.inference.smoothed.sum(axis=0), strict=True):
        if weight < _FEWEST_IN_REGIME:
            found["rare_regime"] = (
                f"The {name.lower()} regime covers only {percent(weight / len(fit.values))} of the sample, "
                "so it describes a few outliers and its estimates are unreliable."
            )
    return [Notice(code=code, message=message) for code, message in found.items()]
