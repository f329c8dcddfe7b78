import pytest

from dutycast.analyses.backtest import BACKTEST
from dutycast.analyses.demo import demo_series
from dutycast.errors import InputError
from tests.analyses.backtest.races import request_for
from tests.analyses.markets import market

FIXED = [{"family": "VECM", "lags": 2}]


def resolved(data, **fields):
    request = BACKTEST.resolve(request_for(data, **fields), data)
    stored = BACKTEST.request.model_validate_json(request.model_dump_json())
    assert BACKTEST.resolve(stored, data) == request
    return request


def ends(span):
    return span and (span.start, span.end)


def test_data_as_long_as_the_papers_get_its_spans_and_its_race():
    request = resolved({each.name: each for each in demo_series()})
    assert (request.window, request.horizons, request.cv_horizon) == (300, [3, 6, 9, 12], 12)
    # Their outcomes run from July 2011 to June 2017, and from July 2017 to June 2023.
    assert (ends(request.validation), ends(request.test)) == (("2011-06", "2016-06"), ("2017-06", "2022-06"))
    assert (request.benchmark, request.models[0].rank, request.combinations) == ("VECM(4)", 1, True)
    assert sum(model.lacks_lags for model in request.models) == 9
    assert request.episodes == []


@pytest.mark.parametrize(
    ("periods", "freq"), [(84, "M"), (120, "M"), (300, "M"), (600, "M"), (48, "Q"), (160, "Q")]
)
def test_defaults_suit_any_length(periods, freq):
    data = market(periods, freq)
    request, labels = resolved(data), [str(each).replace("Q", "-Q") for each in data["duty"].periods]
    places = [labels.index(text) for text in (*ends(request.validation), *ends(request.test))]
    longest = {"M": 12, "Q": 4}[freq]
    assert request.horizons[-1] == longest
    assert request.window - 1 <= places[0] <= places[1] == places[2] - longest
    assert places[2] <= places[3] == periods - 1 - longest


def test_with_nothing_to_choose_every_origin_is_a_test():
    request = resolved(market(300), models=FIXED, window=180)
    assert (request.validation, ends(request.test)) == (None, ("2014-12", "2023-12"))
    assert [episode.name for episode in request.episodes] == ["COVID-19"]


def test_one_series_races_against_an_autoregression():
    request = resolved({"duty": market()["duty"]})
    assert request.benchmark == "dAR(4)"
    assert not any("VECM" in model.family for model in request.models)


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        ({"window": 240}, "too_few_periods", "window"),
        ({"window": 230}, "too_few_periods", "window"),
        ({"window": 20}, "too_few_periods", "window"),
        ({"window": 120, "test": {"start": "2005-01"}}, "origin_too_early", "test.start"),
        ({"window": 120, "test": {"start": "2010-03"}}, "no_validation", "test.start"),
        ({"test": {"start": "2030-01"}}, "outside_data", "test.start"),
        ({"test": {"start": "2015-Q1"}}, "wrong_frequency", "test.start"),
        ({"test": {"start": "2019-11"}}, "no_outcomes", "test.start"),
        ({"test": {"start": "2016-01", "end": "2015-01"}}, "empty_span", "test.end"),
        (
            {"validation": {"end": "2016-06"}, "test": {"start": "2016-01"}},
            "overlapping_samples",
            "validation.end",
        ),
        ({"cv_horizon": 24}, "bad_horizon", "cv_horizon"),
        ({"benchmark": "Mine"}, "unknown_benchmark", "benchmark"),
        ({"models": [{"label": "A"}, {"label": "A"}]}, "duplicate_label", "models.1.label"),
        ({"models": [{"family": "flat", "lags": 2}]}, "bad_model", "models.0.lags"),
        ({"models": FIXED, "combinations": True}, "nothing_to_combine", "combinations"),
        ({"episodes": [{"start": "2001-01", "end": "2001-09"}]}, "episode_outside_test", "episodes.0.start"),
        (
            {"episodes": [{"name": "test", "start": "2018-01", "end": "2018-09"}]},
            "duplicate_label",
            "episodes.0.name",
        ),
    ],
)
def test_refusals_name_the_field(fields, code, field):
    with pytest.raises(InputError) as refusal:
        resolved(market(), **fields)
    assert (refusal.value.code, refusal.value.field) == (code, field)
    assert refusal.value.remedy
