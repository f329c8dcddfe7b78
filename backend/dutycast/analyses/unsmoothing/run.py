"""Runs an unsmoothing: the search, the bootstrap test, and what is reported of each model."""

import math
from dataclasses import asdict

import numpy as np

from dutycast.analyses.kind import Context
from dutycast.analyses.unsmoothing.choice import compounded, rank
from dutycast.analyses.unsmoothing.inputs import Inputs, prepare, trimming
from dutycast.analyses.unsmoothing.notices import data_notices, model_notices
from dutycast.analyses.unsmoothing.request import UnsmoothingRequest
from dutycast.analyses.unsmoothing.result import (
    AlphaProfile,
    Arrangement,
    RegimeIndicator,
    ReturnStatistics,
    SteadyState,
    ThresholdTest,
    UnsmoothingErrors,
    UnsmoothingModel,
    UnsmoothingResult,
)
from dutycast.data.naming import title_from
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.engine.unsmoothing.inference import exchanges, newey_west_lags, standard_errors, steady_state
from dutycast.engine.unsmoothing.linearity import LinearityTest, linearity_tests
from dutycast.engine.unsmoothing.model import Fit, Sample, inverse_roots
from dutycast.engine.unsmoothing.search import profile
from dutycast.periods import format_periods

_ARRANGEMENTS = 5


def run(request: UnsmoothingRequest, data: Data, context: Context) -> UnsmoothingResult:
    inputs = prepare(request, data)
    sample = inputs.sample
    ranking = rank(request, inputs, lambda done: context.progress(0.3 * done, "Searching for thresholds"))
    index = compounded(request, inputs, ranking.chosen.returns)
    leaders = {fit.family: fit for fit in reversed(ranking.fits) if fit.family != "fixed"}
    tests = linearity_tests(
        sample,
        leaders["AR"],
        request.families,
        inputs.own,
        request.replications,
        np.random.default_rng(request.seed),
        lambda done: context.progress(0.3 + 0.6 * done, "Testing the thresholds"),
    )
    context.progress(0.9, "Checking identification")
    profiled = [fit for fit in (ranking.chosen, *leaders.values()) if fit.family != "fixed"]
    reported, roots = sample.reported[sample.lags :], inverse_roots(sample)
    return UnsmoothingResult(
        warnings=[
            *trimming(request, data, inputs),
            *data_notices(request, inputs),
            *model_notices(request, inputs, ranking, tests),
        ],
        simulated=inputs.simulated,
        title=inputs.index.title or title_from(inputs.index.name),
        frequency=inputs.index.frequency,
        periods=format_periods(inputs.periods[sample.lags :]),
        reported=reported.tolist(),
        reported_statistics=_statistics(reported),
        indicators=[
            RegimeIndicator(
                name=one.name,
                transform=one.transform or "none",
                own=row == inputs.own,
                values=sample.signal(row).tolist(),
            )
            for row, one in enumerate(inputs.indicators)
        ],
        models=[_model(inputs, fit, tests, any(fit is one for one in profiled)) for fit in ranking.fits],
        chosen=[fit is ranking.chosen for fit in ranking.fits].index(True),
        index_periods=format_periods(inputs.periods[sample.lags - 1 :]),
        index=index.tolist(),
        reported_index=compounded(request, inputs, reported).tolist(),
        roots=list(roots) if roots else None,
        tests=[ThresholdTest.model_validate(test, from_attributes=True) for test in tests],
        nobs=sample.nobs,
        newey_west_lags=newey_west_lags(sample.nobs),
    )


def _model(inputs: Inputs, fit: Fit, tests: list[LinearityTest], profiled: bool) -> UnsmoothingModel:
    sample, estimated = inputs.sample, fit.family != "fixed"
    used = tuple(split.indicator for split in fit.splits)
    members = [np.eye(2)[sample.regimes(split)[1:]] for split in fit.splits]
    alpha, gamma, phi = (
        [None if math.isnan(error) else error for error in part.tolist()]
        for part in standard_errors(sample, fit)
    )
    curve = profile(sample, fit) if profiled else None
    return UnsmoothingModel(
        family=fit.family,
        indicators=[inputs.indicators[row].name for row in used],
        alpha=fit.alpha.tolist(),
        gamma=fit.gamma.tolist(),
        phi=fit.phi.tolist(),
        thresholds=[split.threshold for split in fit.splits],
        shares=[float(member[:, 0].mean()) for member in members],
        joint_shares=(members[0].T @ members[1] / sample.nobs).tolist() if len(members) == 2 else None,
        sse=fit.sse,
        sic=fit.sic(len(inputs.indicators)),
        at_boundary=estimated and any(sample.on_limit(value) for value in fit.alpha),
        standard_errors=UnsmoothingErrors(alpha=alpha, gamma=gamma, phi=phi),
        p_value=next((test.p_values[used] for test in tests if test.family == fit.family), None),
        steady_state=_steady_state(sample, fit),
        statistics=_statistics(fit.returns),
        arrangements=[
            Arrangement(
                alpha=other.alpha.tolist(),
                gamma=other.gamma.tolist(),
                phi=other.phi.tolist(),
                sse=other.sse,
                admissible=all(sample.admits(value) for value in other.alpha),
            )
            for other in (exchanges(sample, fit)[:_ARRANGEMENTS] if estimated else [])
        ],
        profile=AlphaProfile(alpha=curve[0].tolist(), sse=curve[1].tolist()) if curve else None,
        returns=fit.returns.tolist(),
    )


def _steady_state(sample: Sample, fit: Fit) -> SteadyState:
    state = steady_state(sample, fit)
    whole, linear = state.independent.variance, state.linear_variance
    missed = None if whole is None or linear is None else max(whole - linear, 0.0)
    return SteadyState.model_validate({**asdict(state), "missed_variance": missed})


def _statistics(returns: Floats) -> ReturnStatistics:
    spread = float(returns.std())
    varies = spread > 1e-12 * np.abs(returns).max()
    scores = (returns - returns.mean()) / (spread if varies else 1.0)
    return ReturnStatistics(
        mean=float(returns.mean()),
        median=float(np.median(returns)),
        maximum=float(returns.max()),
        minimum=float(returns.min()),
        standard_deviation=float(returns.std(ddof=1)),
        skewness=float((scores**3).mean()) if varies else None,
        kurtosis=float((scores**4).mean()) if varies else None,
        serial_correlation=float(scores[1:] @ scores[:-1]) / len(scores) if varies else None,
        observations=len(returns),
    )
