import numpy as np
import pandas as pd
import pytest

from dutycast.analyses.forecast import FORECAST
from dutycast.data.preparation import align
from dutycast.errors import InputError
from tests.analyses.markets import NAMES, changed, market, request_for, series

MAY = pd.Period("2005-05")
DATA = market()


def in_may(value):
    return changed(DATA, "sales", lambda values: values.mask(values.index == MAY, value))


def with_sales(values, **details):
    return {**DATA, "sales": series("sales", values, **details)}


def refusal(data, **fields):
    with pytest.raises(InputError) as caught:
        FORECAST.resolve(request_for(data, **fields), data)
    assert caught.value.remedy
    return caught.value


DUTY, PRICES = DATA["duty"].values.to_numpy(), DATA["prices"].values.to_numpy()
RATE = {**DATA, "rate": series("rate", 3 + np.sin(np.arange(240)))}
LOGGED, STRICT = (
    {"series": [{"name": name, "transform": "log"} for name in NAMES]},
    {"model": {"family": "MS-VECM", "lags": 1}},
)
BAD_DATA = [
    (in_may(0), LOGGED, "not_positive", "sales", "2005-05"),
    (in_may(-3), LOGGED, "not_positive", "sales", "2005-05"),
    (in_may(1e200), {}, "value_too_large", "sales", "2005-05"),
    (changed(DATA, "sales", lambda values: values.drop(MAY)), STRICT, "gap", "sales", "2005-05"),
    (with_sales(np.full(240, 7)), {}, "constant_series", "sales", None),
    (with_sales(1.01 ** np.arange(240)), {}, "constant_series", "sales", None),
    (with_sales(DUTY / 1000), {}, "duplicate_series", "sales", None),
    (with_sales(DUTY / PRICES), {}, "collinear_series", "sales", None),
    (with_sales(DUTY[:80], freq="Q"), STRICT, "mixed_frequencies", "sales", None),
    (with_sales(DUTY, start="2030-01"), STRICT, "no_common_span", "sales", "2030-01"),
    (with_sales(DATA["sales"].values.to_numpy()[:20]), STRICT, "too_few_periods", "sales", None),
    (market(60, "Y"), STRICT, "annual_data", "duty", None),
    (DATA, {"series": [{"name": "duty"}] * 2}, "duplicate_series", "duty", None),
    (DATA, {"series": [{"name": "rent"}]}, "unknown_series", "rent", None),
    (DATA, {"start": "1990-01"}, "outside_data", "duty", "1990-01"),
    (DATA, {"end": "2030-01"}, "outside_data", "duty", "2030-01"),
    (DATA, {"end": "2010-Q1"}, "wrong_frequency", None, "2010-Q1"),
    (DATA, {"start": "2010-01", "end": "2005-01"}, "too_few_periods", "duty", None),
    (DATA, {"events": [{"period": "2005-05", "series": ["rent"]}]}, "bad_event", "rent", None),
    (DATA, {"events": [{"period": "2005-05", "size": -100}]}, "bad_event", "duty", None),
    (
        RATE,
        {"exogenous": [{"name": "rate", "future": {"2005-05": 1}}]},
        "future_in_sample",
        "rate",
        "2005-05",
    ),
]


@pytest.mark.parametrize(
    ("data", "fields", "code", "name", "period"), BAD_DATA, ids=[row[2] for row in BAD_DATA]
)
def test_bad_data_are_refused_by_name_and_period(data, fields, code, name, period):
    error = refusal(data, **fields)
    assert (error.code, error.series) == (code, name)
    assert name is None or name in error.message
    if period:
        assert error.period == period
        assert period in error.message


@pytest.mark.parametrize(
    ("model", "field"),
    [
        ({"family": "VECM", "regimes": 2}, "regimes"),
        ({"family": "dVAR", "switching_mean": True}, "switching_mean"),
        ({"switching": []}, "switching"),
        ({"family": "VAR", "deterministic": "restricted_trend"}, "deterministic"),
        ({"rank": 4}, "rank"),
        ({"beta": [[1], [-1]]}, "beta"),
        ({"beta": [[0], [0], [0]]}, "beta"),
        ({"beta": [[1], [-1], [-1]], "rank": 2}, "rank"),
        ({"family": "dVAR", "beta": [[1], [-1], [-1]]}, "beta"),
    ],
)
def test_a_model_that_makes_no_sense_is_refused(model, field):
    assert refusal(DATA, model=model).field == f"model.{field}"


def test_zero_is_fine_without_a_log_or_outside_the_sample():
    unlogged = [{"name": name, "transform": "none"} for name in NAMES]
    assert align(request_for(DATA, series=unlogged), in_may(0)).levels.min() == 0
    assert len(align(request_for(DATA, end="2005-04"), in_may(0)).periods) == 64


def test_ragged_series_are_trimmed_and_the_resolved_request_still_says_so():
    data = changed(changed(DATA, "prices", lambda values: values[12:]), "sales", lambda values: values[:-2])
    request = FORECAST.resolve(request_for(data), data)
    assert (request.start, request.end) == ("2001-01", "2019-10")
    (notice,) = align(request, data).notices
    assert "'prices' starts in 2001-01 and 'sales' ends in 2019-10" in notice.message
    assert not align(request_for(data, start="2002-01", end="2018-01"), data).notices
