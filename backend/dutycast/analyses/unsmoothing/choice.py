"""Fits the models, chooses one, and makes its series."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dutycast.analyses.unsmoothing.inputs import Inputs, prepare
from dutycast.analyses.unsmoothing.request import UnsmoothingRequest
from dutycast.data.naming import title_from
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.engine.unsmoothing.model import GAP, Fit, fit_given
from dutycast.engine.unsmoothing.search import search
from dutycast.errors import EstimationError
from dutycast.series import Series

# No real index grows or shrinks by this many powers of e.
_LARGEST_GROWTH = 100


@dataclass(frozen=True)
class Ranking:
    """`fits` rise in sum of squares. `passed_over` is a model that would have won but for its alpha."""

    fits: list[Fit]
    chosen: Fit
    passed_over: Fit | None


def rank(
    request: UnsmoothingRequest, inputs: Inputs, progress: Callable[[float], None] = lambda _: None
) -> Ranking:
    fits = search(inputs.sample, request.families, progress)
    if "fixed" in request.families:
        fits.append(fit_given(inputs.sample, "fixed", np.array([request.alpha])))
    fits.sort(key=lambda fit: fit.sse)
    families = set(request.families) - {"fixed"}
    offered = [fit for fit in fits if fit.family in families] or [
        fit for fit in fits if fit.family == "fixed"
    ]
    if not offered:
        raise EstimationError(
            "no_threshold", "No indicator can split the sample.", "Allow the AR family.", field="families"
        )
    if request.criterion == "sic":
        offered.sort(key=lambda fit: fit.sic(len(inputs.indicators)))
    # An alpha held just short of one multiplies surprises by 100, a figure that comes from the limit alone.
    chosen = next((fit for fit in offered if np.abs(1 - fit.alpha).min() > GAP + 1e-7), offered[0])
    return Ranking(fits, chosen, None if chosen is offered[0] else offered[0])


def compounded(request: UnsmoothingRequest, inputs: Inputs, returns: Floats) -> Floats:
    """An index from the period before the first true return, when it equals the reported one, or else 100."""
    growth = np.cumsum([0.0, *returns]) / 100
    if np.abs(growth).max() > _LARGEST_GROWTH:
        raise EstimationError(
            "implausible_returns",
            f"The returns of '{inputs.index.name}' are too large to compound into an index.",
            "Check its values and its transform, or lower 'max_alpha'.",
            series=inputs.index.name,
        )
    logged = request.series[0].transform == "log"
    base = float(inputs.index.values.loc[inputs.periods].iloc[inputs.sample.lags - 1]) if logged else 100.0
    index: Floats = base * np.exp(growth)
    return index


def make(request: UnsmoothingRequest, data: Data) -> dict[str, Series]:
    inputs = prepare(request, data)
    returns, index, lags = rank(request, inputs).chosen.returns, inputs.index, inputs.sample.lags
    title, choice = index.title or title_from(index.name), request.series[0]
    adjusted = index.seasonally_adjusted if choice.seasonal in ("auto", "none") else True
    outputs = {
        "index": (
            pd.Series(compounded(request, inputs, returns), inputs.periods[lags - 1 :]),
            f"{title}, unsmoothed",
            index.unit if choice.transform == "log" else "index",
        ),
        "returns": (pd.Series(returns, inputs.periods[lags:]), f"{title}, unsmoothed returns", "per cent"),
    }
    return {
        name: Series(name, values, label, unit, adjusted, inputs.simulated)
        for name, (values, label, unit) in outputs.items()
    }
