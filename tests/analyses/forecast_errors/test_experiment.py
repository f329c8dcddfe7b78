"""The experiment from its request to its page."""

import numpy as np
import pytest

from dutycast.analyses.forecast_errors import FORECAST_ERRORS, parts
from dutycast.analyses.forecast_errors.request import ForecastErrorsRequest
from dutycast.analyses.forecast_errors.scores import ratio, replication_means, shares
from dutycast.engine.threads import one_thread
from dutycast.errors import CancelledError, InputError
from dutycast.library.analysis import analyse
from tests.analyses.markets import codes, market

QUICK = {"replications": 6, "origins": 4, "horizon": 2}


def run(data=None, **fields):
    return analyse("forecast-errors", fields, list((data or {}).values()))


@pytest.mark.slow
def test_with_no_series_it_is_the_papers_first_design():
    result = run(replications=100)
    assert (result.simulated, result.model, result.failed, result.warnings) == (True, "MSI(2)-AR(1)", 0, [])
    assert result.request.origin_range == range(160, 200)
    assert [row.relative_mae.value for row in result.accuracy] == pytest.approx(
        [0.92, 0.97, 0.99] + [1] * 5, abs=0.03
    )
    assert [row.relative_rmse.value for row in result.accuracy] == pytest.approx(
        [0.96, 0.98] + [1] * 6, abs=0.03
    )
    # One step ahead, with every regime known, only the shock is left.
    assert result.accuracy[0].rmse.future_regimes_known == pytest.approx(0.3, abs=0.01)
    for row in [*result.parts, *result.squared_parts]:
        assert row.shocks + row.future_regimes + row.filter + row.estimation == pytest.approx(1)
        assert abs(row.filter) < 0.01
    assert result.parts[0].shocks > result.parts[0].future_regimes
    assert 0.4 < result.parts[-1].future_regimes < 0.65
    assert "today's regime would bring no clear gain" in repr(result)


@pytest.mark.slow
def test_regimes_that_are_hard_to_tell_apart_make_today_s_worth_knowing():
    result = run(design={"sigma": [1.5], "p22": 0.95}, replications=60, origins=20, horizon=1)
    gain = result.accuracy[0].regime_gain
    assert gain.value > 3 * gain.standard_error
    assert result.parts[0].filter > 0.05


def test_shares_and_outcomes_by_hand():
    # Parts of 1, 2, -1 and 0 at every origin; the second origin's second outcome lies beyond the sample.
    errors = np.array([1.0, 3, 2, 2, 5])[:, None, None] * np.array([[1, 1], [1, 100]])
    means = replication_means(errors)
    assert means["absolute"][4] == pytest.approx([5, 5])
    assert list(dict(shares(means["weights"][None])[1]).values()) == [2, 0.25, 0.5, 0.25, 0]
    assert list(dict(shares(means["products"][None])[1]).values()) == [2, 0.5, 1, -0.5, 0]


def test_monte_carlo_errors_match_the_spread_of_repeats():
    draws = np.random.default_rng(0).chisquare(4, (500, 2, 200))
    found = [ratio(common, common + extra, 0.5) for common, extra in draws]
    spread = np.std([one.value for one in found])
    assert np.mean([one.standard_error for one in found]) == pytest.approx(spread, rel=0.1)


def test_only_the_seed_changes_the_result(monkeypatch):
    fields = {**QUICK, "design": {"form": "MSMH", "variables": 2}}
    first = run(**fields).to_json()
    monkeypatch.setattr(parts, "_BLOCK", 2)
    assert run(**fields).to_json() == first
    with one_thread():
        assert run(**fields).to_json() == first
    assert run(**fields, seed=1).to_json() != first


@pytest.mark.slow
@pytest.mark.parametrize(
    "fields",
    [
        {"model": {"lags": 1, "errors": "student", "shrinkage": 5}},
        {"model": {"lags": 0, "switching_beta": True, "rank": 1}},
        {"model": {"family": "MS-dAR", "lags": 2, "switching_mean": True}},
        {"series": [{"name": "duty", "seasonal": "dummies"}], "model": {"lags": 1}},
        {
            "series": [{"name": "duty"}],
            "exogenous": [{"name": "sales", "transform": "log", "difference": True}],
        },
    ],
)
def test_any_model_with_constant_transitions_is_simulated(fields):
    result = run(market(), **QUICK, **fields)
    assert (result.failed, result.simulated, codes(result.warnings) >= {"few_replications"}) == (
        0,
        False,
        True,
    )
    assert "null" not in result.to_json()
    assert set(result.figures) == {"knowledge", "parts-chart", "squared-parts-chart", "relative-chart"}


@pytest.mark.slow
def test_series_give_their_ms_vecm_and_its_errors():
    data = market(400)
    result = run(data, replications=60, origins=12, horizon=2, model={"lags": 1})
    assert (result.model, result.request.origin_range) == ("MS-VECM(1)", range(400, 412))
    model = {"family": "MS-VECM", "lags": 1}
    fit = analyse("forecast", {"model": model, "draws": 100, "replications": 0}, list(data.values())).fit
    leaving = np.array([fit.transition[1][0], fit.transition[0][1]])
    variance = leaving @ [regime.covariance[0][0] for regime in fit.regimes] / leaving.sum()
    assert result.accuracy[0].rmse.future_regimes_known == pytest.approx(variance**0.5, rel=0.1)


def test_failed_replications_are_counted(monkeypatch):
    real, outcomes = parts.replicate, iter([True, False, True, True, False, True])
    monkeypatch.setattr(parts, "replicate", lambda *given: real(*given) if next(outcomes) else None)
    result = run(**QUICK)
    assert (result.replications, result.failed) == (4, 2)
    assert "failed_replications" in codes(result.warnings)
    monkeypatch.setattr(parts, "replicate", lambda *given: None)
    with pytest.raises(InputError, match="Only 0 of 6"):
        run(**QUICK)


def test_a_part_stops_within_a_replication_once_cancelled():
    calls = iter(range(5))

    def check():
        if next(calls, None) is None:
            raise CancelledError

    request = FORECAST_ERRORS.resolve(ForecastErrorsRequest(), {})
    with pytest.raises(CancelledError):
        parts.run_part(request, {}, parts.replication_tasks(1, None)[0], check)


@pytest.mark.parametrize("data", [{}, market()])
def test_resolving_twice_changes_nothing(data):
    once = FORECAST_ERRORS.resolve(ForecastErrorsRequest().with_columns(list(data)), data)
    assert FORECAST_ERRORS.resolve(ForecastErrorsRequest(**once.model_dump()), data) == once


@pytest.mark.parametrize(
    ("with_series", "fields", "field"),
    [
        (False, {"model": {"lags": 1}}, "model"),
        (False, {"design": {"sigma": [0.3, 0.5]}}, "design.sigma"),
        (False, {"design": {"variables": 3, "spillover": 0.5}}, "design.spillover"),
        (False, {"periods": 45}, "periods"),
        (False, {"origins": 4}, "origins"),
        (False, {"origins": 100, "replications": 5000}, "replications"),
        (True, {"design": {}}, "design"),
        (True, {"periods": 30, "model": {"lags": 1}}, "periods"),
        (True, {"model": {"family": "VECM"}}, "model.family"),
        (True, {"model": {"family": "recommended"}}, "model.family"),
        (True, {"model": {"transitions": "equilibrium"}}, "model.transitions"),
    ],
)
def test_refusals_name_their_field(with_series, fields, field):
    with pytest.raises(InputError) as refusal:
        run(market() if with_series else None, **fields)
    assert refusal.value.field == field
