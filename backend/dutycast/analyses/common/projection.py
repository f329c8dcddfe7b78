"""One model on one window: its fit, and its forecast in the series' own units."""

from dataclasses import dataclass

import numpy as np

from dutycast.analyses.common.window import Window
from dutycast.engine.arrays import Floats
from dutycast.engine.estimation import estimate
from dutycast.engine.fit import Fit
from dutycast.engine.forecasting import central_path, simulate
from dutycast.engine.process import forecast_process
from dutycast.engine.spec import Spec


@dataclass(frozen=True, eq=False)
class Projection:
    """Shapes: `central[horizon, series]`, `paths[draw, horizon, series]`. A dAR has one series."""

    fit: Fit
    central: Floats
    paths: Floats


def project(spec: Spec, window: Window, draws: int, rng: np.random.Generator) -> Projection:
    return project_fit(estimate(spec, window.sample, rng), window, draws, rng)


def project_fit(fit: Fit, window: Window, draws: int, rng: np.random.Generator) -> Projection:
    """For a fit found another way, such as a warm start. With no draws only the centre is computed."""
    process = forecast_process(fit, window.horizon)
    with np.errstate(over="ignore", invalid="ignore"):
        central = window.restore(central_path(process))
        paths = window.restore(simulate(process, draws, rng)) if draws else np.empty((0, *central.shape))
    return Projection(fit, central, paths)
