import numpy as np
import pytest

from dutycast.engine.adjustment.seasonal import (
    TEST_LEVEL,
    seasonal_dummies,
    seasonal_factors,
    seasonality_p_value,
)
from tests.reference import reference_table


def seasonal_series(per_year, periods, seed=0, drift=0.0):
    """A wandering level, noise of 0.03, and known factors that run two years past the data."""
    rng = np.random.default_rng(seed)
    pattern = rng.normal(0, 0.15, per_year)
    time = np.arange(periods + 2 * per_year)
    factors = (pattern - pattern.mean())[time % per_year] * (1 + drift * time / periods)
    level = np.cumsum(rng.normal(0.005, 0.015, periods))
    return 5 + level + factors[:periods] + rng.normal(0, 0.03, periods), factors


def rms(errors):
    return np.sqrt(np.mean(errors**2))


@pytest.mark.parametrize(("per_year", "periods"), [(12, 300), (12, 245), (4, 100), (4, 83)])
@pytest.mark.parametrize("seed", range(3))
def test_known_factors_are_recovered_and_projected(per_year, periods, seed):
    values, truth = seasonal_series(per_year, periods, seed)
    errors = seasonal_factors(values, per_year, 2 * per_year) - truth
    assert rms(errors[:periods]) < 0.015
    assert rms(errors[periods:]) < 0.015


@pytest.mark.parametrize("per_year", [4, 12])
def test_three_years_without_noise_are_enough(per_year):
    _, truth = seasonal_series(per_year, 3 * per_year)
    values = 0.01 * np.arange(3 * per_year) + truth[: 3 * per_year]
    np.testing.assert_allclose(seasonal_factors(values, per_year, 2 * per_year), truth, atol=1e-8)


def test_slow_drift_is_followed():
    values, truth = seasonal_series(12, 360, drift=1.0)
    fixed = truth[:360].reshape(-1, 12).mean(axis=0)
    assert rms(seasonal_factors(values, 12)[-12:] - truth[348:360]) < 0.4 * rms(fixed - truth[348:360])


@pytest.mark.parametrize("per_year", [4, 12])
@pytest.mark.parametrize("where", [[0], [50], [-1], [-2], [-2, -1]])
def test_outliers_barely_move_the_factors_even_at_the_end(per_year, where):
    values, _ = seasonal_series(per_year, 20 * per_year)
    spoiled = values.copy()
    spoiled[where] -= 1.0
    change = seasonal_factors(spoiled, per_year, per_year) - seasonal_factors(values, per_year, per_year)
    # A plain mean of each season would move by 1 / 20.
    assert np.abs(change).max() < 0.015


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_units_do_not_matter(scale):
    values, _ = seasonal_series(12, 200)
    scaled = seasonal_factors(scale * (values + 40), 12, 12) / scale
    np.testing.assert_allclose(scaled, seasonal_factors(values, 12, 12), atol=1e-9)


@pytest.mark.parametrize("values", [np.zeros(48), np.arange(48.0), np.repeat([1.0, 2.0], 24)])
def test_series_without_noise_or_seasons_get_no_factors(values):
    np.testing.assert_allclose(seasonal_factors(values, 12), 0, atol=0.01)


def test_factors_are_close_to_robust_stl_on_real_data():
    from statsmodels.tsa.seasonal import STL

    for values in np.log(reference_table("revenue/uk_1998_2022.csv")).to_numpy().T:
        theirs = STL(values, 12, seasonal=13, robust=True).fit().seasonal
        assert np.corrcoef(seasonal_factors(values, 12), theirs)[0, 1] > 0.9


@pytest.mark.parametrize("per_year", [4, 12])
def test_seasonality_is_found_where_it_is_and_seldom_elsewhere(per_year):
    found, false_alarms = [], []
    for seed in range(100):
        values, truth = seasonal_series(per_year, 15 * per_year, seed)
        found.append(seasonality_p_value(values, per_year) < TEST_LEVEL)
        false_alarms.append(seasonality_p_value(values - truth[: len(values)], per_year) < TEST_LEVEL)
    assert np.mean(found) > 0.95
    assert np.mean(false_alarms) < 0.08


def test_dummies_are_centred_and_start_in_the_given_season():
    dummies = seasonal_dummies(2, 8, 4)
    np.testing.assert_allclose(dummies[0], [-0.25, -0.25, 0.75])
    np.testing.assert_allclose(dummies.sum(axis=0), 0)
