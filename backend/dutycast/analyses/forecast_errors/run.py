"""Runs the experiment in two stages: the fit to any series, then the replications."""

from collections.abc import Iterator

import numpy as np

from dutycast.analyses.forecast_errors.parts import FIT_TASK, replication_tasks
from dutycast.analyses.forecast_errors.request import ForecastErrorsRequest
from dutycast.analyses.forecast_errors.result import ForecastErrorsResult, Regime, Target
from dutycast.analyses.forecast_errors.scores import accuracy, shares
from dutycast.analyses.forecast_errors.truth import truth_of
from dutycast.analyses.kind import Context
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.errors import EstimationError
from dutycast.records import Notice
from dutycast.wording import counted, percent

_FIT_SHARE, _FEW_REPLICATIONS = 0.05, 100
# The share of replications with shrunk regimes, and one replication's share of the squared error, worth a warning.
_OFTEN, _DOMINANT = 0.05, 0.2


def run(request: ForecastErrorsRequest, data: Data, context: Context) -> ForecastErrorsResult:
    if request.design:
        name, notices, fitted = request.design.name, [], None
    else:
        [model] = context.parts("Estimating the model", [FIT_TASK], (0.0, _FIT_SHARE))
        name, notices, fitted = model["name"], [Notice(**one) for one in model["notices"]], model["truth"]
    tasks = replication_tasks(request.replications, fitted)
    outputs = context.parts("Simulating and re-estimating", tasks, (_FIT_SHARE if fitted else 0.0, 0.99))
    kept = [one for output in outputs for one in output["replications"]]
    if len(kept) < 2:
        raise EstimationError(
            "replications_failed",
            f"Only {len(kept)} of {request.replications} samples simulated from {name} could be estimated. "
            "The model may be explosive, or its regimes too rare.",
            "Use fewer lags or regimes, or simulate more periods.",
        )
    tables = {key: np.array([one[key] for one in kept], dtype=float) for key in kept[0]}
    staying = truth_of(request, fitted).parameters.transition.diagonal()
    return ForecastErrorsResult(
        warnings=[*notices, *_cautions(request, tables)],
        simulated=not request.series or any(data[one].simulated for one in request.series_names()),
        model=name,
        target=_target(request, data) if request.series else None,
        replications=len(kept),
        failed=request.replications - len(kept),
        parts=shares(tables["weights"]),
        squared_parts=shares(tables["products"]),
        accuracy=accuracy(tables["absolute"], tables["squared"]),
        regimes=[
            Regime(staying=true, estimated_staying=estimated)
            for true, estimated in zip(staying.tolist(), tables["staying"].mean(axis=0).tolist(), strict=True)
        ],
        recognised=float(tables["recognised"].mean()),
    )


def _target(request: ForecastErrorsRequest, data: Data) -> Target:
    choice = request.series[0]
    series = data[choice.name]
    return Target(
        name=choice.name, title=series.title, transform=choice.transform, frequency=series.frequency
    )


def _cautions(request: ForecastErrorsRequest, tables: dict[str, Floats]) -> Iterator[Notice]:
    kept = len(tables["squared"])
    if failed := request.replications - kept:
        yield Notice(
            code="failed_replications",
            message=f"{failed:,} of {request.replications:,} simulated samples exploded or could not be "
            "estimated. They are left out, which flatters the switching model.",
        )
    if (shrunk := float(tables["regularised"].mean())) > _OFTEN:
        yield Notice(
            code="regularised_replications",
            message=f"In {percent(shrunk, 0)} of the samples a regime was too rare to estimate on its own, "
            "and was shrunk toward the linear model.",
        )
    totals = tables["squared"].sum(axis=1)
    if kept < _FEW_REPLICATIONS:
        yield Notice(
            code="few_replications",
            message=f"With {counted(kept, 'replication')} the figures and their Monte Carlo errors are rough.",
        )
    elif (largest := float((totals.max(axis=0) / totals.sum(axis=0)).max())) > _DOMINANT:
        yield Notice(
            code="dominant_replication",
            message=f"One sample gives {percent(largest, 0)} of the squared error at some horizon, as happens "
            "when a model is explosive. Trust the MAE more than the RMSE.",
        )
