"""From a request's series to their equilibrium error and its two equations."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from dutycast.analyses.equilibrium.request import RelationRequest, affordable_lags, panel_of
from dutycast.analyses.equilibrium.result import EquationName
from dutycast.data.panel import Panel
from dutycast.data.request import Data
from dutycast.data.window import EVENT_SPEC, Window, open_window
from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium.cointegration import best_order, longest_order
from dutycast.engine.equilibrium.equations import Equation, autoregression, error_correction
from dutycast.engine.equilibrium.long_run import FullyModified, fully_modified
from dutycast.engine.least_squares import triangular_factor
from dutycast.errors import EstimationError


@dataclass(frozen=True, eq=False)
class Related:
    """`levels[period, series]` are transformed and adjusted."""

    panel: Panel
    window: Window
    levels: Floats
    relation: FullyModified
    lags: int
    equations: dict[EquationName, Equation]

    @property
    def errors(self) -> Floats:
        return np.asarray(self.relation.errors[0])


@contextmanager
def singular_refused() -> Iterator[None]:
    try:
        with np.errstate(divide="raise", invalid="raise"):
            yield
    except (np.linalg.LinAlgError, FloatingPointError):
        raise EstimationError(
            "collinear",
            "The tests cannot be computed, since some combination of the series hardly moves over this sample.",
            "Remove a series that seldom changes or is built from the others.",
            field="series",
        ) from None


def chosen_lags(errors: Floats, series: int, criterion: str) -> int:
    periods = len(errors)
    longest = affordable_lags(periods, series, longest_order(periods))
    penalty = 2.0 if criterion == "aic" else math.log(periods)
    return int(best_order(errors[None, :, None], "constant", longest, penalty)[0])


def relate(request: RelationRequest, data: Data) -> Related:
    panel = panel_of(request, data)
    window = open_window(panel, EVENT_SPEC, 0)
    levels, dummies = window.sample.values, window.sample.exogenous
    if dummies is not None:
        # These tests take no regressors, so the fixed factors that the dummies stand for come off first.
        design = np.column_stack([np.diff(dummies, axis=0), np.ones(len(levels) - 1)])
        levels = levels - dummies @ np.linalg.lstsq(design, np.diff(levels, axis=0))[0][:-1]
    with singular_refused():
        relation = fully_modified(levels[None], request.deterministic)
        errors, lags = relation.errors, request.lags
        if not isinstance(lags, int):
            lags = chosen_lags(errors[0], levels.shape[1], lags)
    equations: dict[EquationName, Equation] = {
        "autoregression": autoregression(errors, lags),
        "error_correction": error_correction(errors, levels[None], lags),
    }
    for equation in equations.values():
        # Refuses collinear regressors, and an equation that fits exactly.
        triangular_factor(np.column_stack([equation.regressors[0], equation.explained[0]]))
    return Related(panel, window, levels, relation, lags, equations)
