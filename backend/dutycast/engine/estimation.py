"""The one estimator: Johansen's relations, then maximum likelihood for the rest."""

from dataclasses import replace

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.design import (
    build_design,
    estimate_relations,
    layout_of,
    minimum_periods,
    modelled,
)
from dutycast.engine.fit import Coefficients, Fit, Parameters, SearchReport
from dutycast.engine.histories import MOST_STATES, state_count
from dutycast.engine.likelihood import assemble_fit
from dutycast.engine.problem import Problem, pose
from dutycast.engine.search import Effort, Summit, search
from dutycast.engine.spec import Block, Sample, Spec
from dutycast.errors import EstimationError

DEFAULT_EFFORT = Effort()


def check_estimable(spec: Spec, periods: int, series_count: int, exogenous_count: int = 0) -> None:
    layout = layout_of(spec, series_count, exogenous_count)
    needed = minimum_periods(spec, series_count, exogenous_count)
    if periods < needed:
        raise EstimationError(
            "too_few_periods",
            f"{spec.family}({spec.lags}) needs at least {needed} periods, and there are {periods}.",
            "Use fewer lags, regimes or series, or a longer sample.",
        )
    if spec.relation_count > series_count:
        raise EstimationError(
            "rank_too_high",
            f"{series_count} series cannot have {spec.relation_count} cointegrating relations.",
            "Lower the rank.",
            field="model.rank",
        )
    if not layout.switches.any() and Block.COVARIANCE not in spec.switching_blocks:
        raise EstimationError(
            "nothing_switches",
            "None of the blocks chosen to switch is part of this model.",
            "Let the intercept or the covariance switch, or choose a linear family.",
            field="model.switching",
        )
    if spec.switching_mean and layout.intercept.stop == 0:
        raise EstimationError(
            "no_mean",
            "The switching-mean form needs a constant outside the cointegrating relations.",
            "Use an unrestricted constant.",
            field="model.deterministic",
        )
    if state_count(spec) > MOST_STATES:
        raise EstimationError(
            "too_many_histories",
            f"The switching-mean form needs {state_count(spec)} histories of regimes; the limit is {MOST_STATES}.",
            "Use fewer lags or regimes, or let the intercept switch in place of the mean.",
            field="model.lags",
        )


def reorder(parameters: Parameters, order: Ints) -> Parameters:
    """The same model, with old regime `order[j]` as regime j."""
    old = parameters.coefficients
    coefficients = Coefficients(
        old.intercept[order], old.trend[order], old.alpha[order], old.lags[order], old.exogenous[order]
    )
    return replace(
        parameters,
        coefficients=coefficients,
        covariance=parameters.covariance[order],
        transition=parameters.transition[order][:, order],
    )


def _calmest_first(problem: Problem, parameters: Parameters, smoothed: Floats) -> Ints:
    """By the covariance's determinant or, where that is common, by the target's growth in each regime's periods."""
    if not problem.shape.shared_covariance:
        return np.argsort(np.linalg.slogdet(parameters.covariance)[1], kind="stable")
    growth, spec, design = problem.design.explained[:, 0], problem.spec, problem.design
    if not spec.family.differenced and spec.lags:
        growth = growth - design.regressors[:, design.layout.lags.start]
    return np.argsort(-(smoothed @ growth) / (smoothed.sum(axis=1) + 1e-300), kind="stable")


def _summit(problem: Problem, effort: Effort, rng: np.random.Generator, warm: Floats | None) -> Summit:
    summit = search(problem, effort, rng, warm)
    if summit is None and effort != DEFAULT_EFFORT:
        summit = search(problem, DEFAULT_EFFORT, rng, warm)
    if summit is not None:
        return summit
    # Typically one wild period has claimed a regime. Pseudo-observations bound the likelihood.
    summit = search(problem.bounded(), effort if effort.informed else DEFAULT_EFFORT, rng, warm)
    if summit is None:
        raise EstimationError(
            "no_regimes",
            "No start found regimes that the data can support.",
            "Use fewer regimes or lags, or a linear family.",
        )
    return replace(summit, report=replace(summit.report, regularised=True))


def estimate(
    spec: Spec,
    sample: Sample,
    rng: np.random.Generator,
    effort: Effort = DEFAULT_EFFORT,
    warm: Floats | None = None,
) -> Fit:
    """`warm[guess, regime, period]` are extra starts, such as an earlier window's `peaks` moved along."""
    sample = modelled(spec, sample)
    check_estimable(spec, len(sample.values), sample.values.shape[1], sample.exogenous_count)
    relations = estimate_relations(spec, sample)
    design = build_design(spec, sample, relations)
    problem = pose(spec, design)
    if spec.regime_count == 1:
        return assemble_fit(
            spec, sample, design, problem.parameters(problem.pooled_point(), relations), SearchReport()
        )
    summit = _summit(problem, effort, rng, warm)
    parameters = problem.parameters(summit.point, relations)
    parameters = reorder(parameters, _calmest_first(problem, parameters, summit.peaks[0]))
    return assemble_fit(spec, sample, design, parameters, replace(summit.report, peaks=summit.peaks[:12]))
