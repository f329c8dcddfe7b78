"""Applies a model's rules for lags, rank and priors to a stretch of a panel. It reads nothing outside it."""

import math
from dataclasses import asdict, dataclass, replace

import numpy as np

from dutycast.data.window import Task, Window
from dutycast.engine.cointegration.rank_tests import RankTests, first_accepted, rank_tests, rank_tests_by_lags
from dutycast.engine.fit import Fit
from dutycast.engine.spec import Sample, Spec
from dutycast.engine.switching.selection import fit_on_common_sample, lag_candidates
from dutycast.engine.switching.tuning import tune
from dutycast.models.choice import ModelChoice
from dutycast.models.evidence import (
    Candidate,
    Outcome,
    PriorTrial,
    RankEvidence,
    RankHypothesis,
    Selection,
)
from dutycast.models.regression.options import spec_of
from dutycast.records import Notice
from dutycast.wording import counted


@dataclass(frozen=True, eq=False)
class Chosen:
    """`window` is the one on which to estimate `spec`. Its own notices are not among `notices`."""

    spec: Spec
    window: Window
    selection: Selection
    notices: list[Notice]


def choose_model(model: ModelChoice, task: Task, rng: np.random.Generator) -> Chosen:
    """`model` is resolved, with lags given or a criterion for them."""
    assert model.lags is not None, "the lags are neither given nor left to a criterion"
    spec, candidates, criterion = spec_of(model), [], model.criterion
    window = task.window(spec)
    if criterion:
        fits = _fits_by_lags(model, window.sample, model.most_lags(task.panel.frequency), rng)
        best = min(fits, key=lambda fit: fit.aic if criterion == "aic" else fit.sic).spec
        spec = replace(spec, lags=best.lags, rank=best.rank)
        candidates = [candidate_of(fit) for fit in fits]
        # Events are sized through the model's own lags.
        window = task.window(spec)
    rank_test, notices = None, []
    if model.rank == "trace":
        tests = rank_tests(window.sample, spec.lags, spec.deterministic)
        spec = replace(spec, rank=_reduced_rank(tests))
        rank_test, notices = rank_evidence(tests), _rank_notices(spec, tests)
    spec, priors = _choose_priors(model, spec, window.sample, rng)
    selection = Selection(criterion=criterion, candidates=candidates, rank_test=rank_test, priors=priors)
    return Chosen(spec, window, selection, notices)


def _choose_priors(
    model: ModelChoice, spec: Spec, sample: Sample, rng: np.random.Generator
) -> tuple[Spec, list[PriorTrial]]:
    """`spec` with the strengths that the model leaves to the data."""
    if not model.automatic_priors:
        return spec, []
    spec, trials = tune(spec, sample, model.automatic_priors, rng)
    return spec, [
        PriorTrial(
            prior=trial.prior,
            chosen=trial.chosen,
            strengths=list(trial.strengths),
            log_scores=[score if math.isfinite(score) else None for score in trial.scores],
            periods=trial.periods,
        )
        for trial in trials
    ]


def candidate_of(fit: Fit) -> Candidate:
    spec = fit.spec
    return Candidate(
        family=spec.family,
        lags=spec.lags,
        rank=spec.relation_count if spec.family.corrects_errors else None,
        nobs=fit.nobs,
        loglik=fit.loglik,
        free_parameters=fit.free_parameters,
        aic=fit.aic,
        sic=fit.sic,
    )


def rank_evidence(tests: RankTests) -> RankEvidence:
    rows = zip(tests.eigenvalues, tests.trace, tests.max_eigen, strict=True)
    return RankEvidence(
        lags=tests.lags,
        nobs=tests.nobs,
        trace_rank=tests.rank,
        max_eigen_rank=first_accepted(tests.max_eigen),
        hypotheses=[
            RankHypothesis(
                rank=rank,
                eigenvalue=eigenvalue,
                trace=Outcome(**asdict(trace)),
                max_eigen=Outcome(**asdict(max_eigen)),
            )
            for rank, (eigenvalue, trace, max_eigen) in enumerate(rows)
        ],
    )


def _fits_by_lags(model: ModelChoice, sample: Sample, most: int, rng: np.random.Generator) -> list[Fit]:
    """Each candidate has the rank that it would be given if its lags had been asked for.

    It has no priors: AIC and SIC count each parameter in full, which is right only at the likelihood's peak.
    """
    unshrunk = replace(spec_of(model), shrinkage=0.0, lag_shrinkage=0.0, persistence=0.0)
    periods, series_count = sample.values.shape
    specs = lag_candidates(unshrunk, most, periods, series_count, sample.exogenous_count)
    if model.rank == "trace":
        tests = rank_tests_by_lags(sample, [spec.lags for spec in specs], model.deterministic)
        specs = [replace(specs[0], lags=test.lags, rank=_reduced_rank(test)) for test in tests]
    return fit_on_common_sample(specs, sample, rng)


def _reduced_rank(tests: RankTests) -> int:
    """Where the test leaves no room for error correction, the strongest relation is kept, as in Paz and Dark."""
    return tests.rank if 0 < tests.rank < len(tests.trace) else 1


def _rank_notices(spec: Spec, tests: RankTests) -> list[Notice]:
    if tests.rank == spec.rank:
        return []
    prefix = "MS-" if spec.family.switches else ""
    if tests.rank == 0:
        code, other = "no_cointegration", f"{prefix}dVAR, which has none"
        finding = f"finds no long-run relation among the series (p = {tests.trace[0].p_value:.2f})"
    else:
        code, other = "full_rank", f"{prefix}VAR, which models the levels"
        finding = "finds full rank, as if every series were stationary"
    message = (
        f"The trace test {finding}. An error correction model was asked for, so it keeps "
        f"{counted(spec.rank, 'relation')}. Compare it with the {other}, or set the rank to {tests.rank}."
    )
    return [Notice(code=code, message=message)]
