"""Writes a fit's standard errors and residual tests down as records."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit
from dutycast.engine.inference.residual_tests import residual_tests
from dutycast.engine.inference.standard_errors import Reason, standard_errors
from dutycast.forecasts.fit_result import RegimeErrors, ResidualTest, StandardErrors
from dutycast.records import Notice

_EXPLANATIONS = {
    Reason.BOUNDARY: "A transition probability of 0 or 1 is at its boundary, so it has no standard error. "
    "The other standard errors take it as known.",
    Reason.NOT_POSITIVE_DEFINITE: "The likelihood has no clear peak in some directions (the information matrix "
    "is not positive definite), so the estimates involved have no standard errors. Try fewer lags or regimes.",
    Reason.REGULARISED: "The regimes were pulled toward the one-regime model, so their estimates are not at the "
    "likelihood's peak and have no standard errors. Try fewer lags or regimes.",
    Reason.TOO_LARGE: "The model is too large for its standard errors to be computed in a few seconds. "
    "Use fewer lags, series or regimes to see them.",
    Reason.NORMALISED: "The entries of β that are set to 1 or 0 to identify it have no standard errors.",
    Reason.FIXED: "β was fixed before the other estimates were made, so it has no standard errors.",
    Reason.PRIORS: "Priors pull these estimates away from the likelihood's peak, so classical standard errors do "
    "not apply. The bands on the impulse responses come from the bootstrap, which uses the same priors.",
    Reason.DEGREES_AT_BOUNDARY: "The degrees of freedom are at a limit, 2.5 or 200, so they have no standard "
    "error. The other standard errors take them as known.",
    Reason.OWN_RELATIONS: "Each regime's own β has no standard errors, and the others take it as known.",
}


def error_summary(fit: Fit) -> StandardErrors:
    errors = standard_errors(fit)
    coefficients, first, logits = errors.coefficients, fit.spec.relations_of(0), errors.transition_logits
    return StandardErrors(
        transition=_nullable(errors.transition),
        beta=_nullable(errors.relations.beta[:, first]),
        relation_constant=_nullable(errors.relations.constant[first]),
        relation_trend=_nullable(errors.relations.trend[first]),
        regimes=[
            RegimeErrors(
                intercept=_nullable(coefficients.intercept[regime]),
                trend=_nullable(coefficients.trend[regime]),
                alpha=_nullable(coefficients.alpha[regime, :, fit.spec.relations_of(regime)]),
                lags=_nullable(coefficients.lags[regime]),
                exogenous=_nullable(coefficients.exogenous[regime]),
                covariance=_nullable(errors.covariance[regime]),
                duration=duration,
            )
            for regime, duration in enumerate(_nullable(errors.durations))
        ],
        degrees_of_freedom=_nullable(np.array([errors.degrees_of_freedom]))[0],
        transition_logits=None if logits is None else _nullable(logits),
        missing=[Notice(code=reason.value, message=_EXPLANATIONS[reason]) for reason in errors.reasons],
    )


def residual_rows(fit: Fit, names: list[str]) -> list[ResidualTest]:
    return [
        ResidualTest(series=name, **asdict(outcome))
        for name, outcomes in zip(names, residual_tests(fit), strict=True)
        for outcome in outcomes
        if math.isfinite(outcome.statistic) and math.isfinite(outcome.p_value)
    ]


def _nullable(errors: Floats) -> list[Any]:
    table = errors.astype(object)
    table[~(np.isfinite(errors) & (errors > 0))] = None
    return list(table.tolist())
