"""How far off a forecast's method has been on its own series, beside two plain rules."""

from dataclasses import replace

import numpy as np

from dutycast.forecasts.baseline import RECORD_STREAM, Baseline, stream
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import PastAccuracy
from dutycast.models.choice import ModelChoice
from dutycast.models.hindcasts import yearly_errors
from dutycast.models.protocol import model_for

_RIVALS = (ModelChoice(family="growth"), ModelChoice(family="flat"))


def record_of(request: ForecastRequest, baseline: Baseline) -> list[PastAccuracy]:
    """All are scored on the origins that they share."""
    task, rng = baseline.task, stream(request, RECORD_STREAM)
    # The rivals need only the target, and adjusting the drivers would take most of their time.
    seasonal = [task.panel.seasonal[0], *["none"] * (len(task.panel.series) - 1)]
    alone = replace(task, panel=replace(task.panel, seasonal=seasonal))
    rivals = [one for one in _RIVALS if one.family != request.model.family]
    hindcasts = [
        baseline.fitted.hindcasts(task, rng),
        *(model_for(one).hindcasts(alone, rng) for one in rivals),
    ]
    errors = yearly_errors(np.array(hindcasts), task)
    names = [
        request.model.name,
        *(one.name + " (the plain rule)" * (one.name == request.model.name) for one in rivals),
    ]
    scored = ~np.isnan(errors.sum(axis=0))
    return [
        PastAccuracy(
            model=name,
            year=year + 1,
            origins=used.sum(),
            error=np.abs(own[used, year]).mean(),
            bias=own[used, year].mean(),
        )
        for name, own in zip(names, errors, strict=True)
        for year, used in enumerate(scored.T)
        if used.any()
    ]
