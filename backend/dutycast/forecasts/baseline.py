"""A forecast before it is written down: its fitted model, given any newer values."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dutycast.data.fiscal import FiscalCalendar
from dutycast.data.panel import Panel
from dutycast.data.preparation import align
from dutycast.data.request import Data
from dutycast.data.window import Task
from dutycast.engine.arrays import Floats
from dutycast.forecasts.newer import newer_values, with_newer_regressors
from dutycast.forecasts.request import ForecastRequest
from dutycast.models.conditions import conditioned
from dutycast.models.protocol import Fitted, model_for

# Each use of chance has a stream of its own, so that no setting moves what it has no part in.
MODEL_STREAM, NEWER_STREAM, BAND_STREAM, CONSENSUS_STREAM, SCENARIO_STREAM, RECKONER_STREAM = range(6)


@dataclass(frozen=True, eq=False)
class Baseline:
    """Paths run to the end of the fiscal year in which the horizon stops. `newer` is NaN where nothing is known."""

    panel: Panel
    calendar: FiscalCalendar
    fitted: Fitted
    newer: Floats
    central: Floats
    paths: Floats
    member_centrals: list[Floats]


def stream(request: ForecastRequest, use: int) -> np.random.Generator:
    return np.random.default_rng([request.seed, use])


def baseline_of(
    request: ForecastRequest, data: Data, report: Callable[[float], None] | None = None
) -> Baseline:
    assert request.horizon, "the request is not resolved"
    panel = with_newer_regressors(request, data, align(request, data))
    calendar = FiscalCalendar(panel.periods[-1], request.fiscal_year_start)
    task = Task(
        panel, calendar.to_year_end(request.horizon), request.draws, request.replications, report=report
    )
    fitted = model_for(request.model).fit(task, stream(request, MODEL_STREAM))
    return given_newer(request, panel, fitted, newer_values(request, panel, task.horizon))


def given_newer(request: ForecastRequest, panel: Panel, fitted: Fitted, newer: Floats) -> Baseline:
    calendar, members = FiscalCalendar(panel.periods[-1], request.fiscal_year_start), fitted.members
    if np.isnan(newer).all():
        return Baseline(
            panel, calendar, fitted, newer, fitted.central, fitted.paths, [one.central for one in members]
        )
    found = conditioned(
        fitted, members, [newer] * len(members), len(fitted.paths), stream(request, NEWER_STREAM)
    )
    return Baseline(panel, calendar, fitted, newer, found.central, found.paths, found.member_centrals)
