import numpy as np
import pandas as pd
import pytest

from dutycast.store.series.jumps import find_jump
from tests.reference import reference_table

SHOCKS = ("2008-12", "2016-04", "2020-04", "2020-05", "2021-07", "2021-10")


def monthly(values, start="2000-01"):
    return dict(zip(map(str, pd.period_range(start, periods=len(values), freq="M")), values, strict=True))


def real_series():
    frame = reference_table("revenue/uk_ragged.csv").rename(index=lambda day: day[:7])
    return [list(frame[name].dropna().items()) for name in frame]


def test_no_real_release_is_held_and_each_in_other_units_is():
    for history in real_series():
        months = [period for period, _ in history]
        shocks = [at for at, month in enumerate(months) if at and month in SHOCKS]
        for at in {*range(12, len(history), 7), *shocks}:
            for count in (1, 3):
                stored, new = dict(history[:at]), dict(history[at : at + count])
                assert find_jump(stored, new) is None, months[at]
                for factor in (1e-3, 1e3, 1e6):
                    jump = find_jump(stored, {period: factor * value for period, value in new.items()})
                    assert jump.factor == pytest.approx(factor), months[at]


@pytest.mark.parametrize("factor", [1000, 0.01, 0.83, 1.02, 9.3])
def test_rescaling_recovers_the_whole_history_in_the_new_units(factor):
    truth = 1000 * np.exp(np.random.default_rng(0).normal(0, 0.03, 60).cumsum())
    stored, new = monthly(truth[:50]), monthly((factor * truth[30:]).round(3), "2002-07")
    rescaled = find_jump(stored, new).rescale(stored | new)
    assert list(rescaled.values()) == pytest.approx(factor * truth, rel=1e-4)


def test_ordinary_revisions_pass_but_do_not_hide_a_change_of_units():
    rng = np.random.default_rng(1)
    for count in (1, 2, 3, 6, 12, 40):
        for _ in range(20):
            values = rng.uniform(80, 120, 40)
            revised = values[:count] * rng.normal(1.01, 0.03, count)
            assert find_jump(monthly(values), monthly(revised)) is None
            assert find_jump(monthly(values), monthly(1000 * revised)).factor == pytest.approx(1000)


@pytest.mark.parametrize("order", [1, -1])
def test_a_file_that_changes_units_part_way_is_rescaled_up_to_there(order):
    values = np.linspace(100, 120, 24)
    mixed = list(monthly((values * np.repeat([1, 10], [21, 3]))[::order]).items())
    stored = dict(mixed[::order][:21])
    rescaled = find_jump(stored, dict(mixed)).rescale(dict(mixed))
    assert list(rescaled.values()) == pytest.approx(10 * values[::order])


def test_rates_and_balances_may_fall_close_to_zero():
    assert find_jump(monthly([1.0] * 24), {"2002-01": 0.1}, "Per cent per annum") is None
    assert find_jump(monthly([40, -35, 50, -45] * 6), {"2002-01": 0.04}) is None
    assert find_jump(monthly([40, -35, 50, -45] * 6), {"2002-01": -41_000}).factor == 1000
    assert find_jump(monthly([0, 0, 0]), {"2000-03": 5, "2000-04": 0}) is None
