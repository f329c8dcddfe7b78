"""Values that some series already have beyond the span that all of them share."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dutycast.data import checks
from dutycast.data.panel import Panel
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.forecasts.request import LONGEST_HORIZON, ForecastRequest
from dutycast.periods import format_period
from dutycast.records import Notice
from dutycast.series import Series
from dutycast.wording import listed, period_name


def _after_origin(series: Series, panel: Panel, log: bool) -> tuple["pd.Series[float]", Floats]:
    """Indexed by periods ahead, from 0, and also transformed."""
    origin = panel.periods[-1]
    later = series.values[(series.periods > origin) & (series.periods <= origin + LONGEST_HORIZON)]
    periods = pd.PeriodIndex(later.index)
    levels = checks.transformed(series.name, np.asarray(later, dtype=np.float64), periods, log)
    return later.set_axis([period.ordinal - origin.ordinal - 1 for period in periods]), levels


def newer_values(request: ForecastRequest, panel: Panel, horizon: int) -> Floats:
    """`[horizon, series]` as published, and NaN where there is nothing yet or the request ignores them."""
    values = np.full((horizon, len(panel.series)), np.nan)
    if request.use_newer_values:
        for column, series in enumerate(panel.series):
            later = _after_origin(series, panel, bool(panel.logged[column]))[0]
            values[:, column] = later.reindex(range(horizon)).to_numpy()
    return values


def with_newer_regressors(request: ForecastRequest, data: Data, panel: Panel) -> Panel:
    """An exogenous series' newer values count as its future, where the request gives none."""
    if not request.use_newer_values:
        return panel
    regressors = []
    for choice, regressor in zip(request.exogenous, panel.regressors, strict=True):
        later, levels = _after_origin(data[choice.name], panel, choice.transform == "log")
        known = dict(zip((later.index + len(panel.periods)).tolist(), levels.tolist(), strict=True))
        regressors.append(replace(regressor, future=known | regressor.future))
    return replace(panel, regressors=regressors)


def collected(newer: Floats) -> Floats:
    """The target's newer values, as far as they run without a gap."""
    return np.asarray(newer[: np.append(np.isnan(newer[:, 0]), True).argmax(), 0])


def newer_notices(request: ForecastRequest, panel: Panel, newer: Floats) -> list[Notice]:
    origin = panel.periods[-1]
    ahead = [
        f"'{name}' to {period_name(format_period(origin + 1 + int(np.flatnonzero(~np.isnan(column))[-1])))}"
        for name, column in zip(panel.names, newer.T, strict=True)
        if not np.isnan(column).all()
    ]
    if ahead:
        message = (
            f"Some series run beyond {period_name(format_period(origin))}: {listed(ahead)}. The forecast takes "
            "those values as given, and adjusts everything else in their light."
        )
        return [Notice(code="newer_values", message=message)]
    if not request.use_newer_values and panel.series[0].periods[-1] > origin:
        message = f"Later values of '{panel.names[0]}' are not used, and those periods are forecast."
        return [Notice(code="newer_values_ignored", message=message)]
    return []
