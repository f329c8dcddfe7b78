"""From any `model` object of a request to its ensemble."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dutycast.data.panel import Panel
from dutycast.engine.inference.bootstrap import bootstrap
from dutycast.engine.switching.estimation import estimate
from dutycast.models import plain
from dutycast.models.choice import ModelChoice
from dutycast.models.ensemble import Ensemble, Member
from dutycast.models.projection import project_fit
from dutycast.models.recommended import recommend
from dutycast.models.regression.selection import choose_model


@dataclass(frozen=True)
class Task:
    """The sample is the panel's periods from `start` on. `replications` serve parameter uncertainty."""

    panel: Panel
    horizon: int
    draws: int
    replications: int
    start: int = 0
    report: Callable[[float], None] | None = None


def _member(model: ModelChoice, task: Task, rng: np.random.Generator) -> Member:
    if model.is_plain:
        rule = plain.flat if model.family == "flat" else plain.last_year
        found = rule(task.panel, task.horizon, task.draws, rng, task.start)
        return Member(model, found.window, found.central, found.paths)
    # Separate streams, so that the number of draws does not move the estimates.
    model_rng, bootstrap_rng, choice_rng = rng.spawn(3)
    chosen = choose_model(model, task.panel, task.horizon, choice_rng, task.start)
    fit = estimate(chosen.spec, chosen.window.sample, model_rng)
    uncertain = model.parameter_uncertainty and task.draws
    estimates = bootstrap(fit, task.replications, bootstrap_rng, task.report) if uncertain else []
    projection = project_fit(fit, chosen.window, task.draws, model_rng, estimates)
    return Member(
        model=model.settled(
            fit.spec.lags, fit.spec.relation_count if fit.spec.family.corrects_errors else None
        ),
        window=chosen.window,
        central=projection.central,
        paths=projection.paths,
        fit=fit,
        processes=projection.processes,
        estimates=estimates,
        selection=chosen.selection,
        notices=chosen.notices,
    )


def build_ensemble(model: ModelChoice, task: Task, rng: np.random.Generator) -> Ensemble:
    """`model` is resolved, with its lags given or left to a criterion."""
    if model.family == "recommended":
        return recommend(task.panel, task.horizon, task.draws, rng, task.start)
    if model.family != "combination":
        return Ensemble([_member(model, task, rng)])
    assert model.members is not None, "the model is not resolved"
    assert model.weights is not None, "the model is not resolved"
    members = []
    for each, weight, own_rng in zip(
        model.members, model.weights, rng.spawn(len(model.members)), strict=True
    ):
        members.append(replace(_member(each, task, own_rng), weight=weight / sum(model.weights)))
        if task.report:
            task.report(len(members) / len(model.members))
    return Ensemble(members)
