"""Forecast paths that allow for error in the estimates, as well as for shocks and regimes."""

from collections.abc import Sequence

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit, Parameters
from dutycast.engine.projection.forecasting import simulate
from dutycast.engine.projection.process import Process, forecast_process
from dutycast.engine.switching.likelihood import evaluate
from dutycast.engine.switching.regimes import is_explosive

# A mixture of fewer says more about their luck than about the estimates' error.
FEWEST_PROCESSES = 10


def replicated_processes(fit: Fit, estimates: Sequence[Parameters], horizon: int) -> list[Process]:
    """Each bootstrap estimate, filtered on the real data and set at its end. None if too few can be used.

    Explosive ones are left out, since a handful of them would set the width of the whole fan.
    """
    fits = (evaluate(fit.spec, fit.sample, parameters) for parameters in estimates)
    usable = [one for one in fits if np.isfinite(one.loglik) and not is_explosive(one)]
    return [forecast_process(one, horizon) for one in usable] if len(usable) >= FEWEST_PROCESSES else []


def simulate_mixture(processes: Sequence[Process], draws: int, rng: np.random.Generator) -> Floats:
    """`[draw, period, series]`. The processes take turns, so any leading share of the draws mixes them too."""
    count = len(processes)
    if count == 1:
        return simulate(processes[0], draws, rng)
    paths = np.empty((draws, processes[0].horizon, processes[0].series))
    for turn, process in enumerate(processes[:draws]):
        paths[turn::count] = simulate(process, len(range(turn, draws, count)), rng)
    return paths
