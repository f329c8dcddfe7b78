"""What an analyst would expect of each plain kind of tax, over many samples."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dutycast.engine.statespace.fan import simulate
from dutycast.engine.statespace.forecasts import forecasts
from dutycast.engine.statespace.unusual import unusual_periods
from tests.engine.statespace.taxes import SEEDS, central, first_range, tax, totals

LUMPY = [1, 1, 1, 50, 1, 1]


def flags(history, per_year=12):
    return list(unusual_periods(forecasts(history, per_year, 4)))


def stepped(seed, periods, factor):
    history, future = tax(72, seed)
    history[-periods:] *= factor
    return history, factor * totals(future)


@pytest.mark.parametrize("growth", [-0.05, 0.0, 0.06, 0.12])
@pytest.mark.parametrize(
    ("years", "per_year", "noise"),
    [(4, 12, 0.03), (10, 12, 0.03), (10, 12, 0.06), (10, 4, 0.03), (15, 1, 0.01)],
)
@pytest.mark.slow
def test_steady_growth_is_kept(years, per_year, noise, growth):
    cases = [tax(years * per_year, seed, growth, noise, per_year) for seed in SEEDS]
    ratios = [central(history, per_year) / totals(future, per_year) for history, future in cases]
    assert_allclose(np.median(ratios, axis=0), 1, atol=0.02)


def test_two_flat_years_invent_no_growth():
    cases = [tax(24, seed, noise=0.01) for seed in SEEDS]
    assert_allclose(np.median([central(one) / totals(future) for one, future in cases], axis=0), 1, atol=0.01)


@pytest.mark.parametrize("factor", [-0.2, 0.7, 1.3, 3.0])
@pytest.mark.parametrize("ago", [1, 2, 6, 14, 23])
@pytest.mark.slow
def test_a_one_off_barely_leaks(ago, factor):
    leaks = []
    for seed in SEEDS:
        history = tax(60, seed)[0]
        before = central(history)
        history[-ago] *= factor
        leaks.append(central(history) / before)
    assert_allclose(np.median(leaks, axis=0), 1, atol=0.015)


def test_a_missed_peak_is_expected_again():
    ratios = []
    for seed in SEEDS:
        history, future = tax(72, seed, seasons=[1] * 9 + [2.5, 1, 1])
        history[-3] /= 2.5
        ratios.append(central(history) / totals(future))
    assert_allclose(np.median(ratios, axis=0), 1, atol=0.015)


def test_a_new_peak_is_learnt_in_its_second_year():
    history, future = tax(72, 0, seasons=0.0)
    history[[-18, -6]] *= 3
    assert forecasts(history, 12, 4).paths[-1, 6] > 2 * future[6]


def test_nothing_is_forecast_for_months_that_are_never_paid():
    history, future = tax(48, 0, seasons=[0, 0, 0, 1, 0, 0])
    paths = simulate(forecasts(history, 12, 4), 48, 100, np.random.default_rng(0))
    assert ((paths == 0) == (future == 0)).all()


@pytest.mark.parametrize("factor", [0.7, 1.3])
@pytest.mark.parametrize(("periods", "within"), [(3, 0.05), (6, 0.03), (12, 0.03)])
def test_a_step_is_followed_after_three_months(periods, within, factor):
    cases = [stepped(seed, periods, factor) for seed in SEEDS]
    assert np.median([central(history)[0] / years[0] for history, years in cases]) == pytest.approx(
        1, abs=within
    )


@pytest.mark.parametrize("factor", [0.7, 1.3])
def test_after_two_months_a_step_lies_inside_the_range(factor):
    cases = [stepped(seed, 2, factor) for seed in SEEDS]
    low, high = np.transpose([first_range(history) / years[0] for history, years in cases])
    assert ((low < 1) & (high > 1)).mean() >= 0.9


def test_a_recovery_from_a_recent_dip_lies_inside_the_range():
    for seed in SEEDS:
        history, future = tax(48, seed, seasons=0.0)
        history[-4:] *= [0.8, 0.3, 0.45, 0.7]
        assert first_range(history)[1] > future[:12].sum()


@pytest.mark.parametrize("kind", ["one_off", "shift"])
@pytest.mark.parametrize(("years", "per_year"), [(6, 12), (10, 4)])
def test_ordinary_one_offs_and_shifts_are_flagged_anywhere_in_two_years(years, per_year, kind):
    right, count = [], years * per_year
    for place in range(count - 2 * per_year, count - 1):
        for seed, factor in enumerate([0.7, 0.75, 1.25, 1.3]):
            history = tax(count, 4 * place + seed, 0.04, per_year=per_year)[0]
            history[place : place + 1 if kind == "one_off" else count] *= factor
            right.append(flags(history, per_year) == [(place, kind)])
    assert np.mean(right) >= 0.9


def test_an_odd_last_period_is_undecided():
    assert flags(stepped(0, 1, 1.3)[0]) == [(71, "undecided")]


@pytest.mark.parametrize(
    "options",
    [
        {"periods": 18},
        {"periods": 36},
        {"periods": 120, "noise": 0.1},
        {"periods": 12, "per_year": 4},
        {"periods": 40, "per_year": 4},
        {"periods": 12, "per_year": 1},
        {"periods": 60, "seasons": LUMPY},
        {"periods": 30, "noise": 0.0, "growth": 0.12},
    ],
    ids=str,
)
@pytest.mark.slow
def test_clean_taxes_are_rarely_flagged(options):
    histories = (tax(seed=seed, **{"growth": 0.04} | options)[0] for seed in range(60))
    assert np.mean([bool(flags(one, options.get("per_year", 12))) for one in histories]) <= 0.1


@pytest.mark.parametrize("factor", [0.0, 1e-3, 1e3, -1e3])
@pytest.mark.parametrize(
    "places", [slice(-1, None), slice(-7, -6), slice(-6, None), slice(14, None)], ids=str
)
@pytest.mark.parametrize("noise", [0.0, 0.03])
def test_wild_steps_and_spikes_stay_finite(noise, places, factor):
    history = tax(60, 0, noise=noise)[0]
    history[places] *= factor
    found = forecasts(history, 12, 4)
    assert np.abs(found.paths[-1]).max() < 30 * np.abs(history).max()
    assert np.isfinite(simulate(found, 48, 200, np.random.default_rng(0))).all()
