"""The work that is shared out: fixed blocks of replications, each with its own random stream.

The blocks depend on the request alone, so the number of workers changes nothing.
"""

from collections.abc import Callable

import numpy as np

from dutycast.analyses.equilibrium.relation import singular_refused
from dutycast.analyses.equilibrium.result import EQUATIONS
from dutycast.analyses.equilibrium_power.process import set_up, system_from
from dutycast.analyses.equilibrium_power.request import EquilibriumPowerRequest
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium.cointegration import cointegration_tests
from dutycast.engine.equilibrium.equations import Equation
from dutycast.engine.equilibrium.experiments import aic_prefers_switching
from dutycast.engine.equilibrium.hansen import hansen_test, likelihood_gains
from dutycast.engine.equilibrium.instability import instability_tests
from dutycast.engine.equilibrium.nonlinearity import nonlinearity_tests
from dutycast.engine.equilibrium.speed_test import bootstrap_statistic, speed_test
from dutycast.engine.threads import one_thread
from dutycast.records import Json

BLOCK = 50
HANSEN_DRAWS = 1000
# One bootstrap copy for each of so many replications is pooled into the speed test's null distribution.
MOST_COPIES = 1000
SET_UP: Json = {"step": "set_up"}


def tasks_for(request: EquilibriumPowerRequest, setting: Json) -> list[Json]:
    assert request.replications, "the request is not resolved"
    return [
        {
            "step": "replicate",
            "system": setting["system"],
            "first": first,
            "stop": min(first + BLOCK, request.replications),
        }
        for first in range(0, request.replications, BLOCK)
    ]


def run_part(request: EquilibriumPowerRequest, data: Data, task: Json, check: Callable[[], None]) -> Json:
    if task == SET_UP:
        return set_up(request, data)
    # These fits are too small to share between threads.
    with one_thread():
        found = paper_tests(request, task, check)
        return found | _speed_tests(request, task, check)


def _streams(request: EquilibriumPowerRequest, task: Json) -> list[np.random.Generator]:
    """For the samples, the paper's quick tests, Hansen's, and the test of speed."""
    return np.random.default_rng([request.seed, task["first"], 1]).spawn(4)


def _samples(
    request: EquilibriumPowerRequest, task: Json
) -> tuple[Floats, Floats, tuple[Equation, Equation]]:
    system = system_from(task["system"])
    levels = system.simulate(task["stop"] - task["first"], _streams(request, task)[0])
    with singular_refused():
        return levels, *system.equations(levels, request.deterministic)


def paper_tests(request: EquilibriumPowerRequest, task: Json, check: Callable[[], None]) -> Json:
    """Lists by replication: statistics where critical values are needed, and else p-values or verdicts."""
    (levels, _, equations), (_, rng, hansen_rng, _) = _samples(request, task), _streams(request, task)
    with singular_refused():
        system = cointegration_tests(levels, request.test_deterministic or request.deterministic)
    found: Json = {"cointegration": system.statistics.tolist()}
    for model, equation in zip(EQUATIONS, equations, strict=True):
        instability, bounds = [], []
        for first in range(0, len(levels), size := max(5000 // equation.regressors.shape[2] ** 2, 1)):
            # This takes memory as the square of the regressors.
            batch = Equation(
                equation.explained[first : first + size], equation.regressors[first : first + size]
            )
            instability += instability_tests(batch).tolist()
        for draw in range(min(request.hansen_replications, task["stop"]) - task["first"]):
            check()
            bounds.append(
                hansen_test(likelihood_gains(equation.draw(draw)), HANSEN_DRAWS, hansen_rng)[1].tolist()
            )
        found |= {
            f"{model}.instability": instability,
            f"{model}.nonlinearity": nonlinearity_tests(equation, rng)[1].tolist(),
            f"{model}.hansen": bounds,
            f"{model}.aic": [[verdict] for verdict in aic_prefers_switching(equation, rng, check)],
        }
    return found


def _speed_tests(request: EquilibriumPowerRequest, task: Json, check: Callable[[], None]) -> Json:
    lags, rng = system_from(task["system"]).lags, _streams(request, task)[-1]
    statistics, copies = [], []
    for errors in _samples(request, task)[1]:
        check()
        test = speed_test(errors, lags, rng)
        statistics.append([test.statistic])
        if task["first"] < MOST_COPIES:
            copies.append([bootstrap_statistic(test, lags, rng)])
    return {"speed": statistics, "speed_null": copies}
