"""The one estimator: Johansen's relations, then maximum likelihood for the rest."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.fit import Coefficients, Fit, Parameters, Relations, SearchReport
from dutycast.engine.spec import Block, Sample, Spec, Transitions
from dutycast.engine.switching.design import build_design, layout_of, minimum_periods, modelled
from dutycast.engine.switching.histories import MOST_STATES, state_count
from dutycast.engine.switching.likelihood import assemble_fit
from dutycast.engine.switching.priors import bounded, with_priors
from dutycast.engine.switching.problem import Problem, pose
from dutycast.engine.switching.search import Effort, Summit, search, single_regime_point
from dutycast.errors import EstimationError

DEFAULT_EFFORT = Effort(starts_per_coefficient=12.0)
_PEAKS_KEPT = 12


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
    if spec.regime_count > 1 and spec.transitions is Transitions.EQUILIBRIUM and not spec.relation_count:
        raise EstimationError(
            "no_equilibrium",
            "The transition probabilities cannot follow the equilibrium error of a model that has none.",
            "Choose a VECM with a rank of at least 1, or a leading series.",
            field="model.transitions",
        )
    if spec.own_relations and (
        spec.beta is not None
        or spec.switching_mean
        or spec.transitions is Transitions.EQUILIBRIUM
        or spec.relation_count == series_count
        or Block.ADJUSTMENT not in spec.switching_blocks
    ):
        raise EstimationError(
            "beta_cannot_switch",
            "A cointegrating vector for each regime needs an estimated beta of reduced rank and a switching "
            "adjustment. It cannot go with a switching mean, or transitions that follow the equilibrium error.",
            "Drop one of those options, or keep one vector for all regimes.",
            field="model.switching_beta",
        )
    if state_count(spec) > MOST_STATES:
        raise EstimationError(
            "too_many_histories",
            f"The switching-mean form needs {state_count(spec)} histories of regimes; the limit is {MOST_STATES}.",
            "Use fewer lags or regimes, or let the intercept switch in place of the mean.",
            field="model.lags",
        )


def reorder(spec: Spec, parameters: Parameters, order: Ints) -> Parameters:
    """The same model, with old regime `order[j]` as regime j."""
    old, relations, logits = parameters.coefficients, parameters.relations, parameters.transition_logits
    alpha = old.alpha[order]
    if spec.own_relations:
        places = np.arange(alpha.shape[2]).reshape(len(order), -1)[order].ravel()
        alpha = alpha[:, :, places]
        relations = Relations(relations.beta[:, places], relations.constant[places], relations.trend[places])
    return replace(
        parameters,
        relations=relations,
        coefficients=Coefficients(
            old.intercept[order], old.trend[order], alpha, old.lags[order], old.exogenous[order]
        ),
        covariance=parameters.covariance[order],
        transition=parameters.transition[order][:, order],
        transition_logits=None if logits is None else logits[order][:, order],
    )


def matching_order(truth: Floats, smoothed: Floats) -> Ints:
    """The estimated regime that stands for each true one, by their overlap. Both are `[regime, period]`."""
    overlap = truth @ smoothed.T
    return np.array(max(permutations(range(len(truth))), key=lambda order: float(overlap[:, order].trace())))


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
    summit = search(bounded(problem), effort if effort.informed else DEFAULT_EFFORT, rng, warm)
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
    problem = with_priors(pose(spec, sample))
    if spec.regime_count == 1:
        parameters, report = problem.parameters(single_regime_point(problem)), SearchReport()
    else:
        summit = _summit(problem, effort, rng, warm)
        parameters, report = (
            problem.parameters(summit.point),
            replace(summit.report, peaks=summit.peaks[:_PEAKS_KEPT]),
        )
        parameters = reorder(spec, parameters, _calmest_first(problem, parameters, summit.peaks[0]))
    design = build_design(spec, sample, parameters.relations) if spec.own_relations else problem.design
    return assemble_fit(spec, sample, design, parameters, report)
