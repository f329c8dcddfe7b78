"""What every registered model must do. A new family is tested here by being listed."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dutycast
from dutycast.data.preparation import align
from dutycast.data.window import Task
from dutycast.models.choice import ModelChoice
from dutycast.models.hindcasts import past_origins
from dutycast.models.protocol import model_for, resolve_model
from dutycast.models.registry import FAMILIES
from tests.analyses.markets import NAMES, changed, forecast, frame_of, market, request_for

DATA, HORIZON = market(200), 14
OPTIONS = {"lags": 1, "rank": 1, "members": [{"family": "dVAR", "lags": 1}, {"family": "last-year"}]}
# MS-VECM and MS-dAR stand for these in a quick run.
SLOW = ("MSAI-VECM", "MS-VAR", "MS-dVAR")


@pytest.fixture(
    params=[pytest.param(name, marks=pytest.mark.slow if name in SLOW else ()) for name in FAMILIES]
)
def asked(request):
    options = FAMILIES[request.param].options
    return {"family": request.param} | {key: value for key, value in OPTIONS.items() if key in options}


@pytest.fixture
def model(asked):
    return model_for(resolve_model(ModelChoice(**asked), len(DATA)))


def panel_of(data):
    return align(request_for(data), data)


def fit(model, data=DATA, stop=200, draws=50, seed=0, start=0):
    task = Task(panel_of(data).until(stop), HORIZON, draws, start=start)
    return model.fit(task, np.random.default_rng(seed))


def disturbed(places):
    data, noise = DATA, np.ones(200)
    noise[places] = np.random.default_rng(0).uniform(1.1, 1.4, len(noise[places]))
    for power, name in enumerate(NAMES, start=1):
        data = changed(data, name, lambda values, power=power: values * noise ** (1 / power))
    return data


def test_shapes(model):
    model.check(panel_of(DATA))
    fitted = fit(model)
    assert fitted.central.shape in ((HORIZON, 1), (HORIZON, 3))
    assert fitted.paths.shape == (50, *fitted.central.shape)
    assert np.isfinite(fitted.paths).all()
    assert fit(model, draws=0).paths.shape == (0, *fitted.central.shape)
    assert sum(one.weight for one in fitted.members) == pytest.approx(1)
    assert len(model.costs(3, 0, 100)) >= len(fitted.members)
    assert model.switches or fitted.regimes == 1


def test_the_seed_fixes_the_paths_and_the_draws_leave_the_centre_alone(model):
    first = fit(model)
    assert_array_equal(fit(model).paths, first.paths)
    assert not np.array_equal(fit(model, seed=1).paths, first.paths)
    assert_array_equal(fit(model, draws=0).central, first.central)


def test_nothing_outside_the_window_is_read(model):
    inside = fit(model, stop=180, start=20)
    outside = fit(model, disturbed(np.r_[:20, 180:200]), stop=180, start=20)
    assert_array_equal(outside.paths, inside.paths)
    assert not np.allclose(fit(model, disturbed(np.r_[179]), stop=180, start=20).central, inside.central)


def test_in_a_run_of_windows_none_depends_on_a_later_one(model):
    def centrals(data):
        tasks = [
            (Task(panel_of(data).until(stop), HORIZON), np.random.default_rng(stop))
            for stop in (180, 181, 182)
        ]
        return [fitted.central for fitted in model.fit_each(tasks, "careful")]

    before, after = centrals(DATA), centrals(disturbed(np.r_[181:200]))
    assert_array_equal(before[:2], after[:2])
    assert not np.allclose(before[2], after[2])


def test_the_paths_centre_on_the_central_path(model):
    fitted = fit(model, draws=4000)
    errors = np.log(fitted.paths / fitted.central)
    assert (np.abs(errors.mean(axis=0)) < 0.1 * errors.std(axis=0)).all()


def test_hindcasts_see_nothing_after_their_origins_and_match_a_forecast_made_then(model):
    def hindcasts(data):
        task, rng = Task(panel_of(data), HORIZON), np.random.default_rng(0)
        return model.fit(task, rng).hindcasts(task, rng)

    origins, found = past_origins(Task(panel_of(DATA), HORIZON)), hindcasts(DATA)
    assert found.shape == (len(origins), 48)
    later = hindcasts(disturbed(np.r_[origins[5] : 200]))
    assert_allclose(later[:6], found[:6], rtol=1e-6)
    assert not np.allclose(later[6], found[6])
    if model.choice.family != "recommended":
        then = Task(panel_of(DATA).until(origins[0]), HORIZON)
        (fitted,) = model.fit_each([(then, np.random.default_rng(0))], "quick")
        assert_allclose(found[0, :HORIZON], fitted.central[:, 0], rtol=1e-3)


def test_held_estimates_repeat_the_forecast_and_follow_new_data(model):
    def held(data):
        return fitted.held(Task(panel_of(data), HORIZON).mover(), 5, np.random.default_rng(0)).central

    fitted = fit(model)
    assert_allclose(held(DATA), fitted.central)
    raised = changed(DATA, "duty", lambda values: values * np.where(np.arange(200) < 188, 1, 1.1))
    assert held(raised)[0, 0] > fitted.central[0, 0]


def test_the_targets_newest_values_are_used_when_a_driver_has_stopped(asked):
    stopped = changed(DATA, "prices", lambda values: values[:-16])
    higher = changed(stopped, "duty", lambda values: values * np.where(np.arange(200) < 186, 1, 1.3))
    before, after = (forecast(data, model=asked, draws=100)[1] for data in (stopped, higher))
    assert after.forecast.periods[16] == "2016-09"
    assert after.forecast.central["duty"][16] > 1.05 * before.forecast.central["duty"][16]
    assert any("'prices' stops in April 2015" in one.message for one in after.warnings)
    if after.fit and len(after.fit.regimes) > 1:
        assert after.probabilities.periods[-1] == "2016-08"


def test_it_works_in_forecasts_combinations_backtests_and_revisions(asked):
    alone = forecast(DATA, model=asked, end="2015-06", horizon=12, draws=100)[1].forecast.central["duty"]
    if FAMILIES[asked["family"]].sort != "combined":
        pair = forecast(
            DATA, model={"family": "combination", "members": [asked, {"family": "flat"}]}, end="2015-06"
        )
        assert_allclose(pair[1].combination.members[0].central[:12], alone, rtol=1e-3)
    test = {"start": "2015-06", "end": "2015-06"}
    race = dutycast.run("backtest", frame_of(DATA), models=[asked], test=test, expanding=True, draws=100)
    assert_allclose(race.forecasts[0].central, alone, rtol=1e-3)
    sides = [{"request": {"model": asked, "end": end, "horizon": 12}} for end in ("2015-06", "2015-09")]
    revision = dutycast.run("revision", frame_of(DATA), earlier=sides[0], later=sides[1])
    assert revision.earlier.totals[0] == pytest.approx(sum(alone))
    assert any(step.changes[0] for step in revision.steps if step.cause == "new_data")
    assert race.figures
    assert revision.figures
