from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from dutycast.analyses.backtest import BACKTEST
from dutycast.analyses.local import run_locally
from dutycast.analyses.makers import MAKERS
from dutycast.errors import InputError
from tests.analyses.backtest.races import centrals
from tests.analyses.maker import MAKER, make, recipe, standardised
from tests.analyses.markets import changed, codes, market

DUTY = {"name": "duty", "seasonal": "none"}
MADE = {"name": "made", "transform": "none", "seasonal": "none"}
RACE = {
    "series": [DUTY, MADE],
    "recipes": [recipe("made", "sales")],
    "window": 96,
    "horizons": [3],
    "test": {"start": "2009-12", "end": "2010-05"},
    "models": [{"family": "VAR", "lags": 1, "label": "Model"}],
    "draws": 100,
}
MOVING = {"family": "MS-dAR", "lags": 1, "transitions": "leading", "label": "Model"}
ROLES = {
    "driver": {},
    "regressor": {"series": [DUTY], "exogenous": [{"name": "made"}], "expanding": True},
    "leading": {"series": [DUTY], "leading": [{"name": "made"}], "models": [MOVING]},
    "chained": {"recipes": [recipe("made", "first"), recipe("first", "sales", "share")]},
    "recommended": {"models": [{"family": "recommended", "label": "Model"}], "expanding": True},
}


@pytest.fixture(autouse=True)
def maker(monkeypatch):
    monkeypatch.setitem(MAKERS, MAKER.name, MAKER)


def race(data, **fields):
    return run_locally(BACKTEST, BACKTEST.request(**{**RACE, **fields}), data)[1]


def disturbed(data, origin):
    """Every value after the origin is changed."""
    rng = np.random.default_rng(5)
    for name in data:
        data = changed(data, name, lambda v: v.where(v.index <= origin, v * rng.uniform(0.5, 2, len(v))))
    return data


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.slow
def test_no_forecast_depends_on_an_input_after_its_origin(role):
    data, fields = market(132), {**ROLES[role], "test": {"start": "2010-01", "end": "2010-03"}}
    result, other = race(data, **fields), race(disturbed(data, "2010-02"), **fields)
    before, after = centrals(result, "Model"), centrals(other, "Model")
    assert [before[origin] == after[origin] for origin in before] == [True, True, False]
    assert "failed" not in {row.status for row in result.forecasts}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "output", "settings"),
    [
        ("indicator", "smoothed", {"series": [{"name": "sales"}, {"name": "prices"}], "starts": 4}),
        ("unsmoothing", "returns", {"series": [{"name": "prices"}], "indicators": [{"name": "sales"}]}),
    ],
)
def test_the_real_kinds_do_not_look_ahead(kind, output, settings):
    fields = {
        "recipes": [{"name": "made", "kind": kind, "output": output, "request": settings}],
        "window": 94,
        "leading": [{"name": "made"}],
        "models": [*RACE["models"], {**MOVING, "label": "Moving"}],
        "test": {"start": "2007-12", "end": "2008-02"},
    }
    # One input starts late and ends early.
    data = changed(market(132), "sales", lambda values: values.iloc[2:-2])
    result, other = race(data, **fields), race(disturbed(data, "2008-01"), **fields)
    assert "failed" not in {row.status for row in result.forecasts}
    for model in ("Model", "Moving"):
        before, after = centrals(result, model), centrals(other, model)
        assert [before[origin] == after[origin] for origin in before] == [True, True, False]


@pytest.mark.parametrize("role", ["driver", "regressor"])
def test_an_origin_gets_the_series_that_could_have_been_made_then(role):
    data = market(132)
    rebuilt = centrals(race(data, **ROLES[role]), "Model")
    for origin in ("2009-12", "2010-05"):
        sales = data["sales"].values
        then = standardised(sales.loc[:origin]).reindex(sales.index[1:], fill_value=0.5)
        by_hand = {**data, "made": replace(data["sales"], name="made", values=then)}
        plain = centrals(race(by_hand, **ROLES[role], recipes=[]), "Model")
        assert rebuilt[origin] == pytest.approx(plain[origin], rel=1e-10)


def test_a_request_is_estimated_once_for_each_origin(monkeypatch):
    ends = []

    def counted(request, data):
        ends.append(request.end)
        return make(request, data)

    monkeypatch.setitem(MAKERS, MAKER.name, replace(MAKER, make=counted))
    result = race(
        market(132),
        recipes=[recipe("made", "sales"), recipe("share", "sales", "share")],
        leading=[{"name": "share"}],
        validation={"start": "2009-06", "end": "2009-09"},
        models=[{"family": "VAR", "max_lags": 2}, {"family": "dVAR", "max_lags": 2}],
    )
    months = [f"2009-{month:02d}" for month in (6, 7, 8, 9, 12)] + [f"2010-0{month}" for month in range(1, 6)]
    assert sorted(ends) == months
    assert "rebuilt" in codes(result.warnings)


@pytest.mark.parametrize(
    ("fields", "code", "words"),
    [
        ({"series": [MADE, DUTY]}, "made_target", "no outcome"),
        ({"recipes": [recipe("made", "other"), recipe("other", "made")]}, "bad_recipe", "circle"),
        ({"recipes": [recipe("made", "made")]}, "bad_recipe", "circle"),
        ({"recipes": [recipe("made", "absent")]}, "unknown_series", "'absent'"),
        ({"recipes": [recipe("made", "sales", "absent")]}, "cannot_rebuild", "It made: score, share"),
        ({"series": [DUTY, {"name": "made"}]}, "cannot_rebuild", "logarithm"),
    ],
)
def test_what_cannot_be_rebuilt_is_refused(fields, code, words):
    with pytest.raises(InputError, match=words) as refusal:
        race(market(132), **fields)
    assert refusal.value.code == code


@pytest.mark.parametrize("fault", [{"kind": "forecast"}, {"request": {}}, {"request": {"lags": 1}}])
def test_a_recipe_must_be_a_request_of_a_kind_that_makes_series(fault):
    with pytest.raises(ValidationError, match=r"recipes\.0"):
        BACKTEST.request(recipes=[{**recipe("made", "sales"), **fault}])
