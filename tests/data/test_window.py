from dataclasses import replace

import numpy as np
import pytest

from dutycast.data.preparation import align
from dutycast.data.window import open_window
from dutycast.engine.spec import Spec
from tests.analyses.markets import changed, codes, market, request_for, series

PATTERN = 0.3 * np.sin(np.arange(240) * np.pi / 6)
DATA = changed(market(), "duty", lambda values: values * np.exp(PATTERN))
WITH_RATE = {**DATA, "rate": series("rate", np.arange(240.0) % 7)}


def window_of(data, horizon=4, start=0, stop=None, **fields):
    panel = align(request_for(data, **fields), data)
    return open_window(panel.until(stop) if stop else panel, Spec(), horizon, start)


def test_a_window_sees_nothing_outside_itself():
    fields = {"exogenous": [{"name": "rate"}], "events": [{"period": "2014-12", "kind": "brought_forward"}]}
    noise = np.exp(np.random.default_rng(0).normal(size=(4, 240)))
    noise[:, 20:180] = 1
    spoiled = {
        name: replace(one, values=one.values * row)
        for (name, one), row in zip(WITH_RATE.items(), noise, strict=True)
    }
    before, after = (window_of(data, 12, 20, 180, **fields) for data in (WITH_RATE, spoiled))
    assert len(before.effects) == 3
    np.testing.assert_array_equal(before.sample.values, after.sample.values)
    np.testing.assert_array_equal(before.sample.exogenous, after.sample.exogenous)
    np.testing.assert_array_equal(before.offsets, after.offsets)


def test_auto_adjusts_only_what_is_seasonal_and_not_flagged_as_adjusted():
    assert window_of(DATA).seasonal == ["robust", "none", "none"]
    flagged = {**DATA, "duty": replace(DATA["duty"], seasonally_adjusted=True)}
    assert window_of(flagged).seasonal == ["none"] * 3
    assert "not_adjusted" in codes(window_of(DATA, stop=30).notices)


def test_seasonality_goes_back_onto_the_right_months():
    window = window_of(DATA, 12, 7, 221)
    np.testing.assert_allclose(np.log(window.restore(np.zeros((12, 1))))[:, 0], PATTERN[221:233], atol=0.08)


def test_dummies_keep_to_the_calendar_wherever_the_window_starts():
    window = window_of(DATA, start=5, series=[{"name": "duty", "seasonal": "dummies"}])
    assert window.sample.exogenous.shape == (239, 11)
    assert window.sample.exogenous[0].argmax() == 5


@pytest.mark.parametrize(("difference", "ahead"), [(False, [4, 9, 9, 9]), (True, [0, 5, 0, 0])])
def test_a_regressor_takes_given_values_and_is_otherwise_held(difference, ahead):
    rate = {"name": "rate", "difference": difference, "future": {"2015-02": 9}}
    window = window_of(WITH_RATE, end="2014-12", exogenous=[rate])
    assert window.sample.exogenous[180:, 0].tolist() == ahead
    assert "exogenous_held" in codes(window.notices)


def test_a_future_event_needs_a_size():
    plain = window_of(DATA)
    ignored = window_of(DATA, events=[{"period": "2020-02", "kind": "step"}])
    assert "event_ignored" in codes(ignored.notices)
    np.testing.assert_array_equal(ignored.offsets, plain.offsets)
    given = window_of(DATA, events=[{"period": "2020-02", "kind": "step", "size": 10}])
    ratio = given.restore(np.zeros((4, 3))) / plain.restore(np.zeros((4, 3)))
    np.testing.assert_allclose(ratio, [[1, 1, 1], *[[1.1, 1, 1]] * 3])


def test_overflowing_paths_come_back_finite():
    assert np.isfinite(window_of(DATA).restore(np.array([[np.inf, np.nan, 1e4]]))).all()
