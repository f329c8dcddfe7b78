"""The members of the recommended forecast, weighted and widened by their errors inside the window."""

import contextlib
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dutycast.data.window import Task, Window, transformed
from dutycast.engine.arrays import Floats
from dutycast.engine.cointegration.weighted_beta import weighted_beta
from dutycast.engine.fit import Fit
from dutycast.engine.projection.forecasting import simulate
from dutycast.engine.projection.process import forecast_process
from dutycast.engine.spec import Deterministic, Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.regimes import is_explosive
from dutycast.engine.switching.search import Effort
from dutycast.engine.switching.selection import fit_on_common_sample, lag_candidates
from dutycast.errors import EstimationError
from dutycast.models.choice import ModelChoice
from dutycast.models.ensemble import Ensemble
from dutycast.models.protocol import Estimates, Fitted, LeftOut, model_for, resolve_model
from dutycast.models.regression.fitted import FittedRegression
from dutycast.models.regression.options import spec_of

# Shrinkage leaves the likelihood few peaks, so a short search finds the highest.
EFFORT = Effort(wave=16, starts_per_peak=8.0, most_starts=72, tolerance=1e-8)
_CALIBRATION_DRAWS = 1000


@dataclass(frozen=True)
class Recipe:
    """The rule's constants. Only the benchmark that measures each ingredient changes them.

    `shrinkage` is pseudo-observations for each of an equation's coefficients and covariances. A member's weight is
    its past error to the power of minus `sharpness`.
    """

    shrinkage: float = 4.0
    lag_shrinkage: float = 5.0
    persistence: float = 10.0
    student: bool = False
    weighted_beta: bool = True
    switching: bool = True
    driftless: bool = True
    differences: bool = True
    flat: bool = True
    sharpness: float = 4.0
    widen_for_estimates: bool = True
    widen_for_errors: bool = True


RECIPE = Recipe()


def _lags(linear: Family, sample: Sample, per_year: int, rng: np.random.Generator) -> int:
    """By Hannan and Quinn's criterion in the linear model, up to four months or two quarters."""
    periods, series = sample.values.shape
    candidates = lag_candidates(Spec(linear), max(per_year // 3, 2), periods, series, sample.exogenous_count)
    fits = fit_on_common_sample(candidates[1:] or candidates, sample, rng)
    return min(
        fits, key=lambda fit: fit.free_parameters * math.log(math.log(fit.nobs)) - fit.loglik
    ).spec.lags


def _with_drift(model: ModelChoice, drifts: bool) -> ModelChoice:
    if drifts:
        return model.model_copy(update={"label": f"{model.name} with drift"})
    terms = Deterministic.RESTRICTED_CONSTANT if spec_of(model).family.corrects_errors else Deterministic.NONE
    return model.model_copy(update={"label": f"{model.name} without drift", "deterministic": terms})


def _regressions(
    sample: Sample, per_year: int, rng: np.random.Generator, recipe: Recipe
) -> list[ModelChoice]:
    """A switching model that keeps the sample's drift, a switching and a linear one that do not, and one in
    differences, in case the series have no long-run relation.
    """
    series = sample.values.shape[1]
    linear, switching = (Family.VECM, Family.MS_VECM) if series > 1 else (Family.DAR, Family.MS_DAR)
    lags = _lags(linear, sample, per_year, rng)
    one_regime = ModelChoice(
        family=linear,
        lags=lags,
        rank=1 if series > 1 else None,
        lag_shrinkage=recipe.lag_shrinkage,
        errors="student" if recipe.student else "gaussian",
    )
    priors = {"shrinkage": recipe.shrinkage * (2 + series * (lags + 1)), "persistence": recipe.persistence}
    drifting = (
        one_regime.model_copy(update={"family": switching, **priors}) if recipe.switching else one_regime
    )
    shared = {}
    if series > 1 and recipe.weighted_beta and recipe.switching:
        with contextlib.suppress(EstimationError):
            shared["beta"] = weighted_beta(estimate(spec_of(drifting), sample, rng, EFFORT)).tolist()
    unrelated = ModelChoice(
        family=Family.DVAR, lags=lags, lag_shrinkage=recipe.lag_shrinkage, errors=one_regime.errors
    )
    rows = [(drifting, shared, True), (drifting, shared, False), (one_regime, shared, False)]
    rows += [(unrelated, {}, False)] * (series > 1 and recipe.differences)
    return [
        resolve_model(_with_drift(model, drifts or not recipe.driftless).model_copy(update=options), series)
        for model, options, drifts in rows
    ]


def _past_errors(member: Fitted, target: Floats, first: int, rng: np.random.Generator) -> Floats:
    """Of the next year's mean transformed level, from each origin that has seen `first` periods or more."""
    outcomes = sliding_window_view(target[first:], member.window.per_year)
    forecasts = member.hindcasts(first, member.window.per_year, rng)[: len(outcomes), :, None]
    return np.asarray((outcomes - transformed(forecasts, member.window.logged)[..., 0]).mean(axis=1))


def _expected_error(ensemble: Ensemble, rng: np.random.Generator) -> float:
    """The mean absolute error of that same forecast which the members' mixed paths imply."""

    def bare_year(window: Window) -> Window:
        offsets = np.zeros((window.per_year, len(window.logged)))
        return replace(window, offsets=offsets, logged=np.zeros_like(window.logged))

    years = ensemble.held(bare_year, _CALIBRATION_DRAWS, rng).paths[..., 0].mean(axis=1)
    return float(np.abs(years - years.mean()).mean())


def _weighed(
    choice: ModelChoice, members: list[Fitted], task: Task, rng: np.random.Generator, sharpness: float
) -> tuple[list[Fitted], float]:
    """The members with weights, and how many times larger the past errors were than the fans imply."""
    target, per_year = task.panel.levels[task.start :, 0], task.panel.frequency.per_year
    needs = [model_for(one.choice).periods_needed(task.panel) for one in members if one.estimates]
    first = max([len(target) // 2, *needs])
    equal = [replace(member, weight=1 / len(members)) for member in members]
    if len(target) - first < 2 * per_year:
        return equal, 1.0
    try:
        with np.errstate(all="ignore"):
            errors = np.nan_to_num([_past_errors(one, target, first, rng) for one in members], nan=1e30)
    except EstimationError:
        return equal, 1.0
    losses = np.abs(errors.clip(-1e30, 1e30)).mean(axis=1) + np.finfo(float).tiny
    weights = (losses.min() / losses) ** sharpness
    weights /= weights.sum()
    weighed = [
        replace(member, weight=weight, past_error=loss)
        for member, weight, loss in zip(members, weights.tolist(), losses.tolist(), strict=True)
    ]
    centres = [replace(one, paths=one.paths[:0]) for one in weighed]
    return weighed, float(np.abs(weights @ errors).mean()) / _expected_error(
        Ensemble.of(choice, centres), rng
    )


def _runs_away(fit: Fit, per_year: int) -> bool:
    """A stable model can still amplify one wild last value until its fan leaves the target's range by as much again."""
    paths = simulate(forecast_process(fit, per_year), _CALIBRATION_DRAWS // 4, np.random.default_rng(0))
    target, (low, high) = fit.sample.values[:, 0], np.quantile(paths[..., 0], [0.05, 0.95], axis=0)
    return bool(max(high.max() - target.max(), target.min() - low.min()) > np.ptp(target))


def _regression_members(
    window: Window, per_year: int, draws: int, rngs: list[np.random.Generator], recipe: Recipe
) -> tuple[list[Fitted], list[LeftOut]]:
    fit_rng, path_rng = rngs
    try:
        models = _regressions(window.sample, per_year, fit_rng, recipe)
    except EstimationError as error:
        return [], [LeftOut("Every regression", error.message)]
    members, left_out = list[Fitted](), []
    for model in models:
        try:
            fit = estimate(spec_of(model), window.sample, fit_rng, EFFORT)
        except EstimationError as error:
            left_out.append(LeftOut(model.name, error.message))
            continue
        if is_explosive(fit):
            left_out.append(LeftOut(model.name, "Its estimates are explosive."))
            continue
        if _runs_away(fit, per_year):
            left_out.append(LeftOut(model.name, "Within a year its forecast runs far outside the data."))
            continue
        members.append(FittedRegression.of(model, Estimates(fit), window, draws, path_rng))
    return members, left_out


def recommend(choice: ModelChoice, task: Task, rng: np.random.Generator, recipe: Recipe = RECIPE) -> Ensemble:
    """The weights depend on neither the horizon nor the draws."""
    per_year, series = task.panel.frequency.per_year, len(task.panel.series)
    fit_rng, path_rng, past_rng = rng.spawn(3)
    linear = Spec(Family.VECM if series > 1 else Family.DAR)
    task = replace(task, sized_through=linear)
    window = task.window(linear)
    members, left_out = _regression_members(window, per_year, task.draws, [fit_rng, path_rng], recipe)
    if recipe.flat or not members:
        members.append(model_for(ModelChoice(family="flat")).fit(task, path_rng))
    members, excess = _weighed(choice, members, task, past_rng, recipe.sharpness)
    # Each long-run coefficient that is estimated from T periods adds about h / T to the variance at horizon h.
    estimation = (series + 1) * np.arange(1, task.horizon + 1) / len(window.sample.values)
    widening = np.sqrt(1 + recipe.widen_for_estimates * estimation)
    widening *= max(excess, 1.0) if recipe.widen_for_errors else 1.0
    return replace(Ensemble.of(choice, members, widening), left_out=left_out)
