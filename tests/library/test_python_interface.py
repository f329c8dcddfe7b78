from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dutycast
from dutycast.analyses.demo import demo_series
from dutycast.analyses.local import LocalContext
from dutycast.analyses.registry import kind_named
from dutycast.data.request import Request
from dutycast.library.frames import frame_of, series_of
from dutycast.periods import format_periods


def test_read_takes_the_finest_frequency_unless_told(tmp_path):
    file = tmp_path / "data.csv"
    file.write_text("date,duty\n2019 Q4,5\n2020 Q1,6\n2020 JAN,1\n2020 FEB,2\n")
    assert dutycast.read(file)["duty"].tolist() == [1, 2]
    assert dutycast.read(file, frequency="quarterly")["duty"].tolist() == [5, 6]
    with pytest.raises(dutycast.InputError, match="monthly or quarterly"):
        dutycast.read(file, frequency="annual")


@pytest.mark.parametrize(
    "dated",
    [
        lambda frame: frame,
        lambda frame: frame.iloc[::-1],
        lambda frame: frame.reset_index(),
        lambda frame: frame.to_timestamp(),
        lambda frame: frame.to_timestamp(how="end"),
        lambda frame: frame.to_timestamp().tz_localize("Australia/Melbourne"),
        lambda frame: frame.to_timestamp().reset_index(),
        lambda frame: frame.rename(str).rename_axis("when").reset_index(),
    ],
)
def test_a_frame_may_be_dated_in_several_ways(dated):
    periods = pd.period_range("2020Q1", periods=5, freq="Q")
    frame = pd.DataFrame({"duty (a)": [1.125, 2.125, 1.375, 4.625, np.nan], "time": range(5)}, index=periods)
    duty, time = series_of(dated(frame))
    assert (duty.name, duty.values.tolist()) == ("duty (a)", [1.125, 2.125, 1.375, 4.625])
    assert format_periods(time.periods) == ["2020-Q1", "2020-Q2", "2020-Q3", "2020-Q4", "2021-Q1"]


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (pd.DataFrame({"duty": [1.0, 2.0]}), "no dates"),
        (pd.DataFrame({"duty": [1, np.inf]}, pd.period_range("2020-01", periods=2, freq="M")), "2020-02"),
        (pd.DataFrame({"duty": [1, 2]}, pd.PeriodIndex(["2020-01"] * 2, freq="M")), "repeated"),
        (pd.DataFrame({"duty": range(40)}, pd.date_range("2020-01-01", periods=40)), "repeated"),
    ],
)
def test_a_frame_that_cannot_be_used_is_refused(frame, cause):
    with pytest.raises(dutycast.InputError, match=cause):
        series_of(frame)


def test_a_result_gives_its_fields_figures_and_tables():
    frame = frame_of(demo_series(), None).tail(120)
    names = list(frame)[:2]
    result = dutycast.run("forecast", frame, series=names, horizon=4, model={"family": "VECM", "lags": 1})
    assert result.simulated
    assert result.forecast.central[names[0]] == result["forecast"]["central"][names[0]]
    assert list(result.forecast.central) == names
    assert result.request.horizon == 4
    assert any(figure.data for figure in result.figures.values())
    assert any(len(table) for table in result.tables.values())


def test_parts_return_in_order_and_as_json_would_store_them():
    kind = replace(kind_named("forecast"), run_part=lambda _, __, task, check: {1: (task["n"],)})
    fractions = []
    context = LocalContext(kind, Request(), {}, lambda fraction, _: fractions.append(fraction))
    assert context.parts("Parts", [{"n": n} for n in range(4)], (0.5, 1)) == [{"1": [n]} for n in range(4)]
    assert sorted(fractions) == [0.5, 0.625, 0.75, 0.875, 1]
