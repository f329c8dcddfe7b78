"""Each cause lands in its own step, and the steps lead from one published total to the other."""

from dataclasses import replace

import numpy as np
import pytest

from dutycast.analyses.forecast import FORECAST
from dutycast.analyses.revision import REVISION
from dutycast.analyses.revision.held import held_baseline
from dutycast.analyses.revision.request import RevisionRequest, Side, Total, published_totals
from dutycast.errors import InputError
from dutycast.forecasts.baseline import baseline_of
from dutycast.library.analysis import analyse
from tests.analyses.markets import Progress, changed, codes, forecast, market, request_for, series

LINEAR = {"family": "VECM", "lags": 1, "rank": 1}
MODELS = {
    "switching": {"family": "MS-VECM", "lags": 1, "rank": 1},
    "combination": {
        "family": "combination",
        "members": [LINEAR, {"family": "dAR", "lags": 1}, {"family": "flat"}, {"family": "last-year"}],
    },
    "recommended": {},
}
COSTING = {"name": "Relief", "percent": -2, "start": "2015-01"}
SEASONS = np.exp(0.3 * np.sin(np.arange(200) * np.pi / 6))
FULL = changed(market(200), "duty", lambda values: values * SEASONS)


def until(end, data=FULL, **ends):
    return {name: replace(one, values=one.values.loc[: ends.get(name, end)]) for name, one in data.items()}


def scaled(data, name, period, factor):
    return changed(data, name, lambda values: values.mask(values.index == period, values * factor))


def side(data, **fields):
    request, result = forecast(data, **{"model": LINEAR, "draws": 200, **fields})
    return Side(run_id=1, request=request, published=published_totals(result)), data


def explain(earlier, later, **fields):
    """As the service does it. Whatever the case, the steps join the published totals exactly."""
    request = RevisionRequest(earlier=earlier[0], later=later[0], **fields)
    data = request.data_from([own[name] for one, own in (earlier, later) for name in one.series_names()])
    request = REVISION.resolve(request, data)
    result = REVISION.run(request, data, Progress())
    for year, label in enumerate(result.fiscal_years):
        total = result.earlier.totals[year]
        for step in result.steps:
            total += step.changes[year]
        assert total == result.later.totals[year]
        for end, (one, _) in ((result.earlier, earlier), (result.later, later)):
            assert label not in one.published or end.totals[year] == one.published[label].adjusted
    REVISION.view(request, result)
    return result


def moved(result):
    return [step.series or step.cause for step in result.steps if any(step.changes)]


def change(result, key):
    return next(np.array(step.changes) for step in result.steps if key == (step.series or step.cause))


@pytest.fixture(scope="module", params=MODELS)
def ragged(request):
    """A forecast in May with sales a month ahead, and its settings."""
    fields = {"model": MODELS[request.param], "adjustments": [COSTING]}
    return side(until("2015-04", sales="2015-05"), **fields), fields


@pytest.mark.slow
def test_holding_everything_gives_the_forecast_back(ragged):
    (one, data), _ = ragged
    baseline = baseline_of(one.request, data)
    np.testing.assert_allclose(
        held_baseline(baseline, one.request, data).central, baseline.central, rtol=1e-10
    )


@pytest.mark.slow
def test_a_newer_value_of_one_series_moves_only_its_step(ragged):
    earlier, fields = ragged
    later = side(until("2015-04", sales="2015-05", prices="2015-05"), **fields)
    assert moved(explain(earlier, later)) == ["prices"]


@pytest.mark.slow
def test_new_data_across_the_turn_of_the_year_leave_no_residual(ragged):
    earlier, fields = ragged
    result = explain(earlier, side(until("2015-08", prices="2015-09"), **fields))
    assert moved(result) == ["prices", "sales", "duty", "reestimation"]
    assert result.fiscal_years == ["2014-15", "2015-16", "2016-17"]
    assert result.later.totals[0] == pytest.approx(FULL["duty"].values["2014-07":"2015-06"].sum(), rel=1e-14)
    assert change(result, "reestimation")[0] == 0
    assert result.later.finished == [True, False, False]


@pytest.mark.slow
def test_revised_history_moves_its_step_and_the_estimates(ragged):
    earlier, fields = ragged
    result = explain(earlier, side(scaled(earlier[1], "duty", "2015-04", 1.1), **fields))
    assert moved(result) == ["revised_history", "reestimation"]


def test_a_revision_beyond_the_models_memory_changes_its_year_by_just_that_much():
    data = until("2015-04")
    result = explain(side(data), side(scaled(data, "duty", "2014-08", 1.1)))
    expected = [0.1 * data["duty"].values["2014-08"], 0, 0]
    np.testing.assert_allclose(change(result, "revised_history"), expected, rtol=1e-9)


def test_data_that_come_in_as_forecast_are_no_news():
    data = until("2015-04")
    central = forecast(data, model=LINEAR)[1].forecast.central
    more = {name: series(name, [*one.values, *central[name][:4]]) for name, one in data.items()}
    assert moved(explain(side(data), side(more))) == ["reestimation"]


def test_new_data_move_a_random_walk_by_the_textbook_amount():
    def walk(end):
        data = {"duty": until(end)["duty"]}
        choices = [{"name": "duty", "transform": "none", "seasonal": "none"}]
        return side(data, series=choices, model={"family": "dAR", "lags": 0, "deterministic": "none"})

    result, duty = explain(walk("2015-04"), walk("2015-05")), FULL["duty"].values
    assert moved(result) == ["duty"]
    np.testing.assert_allclose(
        change(result, "duty"), np.array([2, 12, 12]) * (duty["2015-05"] - duty["2015-04"])
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fields", "causes", "detail"),
    [
        ({}, [], "No change."),
        ({"horizon": 3, "draws": 500}, [], "The horizon."),
        ({"seed": 5}, [], "The seed."),
        ({"model": {**LINEAR, "lags": 2}}, ["settings"], "The model, from VECM(1) to VECM(2)."),
        ({"start": "2002-01"}, ["settings"], "The sample's start, now January 2002."),
        ({"series": [{"name": "duty"}, {"name": "sales"}]}, ["settings"], "'prices' dropped."),
        ({"events": [{"period": "2015-09", "size": 5}]}, ["settings"], "The events."),
        ({"adjustments": [COSTING]}, ["adjustments"], "No change."),
    ],
)
def test_a_changed_request_moves_only_its_step(fields, causes, detail):
    data = until("2015-04")
    result = explain(side(data), side(data, **fields))
    assert moved(result) == causes
    assert next(step.detail for step in result.steps if step.cause == "settings") == detail


def test_a_seed_that_matters_is_a_setting():
    data, model = until("2015-04", sales="2015-07"), {**LINEAR, "errors": "student"}
    assert moved(explain(side(data, model=model), side(data, model=model, seed=5))) == ["settings"]


@pytest.mark.slow
@pytest.mark.parametrize("option", [{"transitions": "equilibrium"}, {"parameter_uncertainty": True}])
def test_simulated_centres_and_bootstrapped_fans_leave_no_residual(option):
    fields = {
        "model": MODELS["switching"] | option,
        "replications": 20 * ("transitions" not in option),
        "horizon": 2,
    }
    result = explain(*(side(until(end, sales="2015-07"), **fields) for end in ("2015-04", "2015-05")))
    assert moved(result) == ["prices", "duty", "reestimation"]


def test_an_outside_series_replaces_its_assumed_values():
    fields = {"series": [{"name": "duty"}, {"name": "sales"}]}
    outside = {"name": "prices", "transform": "log", "difference": True}
    assumed = {"2015-05": 1.05 * FULL["prices"].values["2015-04"]}
    earlier = side(until("2015-04"), exogenous=[{**outside, "future": assumed}], **fields)
    result = explain(earlier, side(until("2015-06"), exogenous=[outside], **fields))
    assert moved(result) == ["prices", "sales", "duty", "reestimation"]


def test_new_names_and_a_rebased_index_change_nothing():
    data = until("2015-04")
    rebased = changed(data, "prices", lambda values: values / 2)
    renamed = {f"new {name}": replace(one, name=f"new {name}") for name, one in rebased.items()}
    result = explain(side(data), side(renamed), renamed={name: f"new {name}" for name in data})
    assert change(result, "revised_history").tolist() == [0, 0, 0]
    for step in result.steps:
        assert np.abs(step.changes).max() < 1e-8 * result.later.totals[0]
    assert codes(result.warnings) == {"rebased"}


@pytest.mark.parametrize(("first", "second"), [("2015-08", "2015-04"), ("2012-04", "2016-08")])
def test_the_later_data_may_be_fewer_or_run_past_the_earlier_horizon(first, second):
    result = explain(side(until(first)), side(until(second)))
    assert {"duty"} <= set(moved(result)) <= {"prices", "sales", "duty", "reestimation"}


def test_totals_that_this_version_does_not_give_have_their_own_step():
    one, data = side(until("2015-04"))
    old = {
        label: Total(model=own.model + 7, adjusted=own.adjusted + 7) for label, own in one.published.items()
    }
    result = explain((one.model_copy(update={"published": old}), data), (one, data))
    assert moved(result) == ["software"]
    np.testing.assert_allclose(change(result, "software"), -7, rtol=1e-5)
    assert "not_reproduced" in codes(result.warnings)


@pytest.mark.parametrize(
    ("data", "fields", "cause"),
    [
        (until("2015-04"), {"series": [{"name": "sales"}, {"name": "duty"}]}, "different targets"),
        (until("2015-04"), {"fiscal_year_start": 4}, "July to June and April to March"),
        (market(60, freq="Q"), {}, "monthly and the other quarterly"),
        (changed(until("2015-04"), "duty", lambda values: values / 1000), {}, "changed units"),
    ],
)
def test_unlike_forecasts_are_refused(data, fields, cause):
    with pytest.raises(InputError, match=cause):
        explain(side(until("2015-04")), side(data, **fields))


def test_two_spelt_out_requests_need_no_server():
    ends = {"earlier": "2015-04", "later": "2015-07"}
    fields = {role: {"request": {"model": LINEAR, "end": end}} for role, end in ends.items()}
    found = analyse("revision", fields, list(FULL.values()))
    request = FORECAST.resolve(request_for(FULL, model=LINEAR, end="2015-07"), FULL)
    assert found.later.totals[1] == FORECAST.run(request, FULL, Progress()).fiscal_years[0].central
    assert moved(found) == ["prices", "sales", "duty", "reestimation"]
    with pytest.raises(InputError, match="on a server"):
        analyse("revision", {"earlier": {"run_id": 1}, "later": {"run_id": 2}}, list(FULL.values()))
