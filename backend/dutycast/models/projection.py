"""One model on one window: its fit, and its forecast in the series' own units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dutycast.data.window import Window
from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit, Parameters
from dutycast.engine.projection.forecasting import central_path
from dutycast.engine.projection.process import Process, forecast_process
from dutycast.engine.projection.uncertainty import replicated_processes, simulate_mixture


@dataclass(frozen=True, eq=False)
class Projection:
    """Shapes: `central[horizon, series]`, `paths[draw, horizon, series]`. A dAR has one series.

    Path i comes from `processes[i % len(processes)]`: the point estimate's alone, or the bootstrap estimates'.
    """

    fit: Fit
    central: Floats
    paths: Floats
    processes: list[Process]

    @property
    def replications(self) -> int:
        """How many bootstrap estimates the paths mix."""
        return len(self.processes) if len(self.processes) > 1 else 0


def project_fit(
    fit: Fit, window: Window, draws: int, rng: np.random.Generator, estimates: Sequence[Parameters] = ()
) -> Projection:
    """The paths mix the bootstrap `estimates`, if enough are stable. With no draws only the centre is computed."""
    process = forecast_process(fit, window.horizon)
    with np.errstate(over="ignore", invalid="ignore"):
        processes = replicated_processes(fit, estimates, window.horizon) or [process]
        central = window.restore(central_path(process))
        paths = (
            window.restore(simulate_mixture(processes, draws, rng))
            if draws
            else np.empty((0, *central.shape))
        )
    return Projection(fit, central, paths, processes)
