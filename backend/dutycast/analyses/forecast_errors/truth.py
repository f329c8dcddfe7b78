"""The model to simulate: a design, or one fitted to the series and carried between parts as JSON."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from dutycast.analyses.forecast_errors.request import (
    ErrorDesign,
    ForecastErrorsRequest,
    require_first_sample,
)
from dutycast.data.preparation import align
from dutycast.data.request import Data
from dutycast.data.window import Task
from dutycast.engine.experiments.error_designs import design_truth
from dutycast.engine.experiments.error_parts import Truth
from dutycast.engine.fit import Coefficients, Parameters, Relations
from dutycast.engine.spec import Sample
from dutycast.engine.switching.design import minimum_periods
from dutycast.engine.switching.estimation import estimate
from dutycast.models.regression.options import spec_of
from dutycast.models.regression.selection import choose_model
from dutycast.records import Json, Notice

# What a model's rules may have settled.
_CHOSEN = ("lags", "rank", "shrinkage", "lag_shrinkage", "persistence")
_RECORDS = {record.__name__: record for record in (Parameters, Relations, Coefficients, Sample)}


def fitted_model(request: ForecastErrorsRequest, data: Data) -> Json:
    """`truth` is for `truth_of`."""
    assert request.model, "the request is not resolved"
    assert request.horizon, "the request is not resolved"
    panel, rng = align(request, data), np.random.default_rng(request.seed)
    ahead = max(request.origin_range.stop - len(panel.periods), 0) + request.horizon
    chosen = choose_model(request.model, Task(panel, ahead), rng)
    spec = chosen.spec
    fit = estimate(spec, chosen.window.sample, rng)
    require_first_sample(
        request, minimum_periods(spec, fit.sample.values.shape[1], fit.sample.exogenous_count)
    )
    before = Sample(fit.sample.values[: spec.order], fit.sample.exogenous)
    notices = [*panel.notices, *chosen.notices]
    notices += [notice for notice in chosen.window.notices if notice.code != "exogenous_held"]
    if fit.search.regularised or not fit.search.converged:
        message = "The series barely support this model's regimes, so the simulated model is itself doubtful."
        notices.append(Notice(code="weak_fit", message=message))
    return {
        "name": request.model.settled(spec.lags, None).name,
        "notices": [notice.model_dump() for notice in notices],
        "truth": {
            "chosen": {option: getattr(spec, option) for option in _CHOSEN},
            "parameters": _packed(fit.parameters),
            "before": _packed(before),
        },
    }


def truth_of(request: ForecastErrorsRequest, fitted: Json | None) -> Truth:
    if fitted is None:
        assert request.design, "the request is not resolved"
        return _designed(request.design)
    assert request.model, "the request is not resolved"
    spec = replace(spec_of(request.model), **fitted["chosen"])
    return Truth(spec, _unpacked(fitted["parameters"]), _unpacked(fitted["before"]))


def _designed(design: ErrorDesign) -> Truth:
    assert design.sigma, "the request is not resolved"
    own = np.eye(design.variables, dtype=bool)
    variances = np.broadcast_to(design.sigma, 2)[:, None, None] ** 2
    covariance = variances * np.where(own, 1.0, design.correlation)
    slopes = np.where(own, design.alpha, design.spillover)
    return design_truth(design.form, design.levels, slopes, covariance, (design.p11, design.p22))


def _packed(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        # Nested lists would lose the shape of an empty array.
        return {"shape": value.shape, "values": value.ravel().tolist()}
    if type(value).__name__ in _RECORDS:
        packed = {field.name: _packed(getattr(value, field.name)) for field in fields(value)}
        return {"record": type(value).__name__, "fields": packed}
    return value


def _unpacked(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if "shape" in value:
        return np.array(value["values"], dtype=float).reshape(value["shape"])
    return _RECORDS[value["record"]](**{name: _unpacked(item) for name, item in value["fields"].items()})
