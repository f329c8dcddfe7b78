"""Writes down a combination's members, and what a range of switching models makes of the regimes."""

from dataclasses import replace

import numpy as np

from dutycast.engine.spec import Deterministic, Family, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.errors import EstimationError
from dutycast.forecasts.baseline import Baseline
from dutycast.forecasts.result import Combination, Consensus, LeftOutMember, MemberSummary
from dutycast.models.recommended.regressions import EFFORT
from dutycast.periods import format_periods


def combination_of(baseline: Baseline, horizon: int) -> Combination:
    fitted, history = baseline.fitted, baseline.panel.values[:, 0]
    return Combination(
        members=[
            MemberSummary(
                name=member.choice.name,
                model=member.choice,
                weight=member.weight,
                weights=weights[:horizon].tolist(),
                past_error=member.past_error,
                central=central[:horizon, 0].tolist(),
                fiscal_years=baseline.calendar.totals(history, central[:, 0]).tolist(),
            )
            for member, weights, central in zip(
                fitted.members, fitted.weights, baseline.member_centrals, strict=True
            )
        ],
        left_out=[LeftOutMember(name=one.name, reason=one.reason) for one in fitted.left_out],
        widening=[1.0] * horizon if fitted.widening is None else fitted.widening[:horizon].tolist(),
    )


def _second_opinions(leading: Spec) -> dict[str, Spec]:
    """Paz and Dark's other switching families, and one with fat tails, under the leading member's priors."""
    usual = replace(leading, deterministic=Deterministic.UNRESTRICTED_CONSTANT)
    free = replace(usual, beta=None)
    others = [replace(free, family=Family.MS_VAR, lags=leading.lags + 1)]
    if leading.family.corrects_errors:
        others += [
            replace(usual, family=Family.MSAI_VECM, switching=None),
            replace(free, family=Family.MS_DVAR),
        ]
    fat_tailed = {f"{leading.family}({leading.lags}) with Student-t errors": replace(usual, student=True)}
    return {f"{spec.family}({spec.lags})": spec for spec in others} | fat_tailed


def consensus_of(baseline: Baseline, widened: bool, rng: np.random.Generator) -> Consensus | None:
    """Of the switching members, `widened` by models that take no part in the forecast."""
    fitted = baseline.fitted
    fits = {one.choice.name: one.estimates.fit for one in fitted.members if one.estimates and one.regimes > 1}
    if fits and widened and fitted.estimates:
        leading = fitted.estimates.fit
        for name, spec in _second_opinions(leading.spec).items():
            try:
                fits[name] = estimate(spec, leading.sample, rng, EFFORT)
            except EstimationError:
                continue
    if len(fits) < 2:
        return None
    shared = min(fit.nobs for fit in fits.values())
    unsettled = np.array([1 - fit.filtered[-shared:, 0] for fit in fits.values()]).clip(0, 1)
    return Consensus(
        periods=format_periods(baseline.panel.periods[-shared:]),
        mean=unsettled.mean(axis=0).tolist(),
        lowest=unsettled.min(axis=0).tolist(),
        highest=unsettled.max(axis=0).tolist(),
        latest=dict(zip(fits, unsettled[:, -1].tolist(), strict=True)),
    )
