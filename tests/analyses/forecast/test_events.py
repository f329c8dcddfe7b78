"""Unusual periods, temporary measures, deferrals and the calendar."""

import numpy as np
import pandas as pd
import pytest

import dutycast
from dutycast.data.effects import calendar_effects
from tests.analyses.taxes import run, said, tax, totals

APRIL_PEAK = [100, 100, 100, 250, *[100] * 8]
MODELS = pytest.mark.parametrize("model", [{}, {"family": "dAR", "lags": 2}, {"family": "flat"}])


def scaled(values, factors):
    return values * [factors.get(str(period), 1) for period in values.index]


@pytest.mark.parametrize("period", ["2022-09", "2023-08", "2024-05"])
def test_a_one_off_is_found_and_discounted_unless_it_is_overruled(period):
    values = scaled(tax(72), {period: 3})
    result = run(values)
    assert [(one.period, one.kind) for one in result.unusual] == [(period, "one_off")]
    assert period in said(result, "one_off")
    assert totals(result)[0] == pytest.approx(1200, rel=0.05)
    overruled, removed = (
        run(values, events=[{"kind": kind, "period": period}]) for kind in ("ordinary", "pulse")
    )
    assert period not in [one.period for one in overruled.unusual + removed.unusual]
    assert totals(overruled)[0] > totals(result)[0]
    assert totals(removed)[0] == pytest.approx(1200, rel=0.025)


def test_a_shift_is_found_and_followed_unless_it_is_temporary():
    values = tax(72)
    values["2024-01":] *= 1.4
    result = run(values)
    assert (result.unusual[0].period, result.unusual[0].kind) == ("2024-01", "shift")
    assert totals(result)[0] == pytest.approx(1680, rel=0.06)
    measure = {"kind": "temporary", "period": "2024-01", "end": "2024-06", "rush": 0}
    assert totals(run(values, events=[measure]))[0] == pytest.approx(1200, rel=0.04)


def test_a_one_off_does_not_reach_the_regressions_either():
    driver = pd.Series(
        np.exp(np.random.default_rng(1).normal(0, 0.02, 144).cumsum()), tax(144).index, name="prices"
    )
    clean = (tax(144) * driver).rename("tax")
    results = [run(values, driver) for values in (clean, scaled(clean, {"2024-05": 3}).rename("tax"))]
    for before, after in zip(*(one.combination.members for one in results), strict=True):
        assert after.fiscal_years[0] == pytest.approx(before.fiscal_years[0], rel=0.05)


@MODELS
def test_a_past_temporary_measure_and_its_rush_are_sized(model):
    values = tax(120, noise=0.01)
    values["2020-07":"2021-06"] *= 0.7
    values = scaled(
        values, {"2021-06": 1.5} | dict.fromkeys(["2021-07", "2021-08", "2021-09"], 1.5 ** (-1 / 3))
    )
    result = run(values, model=model, events=[{"kind": "temporary", "period": "2020-07", "end": "2021-06"}])
    assert np.exp([one.size for one in result.events]) == pytest.approx([0.7, 1.5], rel=0.04)


@MODELS
def test_a_measure_that_is_still_running_ends_when_it_is_due_to(model):
    values = tax(120, noise=0.01)
    values["2023-10":] *= 0.7
    measure = {"kind": "temporary", "period": "2023-10", "end": "2024-09", "rush": 50, "payback": 1}
    central = run(values, model=model, events=[measure]).forecast.central["tax"]
    assert central[:6] == pytest.approx([70, 70, 105, 100 / 1.5, 100, 100], rel=0.05)


@MODELS
@pytest.mark.parametrize("size", [None, 60])
def test_deferred_money_comes_back_once(model, size):
    values = scaled(tax(72, pattern=APRIL_PEAK, noise=0.01), {"2024-04": 0.4})
    event = {"kind": "deferred", "period": "2024-04", "due": "2024-07", "size": size}
    result = run(values, model=model, events=[event])
    assert totals(result)[:2] == pytest.approx([1500, 1350], rel=0.025)
    assert result.forecast.central["tax"][0] == pytest.approx(250, rel=0.04)
    assert result.past_years[-1].actual == pytest.approx(values["2023-07":].sum())


def test_a_missed_payment_is_named_and_a_past_deferral_leaves_no_trace():
    values = scaled(tax(72, pattern=APRIL_PEAK), {"2024-04": 0.4})
    assert "2024-04" in said(run(values), "one_off")
    values["2024-06"] += 150
    result = run(values, events=[{"kind": "deferred", "period": "2024-04", "due": "2024-06"}])
    assert totals(result)[:2] == pytest.approx([1350, 1350], rel=0.03)
    assert not result.unusual


def test_a_future_deferral_moves_money_between_years():
    values = tax(72, pattern=APRIL_PEAK, noise=0.01)
    event = {"kind": "deferred", "period": "2025-04", "end": "2025-05", "due": "2025-08", "size": 50}
    moved = np.subtract(totals(run(values, events=[event])), totals(run(values)))
    assert moved == pytest.approx([-175, 175, 0], abs=6)
    assert moved.sum() == pytest.approx(0, abs=1e-6)
    assert "Deferred in 2025-04" in said(run(values, events=[event | {"size": None}]), "event_ignored")


@pytest.mark.parametrize(
    ("event", "words"),
    [
        ({"kind": "temporary"}, "needs its 'end'"),
        ({"kind": "temporary", "end": "2023-01"}, "before it starts"),
        ({"kind": "deferred"}, "'due'"),
        ({"kind": "deferred", "due": "2024-09", "size": 150}, "up to 100"),
        ({"kind": "units"}, "such as 1000"),
        ({"due": "2024-09"}, "Only a deferred"),
        ({"kind": "deferred", "due": "2024-Q4"}, "not a month"),
    ],
)
def test_an_event_that_makes_no_sense_is_refused(event, words):
    with pytest.raises(dutycast.InputError, match=words):
        run(tax(), events=[{"period": "2024-01", **event}])


def weekdays(index):
    return pd.Series(
        [len(pd.bdate_range(one.start_time, one.end_time)) for one in index], index, float, "days"
    )


DAYS = weekdays(pd.period_range("2018-07", "2025-06", freq="M"))
BY_THE_DAY = (tax(72, pattern=[50] * 11 + [65], noise=0.003) * DAYS).dropna().rename("tax")
TRUTH = DAYS[-12:].to_numpy() * np.where(DAYS.index[-12:].month == 12, 65, 50)


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"exogenous": [{"name": "days", "transform": "log", "difference": True}]},
        {"calendar": ["working_days"], "model": {"family": "dAR", "lags": 2}},
    ],
)
def test_working_days_are_estimated_with_the_seasons(fields):
    central = run(BY_THE_DAY, DAYS, series=["tax"], horizon=12, **fields).forecast.central["tax"]
    assert np.abs(central / TRUTH - 1).mean() < 0.005


def test_the_calendar_is_left_out_where_it_is_not_wanted_or_not_there():
    assert not run(BY_THE_DAY, calendar=[]).events
    assert not run(tax(120)).events


def test_easter_is_found_and_moves_between_march_and_april():
    values = tax(240, noise=0.01)
    (effect,) = calendar_effects(["easter"], values.index)
    shares = dict(zip(pd.period_range(values.index[0], periods=252).astype(str), effect.shape, strict=False))
    # Easter Sunday fell on 31 March 2024 and 9 April 2023.
    assert shares["2024-03"] - shares["2023-03"] == pytest.approx(7 / 8)
    result = run(values * np.exp(-0.1 * effect.shape[:240]), horizon=12)
    assert [(one.event, one.size) for one in result.events] == [("Easter", pytest.approx(-0.1, abs=0.015))]
    march, april = result.forecast.central["tax"][8:10]
    assert np.log(march / april) == pytest.approx(0.1 * (effect.shape[249] - effect.shape[248]), abs=0.02)
    assert march > 1.04 * april


def test_money_brought_forward_comes_out_of_the_next_payment():
    values = scaled(tax(72, pattern=[0, 0, 0, 500, *[0] * 7, 500], noise=0.003), {"2024-04": 1.5})
    result = run(values, events=[{"kind": "brought_forward", "period": "2024-04"}], horizon=12)
    assert result.forecast.central["tax"] == pytest.approx([0] * 5 + [250, 0, 0, 0, 500, 0, 0], rel=0.06)


def test_periods_within_a_temporary_measure_are_not_marked_again():
    values = scaled(tax(), {"2024-04": 0.3, "2024-05": 0.45, "2024-06": 0.7})
    assert run(values).unusual
    assert not run(
        values, events=[{"kind": "temporary", "period": "2024-04", "end": "2024-06", "rush": 0}]
    ).unusual


@pytest.mark.parametrize(("kind", "gain"), [("step", 135), ("pulse", 25)])
def test_a_size_stays_a_per_cent_after_a_refund(kind, gain):
    values = scaled(tax(72, pattern=APRIL_PEAK, noise=0.005), {"2020-02": -0.1})
    event = {"kind": kind, "period": "2024-07" if kind == "step" else "2025-04", "size": 10}
    result = run(values, events=[event])
    assert totals(result)[0] - totals(run(values))[0] == pytest.approx(gain, rel=0.02)
    assert run(values, **result.request.model_dump()).fiscal_years == result.fiscal_years
