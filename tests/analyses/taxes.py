"""Simulated ordinary taxes: about 100 a period, with noise of 2.5%, ending in June 2024."""

import numpy as np
import pandas as pd

import dutycast


def tax(periods=48, seed=0, pattern=100.0, freq="M", noise=0.025):
    """`pattern` is by calendar season, or one figure for all."""
    index = pd.period_range(end="2024-06", periods=periods, freq=freq)
    usual = np.resize(pattern, 12)[index.astype("int64") % np.size(pattern)]
    return pd.Series(
        usual * (1 + noise * np.random.default_rng(seed).standard_normal(periods)), index, name="tax"
    )


def run(*columns, **request):
    """Every result must also give its page."""
    result = dutycast.run(
        "forecast", pd.concat(columns, axis=1), **{"replications": 0, "draws": 1000, **request}
    )
    assert result.tables
    return result


def totals(result):
    return [year.central for year in result.fiscal_years]


def said(result, code):
    return " ".join(one.message for one in result.warnings if one.code == code)
