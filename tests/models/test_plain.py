import numpy as np
import pytest

from dutycast.data.preparation import align
from dutycast.data.window import Task
from dutycast.errors import InputError
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import model_for
from tests.analyses.markets import request_for, series


def panel_of(values, freq="M", **choice):
    data = {"duty": series("duty", values, freq=freq)}
    return align(request_for(data, series=[{"name": "duty", **choice}]), data)


def follow(family, panel, horizon, draws=0, start=0):
    return model_for(ModelChoice(family=family)).fit(
        Task(panel, horizon, draws, start=start), np.random.default_rng(1)
    )


def walk(periods, seed=0):
    return np.exp(np.random.default_rng(seed).normal(0, 0.02, periods).cumsum())


@pytest.mark.parametrize(("freq", "per_year"), [("M", 12), ("Q", 4)])
def test_the_rules_read_only_their_stretch(freq, per_year):
    values = walk(100)
    panel = panel_of(values, freq, seasonal="none").until(80)
    repeated = follow("last-year", panel, 30, start=10).central[:, 0]
    assert repeated == pytest.approx(np.resize(values[80 - per_year : 80], 30))
    level = np.exp(np.log(values[80 - per_year // 4 : 80]).mean())
    assert follow("flat", panel, 30, start=10).central[:, 0] == pytest.approx(np.full(30, level))


@pytest.mark.parametrize("method", ["auto", "dummies"])
def test_the_flat_level_gets_its_seasons_back(method):
    seasons = np.exp(0.3 * np.sin(np.arange(132) * np.pi / 6))
    noise = np.exp(np.random.default_rng(0).normal(0, 0.005, 120))
    panel = panel_of(50 * seasons[:120] * noise, seasonal=method)
    central = follow("flat", panel, 12).central[:, 0]
    assert central == pytest.approx(50 * seasons[120:], rel=0.02)


def test_fans_have_the_spread_that_the_rules_errors_have_on_a_random_walk():
    panel = panel_of(walk(3000), seasonal="none")
    ahead = np.arange(1, 13)
    # The mean of three levels adds (4 + 1) / 9 of a shock's variance to the steps ahead.
    for rule, variance in (("flat", ahead + 5 / 9), ("last-year", np.full(12, 12))):
        projection = follow(rule, panel, 12, 5000)
        errors = np.log(projection.paths / projection.central)[..., 0]
        assert errors.std(axis=0) == pytest.approx(0.02 * np.sqrt(variance), rel=0.1)


def test_a_horizon_longer_than_the_sample_keeps_widening_and_a_short_sample_is_refused():
    panel = panel_of(walk(40), seasonal="none")
    spread = np.log(follow("last-year", panel, 120, 2000).paths[..., 0]).std(axis=0)
    assert spread[-12:].mean() > 2 * spread[:12].mean()
    with pytest.raises(InputError, match="at least 12"):
        follow("flat", panel, 12, start=30)


@pytest.mark.parametrize("transform", ["log", "none"])
@pytest.mark.parametrize(("periods", "years"), [(150, 9), (120, 9), (65, 4), (36, 2)])
def test_growth_is_the_last_year_at_the_average_rate_of_up_to_nine(periods, years, transform):
    values = walk(periods) * 1.005 ** np.arange(periods)
    rate = (values[-12:].sum() / values[-12 * (years + 1) : -12 * years].sum()) ** (1 / years)
    central = follow("growth", panel_of(values, transform=transform), 30).central[:, 0]
    assert central == pytest.approx(np.concatenate([values[-12:] * rate**year for year in (1, 2, 3)])[:30])


def test_growth_from_a_negative_total_is_none():
    values = walk(48) - 2 * (np.arange(48) < 12)
    assert follow("growth", panel_of(values, transform="none"), 12).central[:, 0] == pytest.approx(
        values[-12:]
    )


@pytest.mark.slow
def test_the_fan_of_growth_covers_a_walk_with_drift():
    inside = []
    for seed in range(200):
        values = walk(264, seed) * 1.005 ** np.arange(264)
        totals = follow("growth", panel_of(values[:240]), 24, 200).paths[:, 12:, 0].sum(axis=1)
        inside.append(0.05 < np.mean(totals < values[-12:].sum()) < 0.95)
    assert 0.84 < np.mean(inside) < 0.96
