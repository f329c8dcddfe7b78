"""Runs a power study, from its system to its rejection rates."""

from collections.abc import Iterator

import numpy as np

from dutycast.analyses.equilibrium.result import COMBINED, LEVEL, SPEED, Conclusion, conclude
from dutycast.analyses.equilibrium_power.parts import SET_UP, tasks_for
from dutycast.analyses.equilibrium_power.process import describe, system_from
from dutycast.analyses.equilibrium_power.rates import (
    PAPER_CRITICAL_VALUES,
    CriticalValues,
    incidence,
    joined,
    paper_rates,
    rates_of,
)
from dutycast.analyses.equilibrium_power.request import EquilibriumPowerRequest
from dutycast.analyses.equilibrium_power.result import EquilibriumPowerResult, SimulatedProcess
from dutycast.analyses.kind import Context
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium import cointegration, instability
from dutycast.engine.equilibrium.batches import share_beyond
from dutycast.engine.equilibrium.experiments import System
from dutycast.records import Notice
from dutycast.wording import percent

_NULL_DRAWS = 3999
_CONCLUSIONS: tuple[Conclusion, ...] = ("none", "linear", "switching")
_RARE_REGIME = 0.1


def run(request: EquilibriumPowerRequest, data: Data, context: Context) -> EquilibriumPowerResult:
    (setting,) = context.parts("Setting up the system", [SET_UP], (0.0, 0.03))
    outputs = context.parts("Simulating and testing", tasks_for(request, setting), (0.03, 0.95))

    context.progress(0.95, "Finding the critical values")
    system, rng = system_from(setting["system"]), np.random.default_rng([request.seed, 0, 2])
    terms = request.test_deterministic or request.deterministic
    null = cointegration.null_statistics(system.periods, np.array(setting["drifts"]), terms, _NULL_DRAWS, rng)
    critical = (
        PAPER_CRITICAL_VALUES if request.design else _simulated_critical_values(request, system, null, rng)
    )
    related = cointegration.combined(joined(outputs, "cointegration"), null)[1]
    speed = share_beyond(joined(outputs, "speed"), joined(outputs, "speed_null"))[:, 0]
    reached, process = np.array(list(map(conclude, related, speed))), describe(system, setting)
    return EquilibriumPowerResult(
        warnings=[*map(Notice.model_validate, setting["warnings"]), *_cautions(request, process)],
        simulated=setting["simulated"],
        process=process,
        conclusions={name: incidence(reached == name) for name in _CONCLUSIONS},
        tests=[
            *paper_rates(outputs, critical),
            *rates_of([COMBINED], "system", "cointegration", related[:, None] <= LEVEL),
            *rates_of([SPEED], "autoregression", "switching", speed[:, None] <= LEVEL),
        ],
    )


def _simulated_critical_values(
    request: EquilibriumPowerRequest, system: System, null: Floats, rng: np.random.Generator
) -> CriticalValues:
    _, equations = system.equations(system.simulate(1, rng), request.deterministic)
    stable = [instability.null_statistics(equation.regressors, _NULL_DRAWS, rng) for equation in equations]
    signs = cointegration.SIGNS
    return CriticalValues(
        np.quantile(null * signs, 1 - LEVEL, axis=0) * signs, np.quantile(stable, 1 - LEVEL, axis=1)
    )


def _cautions(request: EquilibriumPowerRequest, process: SimulatedProcess) -> Iterator[Notice]:
    if request.design:
        return
    if process.stationarity_radius >= 1:
        yield Notice(
            code="not_stationary",
            message="The fitted model's equilibrium error is not stationary, so there is little relation to find.",
        )
    if (share := min(regime.share for regime in process.regimes)) < _RARE_REGIME:
        yield Notice(
            code="rare_regime",
            message=f"One fitted regime holds only {percent(share, 0)} of periods, so it may describe a few odd "
            "periods and not lasting spells. Choose a design to try those.",
        )
