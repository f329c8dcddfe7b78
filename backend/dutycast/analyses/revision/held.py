"""A forecast from other data, with the estimates, weights, seasonal factors and event sizes held."""

from dutycast.data.request import Data
from dutycast.data.window import Task
from dutycast.errors import InputError
from dutycast.forecasts.baseline import MODEL_STREAM, Baseline, given_newer, panel_of, stream
from dutycast.forecasts.request import ForecastRequest


def held_baseline(held: Baseline, request: ForecastRequest, data: Data) -> Baseline:
    """The sample starts where the held one does, and the paths end where its paths do."""
    panel = panel_of(request, data)
    if panel.names != held.panel.names:
        cause = "The two forecasts cannot be compared: a driver is left out of one for want of data, and not the other."
        raise InputError(
            "not_comparable", cause, "Take it out of the earlier forecast's series.", field="later"
        )
    task = Task(panel, len(held.panel.periods) + len(held.central) - len(panel.periods))
    return given_newer(
        request, task, held.fitted.held(task.mover(), len(held.paths), stream(request, MODEL_STREAM))
    )
