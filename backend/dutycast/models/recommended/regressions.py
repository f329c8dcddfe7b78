"""The recommended forecast's regressions: shrunk, and left out where their estimates are not to be trusted."""

import contextlib
import math

import numpy as np

from dutycast.data.checks import is_straight
from dutycast.data.window import EVENT_SPEC, Task
from dutycast.engine.cointegration.weighted_beta import weighted_beta
from dutycast.engine.fit import Fit
from dutycast.engine.projection.forecasting import simulate
from dutycast.engine.projection.process import forecast_process
from dutycast.engine.spec import Deterministic, Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.regimes import is_explosive
from dutycast.engine.switching.search import Effort
from dutycast.engine.switching.selection import fit_on_common_sample, lag_candidates
from dutycast.models.choice import ModelChoice
from dutycast.models.hindcasts import FAILURES, reason_for
from dutycast.models.protocol import Estimates, Fitted, LeftOut, resolve_model
from dutycast.models.regression.fitted import FittedRegression
from dutycast.models.regression.options import spec_of

# Shrinkage leaves the likelihood few peaks, so a short search finds the highest.
EFFORT = Effort(wave=16, starts_per_peak=8.0, most_starts=72, tolerance=1e-8)
HINDCAST_EFFORT = Effort(wave=8, starts_per_peak=0.0, tolerance=1e-5)
# In periods. The regimes' shrinkage is for each of an equation's coefficients and covariances.
_SHRINKAGE, _LAG_SHRINKAGE, _PERSISTENCE = 4.0, 5.0, 10.0
_CHECK_DRAWS = 250
_FEWEST_YEARS = 3
# Regressions share out a level by seasonal factors, which suits no tax that is this often zero or less.
MOST_UNPAID = 0.05


def _lags(linear: Family, sample: Sample, per_year: int, rng: np.random.Generator) -> int:
    """By Hannan and Quinn's criterion in the linear model, up to four months or two quarters."""
    periods, series = sample.values.shape
    candidates = lag_candidates(Spec(linear), max(per_year // 3, 2), periods, series, sample.exogenous_count)
    fits = fit_on_common_sample(candidates[1:] or candidates, sample, rng)
    return min(
        fits, key=lambda fit: fit.free_parameters * math.log(math.log(fit.nobs)) - fit.loglik
    ).spec.lags


def _choices(sample: Sample, per_year: int, effort: Effort, rng: np.random.Generator) -> list[ModelChoice]:
    """A switching model that keeps the sample's drift and, with drivers, a linear one that does not."""
    series = sample.values.shape[1]
    linear, switching = (Family.VECM, Family.MS_VECM) if series > 1 else (Family.DAR, Family.MS_DAR)
    lags = _lags(linear, sample, per_year, rng)
    one_regime = ModelChoice(
        family=linear, lags=lags, rank=1 if series > 1 else None, lag_shrinkage=_LAG_SHRINKAGE
    )
    priors = {"shrinkage": _SHRINKAGE * (2 + series * (lags + 1)), "persistence": _PERSISTENCE}
    drifting = one_regime.model_copy(update={"family": switching, **priors})
    if series == 1:
        return [resolve_model(drifting, series)]
    shared: dict[str, object] = {}
    with contextlib.suppress(*FAILURES):
        shared["beta"] = weighted_beta(estimate(spec_of(drifting), sample, rng, effort)).tolist()
    driftless = {
        "deterministic": Deterministic.RESTRICTED_CONSTANT,
        "label": f"{one_regime.name} without drift",
    }
    rows = [(drifting, {"label": f"{drifting.name} with drift"}), (one_regime, driftless)]
    return [resolve_model(model.model_copy(update=shared | options), series) for model, options in rows]


def _runs_away(fit: Fit, per_year: int) -> bool:
    """A stable model can still amplify one wild last value until its fan leaves the target's range by as much again."""
    paths = simulate(forecast_process(fit, per_year), _CHECK_DRAWS, np.random.default_rng(0))
    target, (low, high) = fit.sample.values[:, 0], np.quantile(paths[..., 0], [0.05, 0.95], axis=0)
    return bool(max(high.max() - target.max(), target.min() - low.min()) > np.ptp(target))


def regressions(task: Task, effort: Effort, rng: np.random.Generator) -> list[Fitted | LeftOut]:
    """Always in the same order. None is tried where it could give neither a forecast nor regimes."""
    target, per_year = task.panel.levels[task.start :, 0], task.panel.frequency.per_year
    unsuited = per_year == 1 or (task.panel.values[task.start :, 0] <= 0).mean() >= MOST_UNPAID
    if (
        len(target) < _FEWEST_YEARS * per_year
        or is_straight(target)
        or (len(task.panel.series) == 1 and unsuited)
    ):
        return []
    fit_rng, path_rng = rng.spawn(2)
    try:
        window = task.window(EVENT_SPEC)
        choices = _choices(window.sample, per_year, effort, fit_rng)
    except FAILURES as error:
        return [LeftOut("Every regression", reason_for(error))]
    found: list[Fitted | LeftOut] = []
    for choice in choices:
        try:
            fit = estimate(spec_of(choice), window.sample, fit_rng, effort)
        except FAILURES as error:
            found.append(LeftOut(choice.name, reason_for(error)))
            continue
        if is_explosive(fit):
            found.append(LeftOut(choice.name, "Its estimates are explosive."))
        elif _runs_away(fit, per_year):
            found.append(LeftOut(choice.name, "Within a year its forecast runs far outside the data."))
        else:
            found.append(FittedRegression.of(choice, Estimates(fit), window, task.draws, path_rng))
    return found
