"""A small seasonal market, and a way to run a backtest on it."""

import numpy as np

from dutycast.analyses.backtest import BACKTEST
from dutycast.analyses.local import run_locally
from tests.analyses.markets import changed, market

SMALL_RACE = {
    "window": 96,
    "horizons": [3, 6],
    "validation": {"start": "2007-12"},
    "test": {"start": "2009-12", "end": "2011-06"},
    "models": [
        {"family": "VECM", "lags": 4},
        {"family": "dVAR", "max_lags": 3},
        {"family": "MS-VECM", "max_lags": 2},
        {"family": "flat"},
        {"family": "last-year"},
    ],
    "combinations": True,
    "episodes": [{"name": "Slump", "start": "2010-03", "end": "2010-08"}],
    "draws": 200,
}


def seasonal_market(periods=144):
    seasons = np.exp(0.3 * np.sin(np.arange(periods) * np.pi / 6))
    return changed(market(periods), "duty", lambda values: values * seasons)


def request_for(data, **fields):
    outside = [one["name"] for one in fields.get("exogenous", [])]
    return BACKTEST.request(**fields).with_columns([name for name in data if name not in outside])


def backtest(data, **fields):
    return run_locally(BACKTEST, request_for(data, **fields), data)


def centrals(result, model):
    return {row.origin: row.central for row in result.forecasts if row.model == model}


def losses(result, sample, horizon):
    return {row.model: row for row in result.losses if (row.sample, row.horizon) == (sample, horizon)}
