"""Fits the model, and makes its series."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dutycast.analyses.indicator.inputs import Inputs, prepare
from dutycast.analyses.indicator.request import IndicatorRequest
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.engine.factor.estimation import FactorFit, estimate_factor
from dutycast.engine.factor.inference import FactorInference, infer_factor
from dutycast.engine.factor.preferences import Preferences
from dutycast.series import Series

# Keeps the index of a wild input finite.
_LARGEST_LOG = 100.0


@dataclass(frozen=True, eq=False)
class Fitted:
    """`index` has one more period than the rest: the first, in which it is 100."""

    inputs: Inputs
    fit: FactorFit
    inference: FactorInference
    index: Floats


def fit_indicator(
    request: IndicatorRequest, data: Data, progress: Callable[[float], None] = lambda _: None
) -> Fitted:
    inputs, spec = prepare(request, data), request.spec()
    values = inputs.table(request.centre)
    # The P/E ratio has the share price in it, so it can capture the factor and still seem to share it.
    preferences = Preferences(request.lasting_regimes, anchored=request.preset == "financial")
    fit = estimate_factor(
        spec, values, np.random.default_rng(request.seed), request.starts, preferences, progress
    )
    inference, first = infer_factor(spec, values, fit.parameters), inputs.columns[0]
    if first.to_log_change is None:
        growth = 0.01 * inference.filtered_factor / np.nanstd(first.values)
    else:
        trend = np.nanmean(first.values) - inference.filtered_factor[first.span].mean()
        growth = first.to_log_change * (inference.filtered_factor + trend)
    logs = np.clip(np.concatenate([[0.0], growth.cumsum()]), -_LARGEST_LOG, _LARGEST_LOG)
    return Fitted(inputs, fit, inference, 100 * np.exp(logs))


def make(request: IndicatorRequest, data: Data) -> dict[str, Series]:
    fitted = fit_indicator(request, data)
    inputs, inference = fitted.inputs, fitted.inference
    unit, regime = inputs.columns[0].definition.lower(), request.regime_names()[1].lower()
    outputs = {
        "index": (fitted.index, "Coincident index", "index"),
        "filtered": (inference.filtered_factor, "Coincident indicator, filtered", unit),
        "smoothed": (inference.smoothed_factor, "Coincident indicator, smoothed", unit),
        "probability": (inference.filtered[:, 1], f"Probability of the {regime} regime", "probability"),
    }
    return {
        name: Series(
            name=name,
            values=pd.Series(values, index=inputs.sample[-len(values) :]),
            title=title,
            unit=unit,
            seasonally_adjusted=True,
            simulated=inputs.simulated,
        )
        for name, (values, title, unit) in outputs.items()
    }
