"""A forecast from other data, with the estimates, weights, seasonal factors and event sizes held."""

from dataclasses import replace

import numpy as np

from dutycast.data.preparation import align
from dutycast.data.request import Data
from dutycast.data.window import EVENT_SPEC, Window, open_window
from dutycast.forecasts.baseline import MODEL_STREAM, Baseline, given_newer, stream
from dutycast.forecasts.newer import newer_values, with_newer_regressors
from dutycast.forecasts.request import ForecastRequest


def held_baseline(held: Baseline, request: ForecastRequest, data: Data) -> Baseline:
    """The sample starts where the held one does, and the paths end where its paths do."""
    panel = with_newer_regressors(request, data, align(request, data))
    horizon = len(held.panel.periods) + len(held.central) - len(panel.periods)
    unadjusted = ["dummies" if panel.has_dummies else "none"] * len(panel.series)
    bare, count = (
        open_window(replace(panel, seasonal=unadjusted, effects=[]), EVENT_SPEC, horizon),
        len(panel.periods),
    )

    def move(window: Window) -> Window:
        offsets = np.vstack([window.removed, window.offsets])
        sample = replace(bare.sample, values=panel.levels - offsets[:count])
        return replace(window, sample=sample, removed=offsets[:count], offsets=offsets[count:])

    fitted = held.fitted.held(move, len(held.paths), stream(request, MODEL_STREAM))
    return given_newer(request, panel, fitted, newer_values(request, panel, horizon))
