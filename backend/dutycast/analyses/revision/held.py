"""A forecast from other data, with the estimates, weights, seasonal factors and event sizes held."""

from dataclasses import replace

import numpy as np

from dutycast.data.panel import Panel
from dutycast.data.preparation import align
from dutycast.data.request import Data
from dutycast.data.window import Window, open_window
from dutycast.engine.switching.likelihood import evaluate
from dutycast.forecasts.baseline import MODEL_STREAM, Baseline, given_newer, stream
from dutycast.forecasts.newer import newer_values, with_newer_regressors
from dutycast.forecasts.request import ForecastRequest
from dutycast.models import plain
from dutycast.models.ensemble import Member
from dutycast.models.projection import project_fit


def held_baseline(held: Baseline, request: ForecastRequest, data: Data) -> Baseline:
    """The sample starts where the held one does, and the paths end where its paths do."""
    panel = with_newer_regressors(request, data, align(request, data))
    horizon = len(held.panel.periods) + len(held.central) - len(panel.periods)
    unadjusted = ["dummies" if panel.has_dummies else "none"] * len(panel.series)
    bare = open_window(replace(panel, seasonal=unadjusted, effects=[]), plain.EVENT_SPEC, horizon)
    rng = stream(request, MODEL_STREAM)
    members = [_moved(member, held.panel, panel, bare, rng) for member in held.ensemble.members]
    # Only the centre is wanted, and widening leaves it where it is.
    ensemble = replace(held.ensemble, members=members, widening=None)
    return given_newer(request, panel, ensemble, newer_values(request, panel, horizon))


def _moved(member: Member, before: Panel, panel: Panel, bare: Window, rng: np.random.Generator) -> Member:
    count, draws = len(panel.periods), len(member.paths)
    offsets = np.vstack([before.levels - member.window.sample.values, member.window.offsets])
    sample = replace(bare.sample, values=panel.levels - offsets[:count])
    window = replace(member.window, sample=sample, offsets=offsets[count:])
    if member.fit is None:
        rule = (
            plain.flat_from(window, panel.frequency.per_year, draws, rng)
            if member.model.family == "flat"
            else plain.last_year(panel, window.horizon, draws, rng)
        )
        return replace(member, window=window, central=rule.central, paths=rule.paths)
    found = project_fit(evaluate(member.fit.spec, sample, member.fit.parameters), window, draws, rng)
    return replace(
        member,
        window=window,
        central=found.central,
        paths=found.paths,
        fit=found.fit,
        processes=found.processes,
    )
