"""Made-up taxes whose right forecast is known."""

import numpy as np

from dutycast.engine.statespace.fan import simulate
from dutycast.engine.statespace.forecasts import forecasts

SEEDS = range(20)


def tax(periods, seed, growth=0.0, noise=0.03, per_year=12, seasons=0.15):
    """A history, and the expected values of the four years after it."""
    rng, places = np.random.default_rng(seed), np.arange(periods + 4 * per_year)
    pattern = np.exp(rng.normal(0, seasons, per_year)) if np.isscalar(seasons) else np.array(seasons)
    means = 100 * np.resize(pattern, len(places)) * (1 + growth) ** (places / per_year)
    return means[:periods] * rng.normal(1, noise, periods), means[periods:]


def totals(values, per_year=12):
    return values.reshape(*values.shape[:-1], -1, per_year).sum(axis=-1)


def central(history, per_year=12):
    return totals(forecasts(history, per_year, 4).paths[-1], per_year)


def first_range(history, per_year=12):
    """The first year's 90% range."""
    paths = simulate(forecasts(history, per_year, 4), per_year, 2000, np.random.default_rng(0))
    return np.quantile(paths.sum(axis=1), [0.05, 0.95])
