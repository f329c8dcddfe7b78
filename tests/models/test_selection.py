"""Rules for lags and rank, against statsmodels and known truth."""

import numpy as np
import pytest
from pydantic import ValidationError
from statsmodels.tsa.api import VAR

from dutycast.analyses.forecast import FORECAST
from dutycast.data.preparation import align
from dutycast.data.window import Task
from dutycast.errors import InputError
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import resolve_model
from dutycast.models.regression.selection import choose_model
from tests.analyses.markets import changed, codes, forecast, market, request_for, series

SHOCKS = np.random.default_rng(3).normal(0, 0.02, (300, 3))


def named(levels):
    return {
        f"x{index}": series(f"x{index}", np.exp(column), seasonally_adjusted=True)
        for index, column in enumerate(levels.T)
    }


def choose(data, stop=10_000, **model):
    request = FORECAST.resolve(request_for(data, model=model), data)
    return choose_model(request.model, Task(align(request, data).until(stop), 0), np.random.default_rng(0))


@pytest.mark.parametrize(("ours", "theirs"), [("aic", "aic"), ("sic", "bic")])
def test_criteria_match_statsmodels(ours, theirs):
    changes = SHOCKS.copy()
    for period in range(3, 300):
        changes[period] += 0.5 * changes[period - 3]
    chosen = choose(named(changes.cumsum(axis=0)), family="dVAR", lags=ours, max_lags=6)
    expected = VAR(changes[1:]).select_order(6)
    found = np.array([getattr(one, ours) / one.nobs for one in chosen.selection.candidates])
    assert np.diff(found) == pytest.approx(np.diff(expected.ics[theirs]))
    assert chosen.spec.lags == getattr(expected, theirs) >= 3


@pytest.mark.parametrize(
    ("truth", "used", "notices"), [(0, 1, {"no_cointegration"}), (2, 2, set()), (3, 1, {"full_rank"})]
)
def test_the_nearest_rank_is_kept_and_explained(truth, used, notices):
    levels = np.column_stack([SHOCKS[:, :truth], (SHOCKS[:, truth:] + 0.01).cumsum(axis=0)])
    chosen = choose(named(levels), family="VECM")
    assert (chosen.selection.rank_test.trace_rank, chosen.spec.rank) == (truth, used)
    assert codes(chosen.notices) == notices
    assert choose(named(levels), family="VECM", rank=truth).spec.rank == truth


def test_the_request_keeps_its_rules_and_the_result_their_outcome():
    data = market(444)
    request, result = forecast(data, model={"family": "MS-VECM"})
    assert (request.model.lags, request.model.max_lags, request.model.rank) == ("sic", 6, "trace")
    assert FORECAST.resolve(request, data) == request
    assert (result.fit.lags, result.fit.rank) == (1, 1)
    assert {one.nobs for one in result.selection.candidates} == {444 - 7}
    view = FORECAST.view(request, result)
    assert view.subtitle.startswith("MS-VECM(1)")
    assert "selection" in [section.id for section in view.sections]
    assert resolve_model(ModelChoice(family="MS-VECM"), 3).lags is None


def test_later_data_play_no_part():
    data = market()
    later = changed(data, "duty", lambda values: values * np.where(np.arange(240) < 150, 1, 9))
    assert choose(data, 150, family="MS-VECM").selection == choose(later, 150, family="MS-VECM").selection


def test_a_short_sample_tries_fewer_lags():
    assert [one.lags for one in choose(market(48), family="VECM").selection.candidates] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("model", "code"),
    [
        ({"switching_mean": True, "lags": 12}, "too_many_histories"),
        ({"switching_mean": True, "deterministic": "none", "switching": ["covariance"]}, "no_mean"),
        ({"switching": ["exogenous"]}, "nothing_switches"),
    ],
)
def test_the_engine_refuses_before_the_run(model, code):
    data = market()
    with pytest.raises(InputError) as caught:
        FORECAST.resolve(request_for(data, model=model), data)
    assert caught.value.code == code


@pytest.mark.parametrize("model", [{"lags": "bic"}, {"lags": -1}, {"rank": "sic"}, {"rank": 1.5}])
def test_a_bad_rule_gets_one_complaint(model):
    with pytest.raises(ValidationError) as caught:
        ModelChoice(**model)
    assert [error["loc"] for error in caught.value.errors()] == [tuple(model)]
