"""From the tests to a model: the family by the rank, then regimes and lags by an information criterion."""

from dataclasses import replace

import numpy as np

from dutycast.analyses.diagnostics.request import DiagnosticsRequest
from dutycast.analyses.diagnostics.result import SeriesDiagnosis, Suggestion
from dutycast.engine.fit import Fit
from dutycast.engine.spec import Deterministic, Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.regimes import is_explosive
from dutycast.engine.switching.selection import fit_on_common_sample, lag_candidates
from dutycast.errors import EstimationError
from dutycast.models.choice import ModelChoice
from dutycast.models.evidence import RankEvidence
from dutycast.models.protocol import resolve_model
from dutycast.models.regression.selection import candidate_of
from dutycast.periods import Frequency
from dutycast.presentation.evidence_tables import relations
from dutycast.wording import counted

# Without a long-run relation, the case that leaves the same terms in the equations.
_UNRESTRICTED = {
    (Deterministic.RESTRICTED_CONSTANT, Family.DVAR): Deterministic.NONE,
    (Deterministic.RESTRICTED_CONSTANT, Family.VAR): Deterministic.UNRESTRICTED_CONSTANT,
    (Deterministic.RESTRICTED_TREND, Family.DVAR): Deterministic.UNRESTRICTED_CONSTANT,
    (Deterministic.RESTRICTED_TREND, Family.VAR): Deterministic.UNRESTRICTED_TREND,
}


def suggest(
    request: DiagnosticsRequest,
    series: list[SeriesDiagnosis],
    test: RankEvidence | None,
    sample: Sample,
    frequency: Frequency,
    rng: np.random.Generator,
) -> Suggestion:
    family, rank, reason = _family(series, test)
    case = _UNRESTRICTED.get((request.deterministic, family), request.deterministic)
    spec = Spec(family, deterministic=case, rank=rank)
    linear = _best_lags(request, spec, sample, frequency, rng)
    try:
        switching = _best_lags(request, replace(spec, family=Family(f"MS-{family}")), sample, frequency, rng)
        common = replace(sample, presample=max(linear.order, switching.order))
        fits = [estimate(one, common, rng) for one in (linear, switching)]
    except EstimationError:
        fits = [estimate(linear, sample, rng)]
    winner, verdict = _regimes(*fits)
    lags = winner.spec.lags
    chosen = "was asked for" if isinstance(request.lags, int) else f"gives the lowest {request.lags.upper()}"
    reasons = [
        reason,
        verdict,
        f"The model has {counted(lags, 'lag') if lags else 'no lags'}, the number that {chosen}.",
    ]
    if is_explosive(winner):
        reasons.append(
            "Even this model is explosive on these data, so treat its later forecasts with caution."
        )
    model = ModelChoice(
        family=winner.spec.family,
        lags=lags,
        deterministic=case,
        rank=spec.rank if family.corrects_errors else None,
    )
    return Suggestion(
        model=resolve_model(model, len(request.series)),
        reasons=reasons,
        comparison=list(map(candidate_of, fits)),
    )


def _family(series: list[SeriesDiagnosis], test: RankEvidence | None) -> tuple[Family, int, str]:
    """The linear family, the rank if it takes one, and the reason."""
    wandering = sum(one.integration != 0 for one in series)
    if test is None and wandering:
        return (
            Family.DAR,
            0,
            "The series is not shown to return to a fixed level, so the model explains its changes.",
        )
    if test is None:
        return Family.VAR, 0, "The series returns to a fixed level, so the model explains that level."
    if test.trace_rank == 0:
        reason = (
            f"The trace test finds no long-run relation (p = {test.hypotheses[0].trace.p_value:.2f}), so the "
            "model explains changes and lets the levels drift apart."
        )
        return Family.DVAR, 0, reason
    if test.trace_rank < len(series):
        reason = (
            f"The trace test finds {relations(test.trace_rank)}, so the model pulls the series back together "
            "when they drift apart."
        )
        return Family.VECM, test.trace_rank, reason
    finding = "The trace test finds full rank, as if every series returned to a fixed level"
    if not wandering:
        return Family.VAR, 0, f"{finding}. The ADF tests agree, so the model explains the levels."
    reduced = 0 < test.max_eigen_rank < len(series)
    rank = test.max_eigen_rank if reduced else len(series) - 1
    basis = "as the maximum-eigenvalue test finds" if reduced else "the most that allows a lasting trend"
    reason = (
        f"{finding}, but the ADF test does not bear that out for {wandering} of {len(series)} series. "
        f"So the model has {relations(rank)}, {basis}."
    )
    return Family.VECM, rank, reason


def _best_lags(
    request: DiagnosticsRequest, spec: Spec, sample: Sample, frequency: Frequency, rng: np.random.Generator
) -> Spec:
    if isinstance(request.lags, int):
        return replace(spec, lags=request.lags + (not spec.family.differenced))
    assert request.max_lags, "the request is not resolved"
    most = request.max_lags
    if spec.family.switches:
        most = min(most, ModelChoice(family=spec.family).most_lags(frequency))
    periods, series_count = sample.values.shape
    specs = lag_candidates(spec, most, periods, series_count, sample.exogenous_count)
    fits = fit_on_common_sample(specs, sample, rng)
    return min(fits, key=lambda fit: fit.aic if request.lags == "aic" else fit.sic).spec


def _regimes(linear: Fit, switching: Fit | None = None) -> tuple[Fit, str]:
    """By SIC, since AIC often prefers a second regime that is not there."""
    if switching is None or switching.search.regularised:
        return linear, "The sample cannot support two separate regimes, so the model has one."
    gain = linear.sic - switching.sic
    if gain <= 0:
        return linear, f"A second regime does not earn its extra parameters: it raises SIC by {-gain:,.1f}."
    if is_explosive(switching) and not is_explosive(linear):
        return linear, (
            f"Two regimes lower SIC by {gain:,.1f}, but that model is explosive, so one regime is the safer choice."
        )
    return switching, f"Two regimes describe the data better than one: they lower SIC by {gain:,.1f}."
