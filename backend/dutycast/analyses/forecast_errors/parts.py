"""The work that is shared out: the fit to the series, and blocks of replications.

A replication's random numbers depend on the seed and its own number alone, so the workers change nothing.
"""

from collections.abc import Callable

import numpy as np

from dutycast.analyses.forecast_errors.request import ForecastErrorsRequest
from dutycast.analyses.forecast_errors.scores import replication_means
from dutycast.analyses.forecast_errors.truth import fitted_model, truth_of
from dutycast.data.request import Data
from dutycast.engine.experiments.error_parts import replicate
from dutycast.engine.threads import one_thread
from dutycast.records import Json

FIT_TASK: Json = {"fit": True}
_BLOCK = 25


def replication_tasks(count: int, fitted: Json | None) -> list[Json]:
    return [
        {"first": first, "stop": min(first + _BLOCK, count), "truth": fitted}
        for first in range(0, count, _BLOCK)
    ]


def run_part(request: ForecastErrorsRequest, data: Data, task: Json, check: Callable[[], None]) -> Json:
    if task == FIT_TASK:
        return fitted_model(request, data)
    assert request.horizon, "the request is not resolved"
    truth, kept = truth_of(request, task["truth"]), []
    # The fits are too small to gain from threads. An explosive path is counted as failed, and needs no warning.
    with one_thread(), np.errstate(over="ignore", invalid="ignore"):
        for number in range(task["first"], task["stop"]):
            check()
            rng = np.random.default_rng(np.random.SeedSequence(request.seed, spawn_key=(number,)))
            if found := replicate(truth, request.origin_range, request.horizon, rng, check):
                means = {name: table.tolist() for name, table in replication_means(found.errors).items()}
                kept.append(
                    means
                    | {
                        "recognised": float(found.recognised.mean()),
                        "staying": found.staying.tolist(),
                        "regularised": found.regularised,
                    }
                )
    return {"replications": kept}
