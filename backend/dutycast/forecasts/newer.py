"""Values that some series already have beyond the span that all of them share."""

import numpy as np

from dutycast.data.panel import Panel
from dutycast.engine.arrays import Floats
from dutycast.forecasts.request import ForecastRequest
from dutycast.periods import format_period
from dutycast.records import Notice
from dutycast.wording import counted, listed, period_name


def newer_values(panel: Panel, horizon: int) -> Floats:
    """`[horizon, series]` as published, and NaN where there is nothing yet or the request ignores them."""
    return np.vstack([panel.later, np.full((horizon, len(panel.series)), np.nan)])[:horizon]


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


def stale_notices(panel: Panel) -> list[Notice]:
    """A driver is usually published a little after the tax. One that is further behind may have stopped."""
    ahead = np.array([np.flatnonzero(~np.isnan(column)).max(initial=-1) + 1 for column in panel.later.T])
    lags, unit = (ahead[0] - ahead).tolist(), panel.frequency.unit
    stale = [
        f"'{name}' stops in {period_name(format_period(panel.periods[-1] + int(own)))}, {counted(lag, unit)} before "
        "the target"
        for name, own, lag in zip(panel.names, ahead, lags, strict=True)
        if lag > max(panel.frequency.per_year // 4, 1)
    ]
    message = (
        f"{listed(stale)}. The forecast starts from the target's newest data, but the drivers' part in it is estimated "
        "only up to then. Update the stale series, or leave it out."
    )
    return [Notice(code="stale_series", message=message)] if stale else []
