"""Simulated data for the analyses' tests, and a way to run a forecast on them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dutycast.analyses.forecast import FORECAST
from dutycast.engine.experiments.table3 import simulate_table3
from dutycast.forecasts.request import ForecastRequest
from dutycast.series import Series

NAMES = ("duty", "prices", "sales")


class Progress:
    def __init__(self):
        self.fractions = []

    def progress(self, fraction, message):
        self.fractions.append(fraction)


def series(name, values, start="2000-01", freq="M", **details):
    periods = pd.period_range(start, periods=len(values), freq=freq)
    return Series(name, pd.Series(values, index=periods, dtype=float), **details)


def market(periods=240, freq="M", seed=1):
    levels, _ = simulate_table3(periods, np.random.default_rng(seed))
    return {
        name: series(name, np.exp(column), freq=freq) for name, column in zip(NAMES, levels.T, strict=True)
    }


def frame_of(data):
    return pd.DataFrame({name: one.values for name, one in data.items()})


def changed(data, name, change):
    return {**data, name: replace(data[name], values=change(data[name].values.copy()))}


def request_for(data, **fields):
    return ForecastRequest(**{"draws": 1000, "replications": 0, **fields}).with_columns(list(data))


def forecast(data, **fields):
    request = FORECAST.resolve(request_for(data, **fields), data)
    return request, FORECAST.run(request, data, Progress())


def codes(notices):
    return {notice.code for notice in notices}
