"""A backtest's numbers, recomputed from its own forecasts and from other programs'."""

import json

import numpy as np
import pandas as pd
import pytest

from dutycast.analyses.backtest import BACKTEST
from dutycast.analyses.backtest.entrants import Attempt, combined
from dutycast.engine.experiments.table3 import simulate_table3
from dutycast.engine.spec import Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.threads import one_thread
from dutycast.models.regression import fitted
from dutycast.models.regression.rolling import PACES, RollingFit, moved_along
from dutycast.presentation.sections import Actions
from tests.analyses.backtest.races import SMALL_RACE, backtest, centrals, losses, seasonal_market
from tests.analyses.markets import changed, codes, forecast, market, series


@pytest.fixture(scope="module")
def race():
    data = seasonal_market()
    return data, *backtest(data, **SMALL_RACE)


def scrambled_after(data, origin):
    def scramble(values):
        later = values.index > pd.Period(origin)
        values[later] *= np.random.default_rng(len(values)).uniform(0.3, 3, later.sum())
        return values

    for name in data:
        data = changed(data, name, scramble)
    return data


def section(request, result, name):
    return next(each for each in BACKTEST.view(request, result).sections if each.id == name)


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["2009-12", "2010-07"])
def test_nothing_after_an_origin_reaches_its_forecasts(race, origin):
    data, _, result = race
    _, other = backtest(scrambled_after(data, origin), **SMALL_RACE)
    for before, after in zip(result.forecasts, other.forecasts, strict=True):
        if before.origin <= origin:
            assert before == after
        elif before.model != "Last year":
            assert before != after
    assert other.lag_search == result.lag_search
    assert [entry.members for entry in other.models] == [entry.members for entry in result.models]
    assert losses(other, "validation", 6) == losses(result, "validation", 6)
    known = result.regimes[0].origins.index(origin) + 1
    assert other.regimes[0].probability[:known] == result.regimes[0].probability[:known]


@pytest.mark.slow
def test_late_validation_origins_count_only_where_their_outcomes_were_known(race):
    data, *_ = race
    fields = {
        **SMALL_RACE,
        "validation": {"start": "2007-12", "end": "2009-11"},
        "models": SMALL_RACE["models"][:2],
    }
    _, result = backtest(data, **fields)
    _, other = backtest(scrambled_after(data, "2009-12"), **fields)
    assert other.lag_search == result.lag_search
    assert [losses(result, "validation", horizon)["dVAR"].origins for horizon in (3, 6)] == [22, 19]


def test_later_events_and_outside_values_do_not_leak():
    data = {**market(144), "rate": series("rate", np.random.default_rng(0).normal(size=144).cumsum() + 50)}
    fields = {
        "models": [{"family": "VECM", "lags": "aic", "max_lags": 2, "rank": "trace"}, {"family": "flat"}],
        "test": {"start": "2011-05", "end": "2011-09"},
        "draws": 100,
    }
    _, bare = backtest(data, **fields, exogenous=[{"name": "rate"}])
    _, told = backtest(
        scrambled_after(data, "2011-07"),
        **fields,
        exogenous=[{"name": "rate", "future": {"2012-01": 900}}],
        events=[{"kind": "step", "period": "2011-08", "size": 40}, {"period": "2011-09"}],
    )
    for before, after in zip(bare.forecasts, told.forecasts, strict=True):
        assert (before == after) == (before.origin <= "2011-07")
    assert {"exogenous_held", "events_from_their_date"} <= codes(told.warnings)


def test_losses_follow_from_the_forecasts_and_the_published_outcomes(race):
    data, _, result = race
    duty = data["duty"].values
    for sample, first, last in (("test", "2009-12", "2011-06"), ("Slump", "2010-03", "2010-08")):
        rows = losses(result, sample, 6)
        assert list(rows) == [entry.model for entry in result.models]
        for model, row in rows.items():
            paths = {key: path for key, path in centrals(result, model).items() if first <= key <= last}
            outcomes = np.array([duty[pd.Period(key) + 1 : pd.Period(key) + 6].sum() for key in paths])
            errors = np.sum(list(paths.values()), axis=1) - outcomes
            expected = (
                100 * np.abs(errors / outcomes).mean(),
                (errors**2).mean(),
                100 * (errors / outcomes).mean(),
            )
            assert (row.mape, row.mse, row.bias) == pytest.approx(expected)
            assert row.ratio == pytest.approx(row.mape / rows["VECM(4)"].mape)
            assert row.origins == sum(row.pit) == len(paths)
            assert (row.mcs_p is None) == (sample == "Slump")
    assert "too_few_origins" in codes(result.warnings)


@pytest.mark.parametrize("expanding", [False, True])
def test_a_window_s_forecast_is_statsmodels(expanding):
    from statsmodels.tsa.vector_ar.vecm import VECM

    data = market(144)
    choices = [{"name": name, "seasonal": "none"} for name in data]
    models, test = [{"family": "VECM", "lags": 4}], {"start": "2009-10", "end": "2009-12"}
    _, result = backtest(data, series=choices, models=models, window=90, test=test, expanding=expanding)
    levels = np.log(np.column_stack([one.values for one in data.values()]))[0 if expanding else 30 : 120]
    expected = VECM(levels, k_ar_diff=4, coint_rank=1, deterministic="co").fit().predict(12)[:, 0]
    assert centrals(result, "VECM(4)")["2009-12"] == pytest.approx(np.exp(expected), rel=1e-6)


def test_cross_validation_keeps_the_lags_that_would_have_won(race):
    data, request, result = race
    models = [{"family": "dVAR", "lags": lags} for lags in (1, 2, 3)]
    _, fixed = backtest(data, window=96, horizons=[6], models=models, test=request.validation, draws=100)
    mapes = [row.mape for row in losses(fixed, "test", 6).values()]
    assert [trial.loss for trial in result.lag_search if trial.model == "dVAR"] == pytest.approx(mapes)
    assert result.models[1].lags == 1 + np.argmin(mapes)
    chosen = next(trial for trial in result.lag_search if trial.model == "MS-VECM" and trial.chosen)
    assert losses(result, "validation", 6)["MS-VECM"].mape == pytest.approx(chosen.loss)


def test_combinations_average_their_members_and_mix_their_paths(race):
    *_, result = race
    combinations = {entry.model: entry.members for entry in result.models if entry.kind == "combination"}
    assert list(combinations) == ["AVG-3 (10%)", "AVG-6 (10%)", "AVG-3 (25%)", "AVG-6 (25%)", "MS-Combo"]
    assert combinations["MS-Combo"] == ["MS-VECM"]
    assert (
        set(combinations["AVG-6 (25%)"]) <= set(combinations["AVG-6 (10%)"]) <= {"VECM(4)", "dVAR", "MS-VECM"}
    )
    for name, members in combinations.items():
        paths = [list(centrals(result, member).values()) for member in members]
        assert list(centrals(result, name).values()) == pytest.approx(np.mean(paths, axis=0))
    mixture = combined(
        [Attempt(*[np.full((1, 1), level), np.full((4, 1, 1), level)] * 2) for level in (1.0, 3.0)]
    )
    assert (mixture.central.tolist(), mixture.paths.ravel().tolist()) == ([[2]], [1, 1, 3, 3])


@pytest.mark.slow
def test_neither_threads_nor_rivals_change_a_model_s_forecasts(race):
    data, _, result = race
    with one_thread():
        assert backtest(data, **SMALL_RACE)[1] == result
    twin = {"family": "MS-VECM", "lags": result.models[2].lags}
    _, twins = backtest(
        data, **{**SMALL_RACE, "models": [twin, twin], "combinations": False, "validation": None}
    )
    first, second = (entry.model for entry in twins.models)
    assert centrals(twins, first) == centrals(twins, second) == centrals(result, "MS-VECM")
    assert [row.mcs_p for row in losses(twins, "test", 3).values()] == [1, 1]


@pytest.mark.slow
def test_warm_starts_reach_the_peaks_that_fresh_searches_do():
    levels, rng = simulate_table3(310, np.random.default_rng(1))[0], np.random.default_rng(0)
    for spec in (Spec(Family.MS_VECM, 2), Spec(Family.MSAI_VECM, 3), Spec(Family.MS_DAR, 1)):
        rolling = RollingFit(PACES["careful"])
        for start in range(10):
            sample = Sample(levels[start : start + 300])
            assert rolling.next(spec, sample, rng).loglik > estimate(spec, sample, rng).loglik - 0.01
    peaks = np.arange(4.0).reshape(1, 1, 4)
    assert [moved_along(peaks, periods).ravel().tolist() for periods in (4, 5)] == [
        [1, 2, 3, 3],
        [0, 1, 2, 3, 3],
    ]


@pytest.mark.slow
def test_the_true_model_s_fans_cover_what_they_claim():
    steps = np.random.default_rng(0).normal(0.002, 0.03, 700)
    data = {"duty": series("duty", np.exp(steps.cumsum()), seasonally_adjusted=True)}
    _, result = backtest(data, models=[{"family": "dAR", "lags": 0}], window=200, horizons=[1], draws=400)
    row = losses(result, "test", 1)["dAR(0)"]
    # Three standard errors over 500 independent origins.
    assert (row.coverage_50, row.coverage_80) == pytest.approx((0.5, 0.8), abs=0.067)
    assert row.coverage_90 == pytest.approx(0.9, abs=0.04)
    assert row.crps == pytest.approx(0.03 / np.sqrt(np.pi) * data["duty"].values[200:].mean(), rel=0.12)


def test_failed_windows_take_the_flat_level_and_are_shown():
    # The regressor is constant until 2009-07, so earlier windows cannot be estimated.
    data = {**market(144), "switch": series("switch", (np.arange(144) >= 114) + 1.0)}
    models, test = [{"family": "dVAR", "lags": 1}, {"family": "flat"}], {"start": "2009-04", "end": "2009-09"}
    request, result = backtest(data, models=models, test=test, exogenous=[{"name": "switch"}], draws=100)
    failed = [one.origin for one in result.models[0].incidents if one.status == "failed"]
    assert failed == ["2009-04", "2009-05", "2009-06"]
    for origin, central in centrals(result, "dVAR(1)").items():
        assert (central == centrals(result, "Flat level")[origin]) == (origin in failed)
    assert losses(result, "test", 12)["dVAR(1)"].origins == 6
    assert "failed_windows" in codes(result.warnings)
    assert section(request, result, "windows").blocks[1].rows[0][:2] == ["dVAR(1)", 3]


def test_explosive_windows_are_scored_and_stay_finite():
    boom = np.concatenate([1.3 ** np.arange(60) * 2e-6, np.full(40, 10.0)])
    data = {"duty": series("duty", np.exp(boom + np.random.default_rng(0).normal(0, 1e-3, 100)))}
    fields = {"series": [{"name": "duty", "seasonal": "none"}], "window": 50, "horizons": [24], "draws": 100}
    models = [{"family": "VAR", "lags": 1}, {"family": "flat"}]
    request, result = backtest(data, **fields, models=models)
    row = losses(result, "test", 24)["VAR(1)"]
    assert 1e50 < row.mape < np.inf
    assert BACKTEST.result.model_validate_json(result.model_dump_json()) == result
    assert "explosive_windows" in codes(result.warnings)
    assert BACKTEST.summary(request, result).startswith("No model beat a plain benchmark")
    json.dumps(BACKTEST.view(request, result).model_dump(), allow_nan=False)


@pytest.mark.slow
def test_a_zero_outcome_has_no_percentage_error():
    values = np.random.default_rng(0).integers(-2, 3, 60).astype(float)
    data = {"duty": series("duty", values, freq="Q")}
    request, result = backtest(data, series=[{"name": "duty", "transform": "none"}], draws=100)
    row = losses(result, "test", 1)["dAR"]
    assert (row.mape, row.bias, row.mse > 0) == (None, None, True)
    assert "zero_outcome" in codes(result.warnings)
    json.dumps(BACKTEST.view(request, result).model_dump(), allow_nan=False)


@pytest.mark.slow
def test_a_singular_fit_is_a_failed_window(race, monkeypatch):
    def singular(*_):
        raise np.linalg.LinAlgError

    monkeypatch.setattr(fitted, "forecast_process", singular)
    request, result = backtest(race[0], **SMALL_RACE)
    assert {row.status for row in result.forecasts if row.model == "MS-Combo"} == {"failed"}
    assert set(result.regimes[0].probability) == {None}
    assert section(request, result, "regimes").blocks


def test_the_page_marks_the_best_loss_and_the_sets(race):
    _, request, result = race
    table = section(request, result, "accuracy").blocks[0].tabs[0].blocks[0]
    rows = list(losses(result, "test", 6).values())
    for row, loss in zip(table.rows, rows, strict=True):
        assert (row[2].value, row[2].strong) == (loss.mape, loss.mape == min(each.mape for each in rows))
        assert row[2].suffix == ("**" if loss.mcs_p >= 0.25 else "*" if loss.mcs_p >= 0.1 else "")
    assert f"{min(each.mape for each in rows):.1f}%" in BACKTEST.summary(request, result)


def test_a_button_forecasts_with_the_model_as_it_was_tested(race):
    data, request, result = race
    (block,) = (each for each in section(request, result, "forecast").blocks if isinstance(each, Actions))
    requests = {action.label.partition(" (")[0]: action.request for action in block.actions}
    assert len(block.actions) == len(result.models)
    assert requests["MS-Combo"]["model"]["members"] == [requests["MS-VECM"]["model"]]
    _, ahead = forecast(data, **requests["dVAR"])
    models = [{"family": "dVAR", "lags": result.models[1].lags}]
    _, last = backtest(
        data, window=96, horizons=[6], models=models, test={"start": "2011-06", "end": "2011-12"}
    )
    assert ahead.forecast.central["duty"][:6] == pytest.approx(centrals(last, last.benchmark)["2011-12"])


@pytest.mark.slow
def test_every_button_gives_a_forecast(race):
    data, request, result = race
    (block,) = (each for each in section(request, result, "forecast").blocks if isinstance(each, Actions))
    families = set()
    for action in block.actions:
        resolved, ahead = forecast(data, **action.request)
        families.add(resolved.model.family)
        assert 0.3 < ahead.forecast.central["duty"][0] / data["duty"].values.iloc[-1] < 3
    assert {"combination", "flat"} <= families
