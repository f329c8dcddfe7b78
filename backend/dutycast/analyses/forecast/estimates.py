"""Writes a fit and its impulse responses down as records."""

import math

import numpy as np

from dutycast.analyses.forecast.inference import error_summary, residual_rows
from dutycast.analyses.forecast.regime_names import regime_names
from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit
from dutycast.engine.projection.responses import Responses
from dutycast.engine.switching.regimes import durations, ergodic, regime_growth, stability
from dutycast.engine.switching.transitions import transition_path
from dutycast.forecasts.fit_result import FitSummary, OwnRelations, Priors, RegimeEstimates, Search
from dutycast.forecasts.result import Response


def fit_summary(fit: Fit, names: list[str], regressors: list[str]) -> FitSummary:
    parameters, search = fit.parameters, fit.search
    coefficients, transition = parameters.coefficients, parameters.transition
    growth, spells, shares = regime_growth(fit), _finite(durations(transition)), ergodic(transition)
    radius, changes = stability(fit), _average_changes(fit)[:, : len(names)]
    spec, relations, logits = fit.spec, parameters.relations, parameters.transition_logits
    first, switches = spec.relations_of(0), spec.regime_count > 1
    return FitSummary(
        series=names,
        regressors=regressors,
        lags=fit.spec.lags,
        rank=fit.spec.relation_count if fit.spec.family.corrects_errors else None,
        loglik=fit.loglik,
        nobs=fit.nobs,
        free_parameters=fit.free_parameters,
        aic=fit.aic,
        sic=fit.sic,
        converged=search.converged,
        stability=radius if math.isfinite(radius) else None,
        search=Search(
            starts=search.starts,
            agreeing=search.agreeing,
            degenerate=search.degenerate,
            optima=search.optima,
            regularised=search.regularised,
        ),
        transition=transition.tolist(),
        beta=relations.beta[:, first].tolist(),
        relation_constant=relations.constant[first].tolist(),
        relation_trend=relations.trend[first].tolist(),
        regimes=[
            RegimeEstimates(
                name=name,
                intercept=coefficients.intercept[regime].tolist(),
                trend=coefficients.trend[regime].tolist(),
                alpha=coefficients.alpha[regime, :, spec.relations_of(regime)].tolist(),
                lags=coefficients.lags[regime].tolist(),
                exogenous=coefficients.exogenous[regime].tolist(),
                covariance=parameters.covariance[regime].tolist(),
                growth=_finite(growth[regime]),
                average_change=changes[regime].tolist(),
                volatility=np.sqrt(np.diag(parameters.covariance[regime])).tolist(),
                duration=spells[regime],
                share=shares[regime],
                relations=_own_relations(fit, regime) if spec.own_relations else None,
            )
            for regime, name in enumerate(regime_names(parameters.covariance, growth[:, 0]))
        ],
        standard_errors=error_summary(fit),
        residual_tests=residual_rows(fit, names),
        priors=Priors(
            shrinkage=spec.shrinkage * switches,
            lag_shrinkage=spec.lag_shrinkage * (spec.lags > 1),
            persistence=spec.persistence * switches,
        ),
        degrees_of_freedom=parameters.degrees_of_freedom,
        transition_logits=None if logits is None else logits.tolist(),
        leaving=None if logits is None else _leaving(fit).tolist(),
    )


def response_rows(responses: Responses, names: list[str]) -> list[Response]:
    return [
        Response(
            kind="switching" if index[0] else "fixed",
            regime=index[1] + 1,
            shock=names[index[2]],
            response=names[index[3]],
            estimate=_finite(responses.estimate[index]),
            lower=_finite(responses.lower[index]),
            upper=_finite(responses.upper[index]),
        )
        for index in np.ndindex(responses.estimate.shape[:4])
    ]


def _own_relations(fit: Fit, regime: int) -> OwnRelations:
    relations, own = fit.parameters.relations, fit.spec.relations_of(regime)
    return OwnRelations(
        beta=relations.beta[:, own].tolist(),
        constant=relations.constant[own].tolist(),
        trend=relations.trend[own].tolist(),
    )


def _leaving(fit: Fit) -> Floats:
    stop = len(fit.sample.values)
    path = transition_path(fit.spec, fit.sample, fit.parameters, stop - fit.nobs, stop)
    return 1 - path.diagonal(axis1=1, axis2=2)


def _average_changes(fit: Fit) -> Floats:
    """`[regime, series]`, weighted by the smoothed probabilities."""
    changes = np.diff(fit.sample.values, axis=0)[-fit.nobs :]
    weights = fit.smoothed[-len(changes) :] + np.finfo(float).tiny
    return np.asarray((weights / weights.sum(axis=0)).T @ changes)


def _finite(values: Floats) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]
