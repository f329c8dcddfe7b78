"""A forecast before it is written down: its fitted model, given any newer values."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dutycast.data.fiscal import FiscalCalendar
from dutycast.data.panel import Panel
from dutycast.data.preparation import align
from dutycast.data.request import Data
from dutycast.data.window import Task
from dutycast.engine.arrays import Floats
from dutycast.forecasts.newer import collected, newer_values
from dutycast.forecasts.request import ForecastRequest
from dutycast.models.conditions import conditioned
from dutycast.models.protocol import Fitted, model_for

# Each use of chance has a stream of its own, so that no setting moves what it has no part in.
MODEL_STREAM, NEWER_STREAM, BAND_STREAM, CONSENSUS_STREAM, SCENARIO_STREAM, RECKONER_STREAM = range(6)
RECORD_STREAM, EQUATION_STREAM = 6, 7


@dataclass(frozen=True, eq=False)
class Baseline:
    """Paths run to the end of the fiscal year in which the horizon stops. `newer` is NaN where nothing is known."""

    task: Task
    calendar: FiscalCalendar
    fitted: Fitted
    newer: Floats
    central: Floats
    paths: Floats
    member_centrals: list[Floats]

    @property
    def panel(self) -> Panel:
        return self.task.panel

    @property
    def newest(self) -> pd.Period:
        """The last period that has been collected."""
        return self.calendar.origin + len(collected(self.newer))


def stream(request: ForecastRequest, use: int) -> np.random.Generator:
    return np.random.default_rng([request.seed, use])


def panel_of(request: ForecastRequest, data: Data) -> Panel:
    """`request` has its model and `use_newer_values` filled in."""
    return align(
        request, data, tolerant=model_for(request.model).tolerant, newer=bool(request.use_newer_values)
    )


def baseline_of(
    request: ForecastRequest, data: Data, report: Callable[[float], None] | None = None
) -> Baseline:
    assert request.horizon, "the request is not resolved"
    panel = panel_of(request, data)
    calendar = FiscalCalendar(panel.periods[-1], request.fiscal_year_start)
    task = Task(
        panel, calendar.to_year_end(request.horizon), request.draws, request.replications, report=report
    )
    fitted = model_for(request.model).fit(task, stream(request, MODEL_STREAM))
    return given_newer(request, task, fitted)


def given_newer(request: ForecastRequest, task: Task, fitted: Fitted) -> Baseline:
    calendar, members = FiscalCalendar(task.panel.periods[-1], request.fiscal_year_start), fitted.members
    newer = newer_values(task.panel, task.horizon)
    if np.isnan(newer).all():
        return Baseline(
            task, calendar, fitted, newer, fitted.central, fitted.paths, [one.central for one in members]
        )
    found = conditioned(
        fitted, members, [newer] * len(members), len(fitted.paths), stream(request, NEWER_STREAM)
    )
    return Baseline(task, calendar, fitted, newer, found.central, found.paths, found.member_centrals)
