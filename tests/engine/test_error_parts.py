"""The predictors against Bessec and Bouabdallah's closed forms, and against every path of the regimes."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from numpy.linalg import matrix_power

from dutycast.engine.experiments.error_designs import design_truth
from dutycast.engine.experiments.error_parts import (
    Truth,
    error_parts,
    informed_forecasts,
    replicate,
    simulate_world,
)
from dutycast.engine.experiments.table3 import TABLE3, TABLE3_SPEC
from dutycast.engine.fit import Coefficients
from dutycast.engine.projection.forecasting import central_path
from dutycast.engine.projection.process import forecast_process
from dutycast.engine.spec import Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.histories import ergodic, state_histories
from dutycast.engine.switching.likelihood import evaluate

FORMS = ["MSI", "MSIH", "MSM", "MSMH"]
MARKET = Truth(TABLE3_SPEC, TABLE3, Sample(np.tile([17.3, 3.1, 8.55], (2, 1))))


def univariate(form, sigma=0.9):
    variances = np.array([sigma, sigma * (1.5 if form.endswith("H") else 1)]) ** 2
    return design_truth(form, [1, -1], np.array([[0.2]]), variances[:, None, None], (0.95, 0.7))


def vector(form, rng):
    """Three regimes, two lags and two series."""
    base = design_truth(form, [1, -1], np.eye(2), np.tile(np.eye(2), (2, 1, 1)), (0.9, 0.9))
    nothing, scales = np.zeros((3, 2, 0)), [1, 2, 3] if form.endswith("H") else [1, 1, 1]
    lags = np.tile(rng.uniform(-0.25, 0.25, (2, 2, 2)), (3, 1, 1, 1))
    parameters = replace(
        base.parameters,
        coefficients=Coefficients(rng.normal(size=(3, 2)), np.zeros((3, 2)), nothing, lags, nothing),
        covariance=np.multiply.outer(scales, [[1.0, 0.3], [0.3, 1.0]]),
        transition=0.6 * np.eye(3) + 0.4 * rng.dirichlet(np.ones(3), 3),
    )
    return Truth(replace(base.spec, lags=2, regimes=3), parameters, Sample(np.zeros((2, 2))), 10)


def filtered_at(truth, world, origin):
    return evaluate(truth.spec, Sample(world.sample.values[:origin]), truth.parameters).final_state


@pytest.mark.parametrize("form", FORMS)
def test_equations_4_and_7(form):
    truth, alpha, rho, share = univariate(form), 0.2, 0.65, 6 / 7
    world = simulate_world(truth, 60, np.random.default_rng(1))
    found, first = informed_forecasts(truth, world, range(40, 52), 8), state_histories(truth.spec)[:, 0] == 0
    mean = (2 * share - 1) / (1 if "MSM" in form else 1 - alpha)
    for row, origin in enumerate(range(40, 52)):
        known = first[world.states[origin - 1 + world.lead]]
        for predictor, chance in ((1, known), (2, filtered_at(truth, world, origin) @ first)):
            for h in range(1, 9):
                gradual = sum(alpha ** (h - i) * rho**i for i in range(1, h + 1))
                weight = rho**h - alpha**h if "MSM" in form else gradual
                linear = mean + alpha**h * (world.sample.values[origin - 1, 0] - mean)
                assert found[predictor, row, h - 1] == pytest.approx(linear + 2 * weight * (chance - share))


@pytest.mark.parametrize("form", FORMS)
def test_the_appendix_s_vector_predictors(form):
    rng = np.random.default_rng(2)
    truth = vector(form, rng)
    world, origin, horizon = simulate_world(truth, 50, rng), 44, 6
    found = informed_forecasts(truth, world, range(origin, origin + 1), horizon)[:, 0]

    levels, lags = truth.parameters.coefficients.intercept, truth.parameters.coefficients.lags[0]
    transition, histories = truth.parameters.transition, state_histories(truth.spec)
    shares = ergodic(transition)
    shifts, chain = (levels[:-1] - levels[-1]).T, (transition[:-1, :-1] - transition[-1, :-1]).T
    companion = np.vstack([np.hstack(lags), np.eye(2, 4)])
    mean = (
        shares @ levels if "MSM" in form else np.linalg.solve(np.eye(2) - lags.sum(axis=0), shares @ levels)
    )
    recent = (world.sample.values[[origin - 1, origin - 2]] - mean).ravel()
    states = np.eye(len(histories))[world.states[origin - 1 + world.lead :]]

    def centred(state, lag=0):
        return (np.bincount(histories[:, lag], state) - shares)[:-1]

    for predictor, state in enumerate([states[0], states[0], filtered_at(truth, world, origin)]):
        ahead = [
            matrix_power(chain, h) @ centred(state) if predictor else centred(states[h])
            for h in range(horizon + 1)
        ]
        for h in range(1, horizon + 1):
            carried = matrix_power(companion, h)[:2]
            if "MSM" in form:
                past = np.concatenate([shifts @ centred(state, lag) for lag in (0, 1)])
                switching = shifts @ ahead[h] - carried @ past
            else:
                switching = sum(
                    matrix_power(companion, h - i)[:2, :2] @ shifts @ ahead[i] for i in range(1, h + 1)
                )
            assert found[predictor, h - 1] == pytest.approx((mean + carried @ recent + switching)[0])


def test_an_ms_vecm_against_every_path_of_its_regimes():
    world, origin = simulate_world(MARKET, 64, np.random.default_rng(3)), 60
    found = informed_forecasts(MARKET, world, range(origin, origin + 1), 4)[:, 0, -1]
    terms = TABLE3.coefficients

    def level(path):
        before, now = world.sample.values[origin - 2 : origin]
        for s in path:
            correction = terms.alpha[s] @ TABLE3.relations.beta.T @ now
            before, now = now, now + terms.intercept[s] + correction + terms.lags[s, 0] @ (now - before)
        return now[0]

    means = [
        sum(
            TABLE3.transition[(s, *path[:-1]), path].prod() * level(path)
            for path in product((0, 1), repeat=4)
        )
        for s in (0, 1)
    ]
    today, *future = world.states[origin - 1 + world.lead :]
    wanted = [level(future), means[today], filtered_at(MARKET, world, origin) @ means]
    assert found == pytest.approx(wanted, abs=1e-10)


@pytest.mark.parametrize("truth", [*(univariate(form, 0.4) for form in FORMS), MARKET])
def test_the_parts_add_up_and_rolling_fits_equal_fresh_ones(truth):
    found = replicate(truth, range(300, 306), 3, np.random.default_rng(4))
    assert error_parts(found.errors).sum(axis=0) == pytest.approx(found.errors[3], abs=1e-12)

    values = simulate_world(truth, 308, np.random.default_rng(4)).sample.values
    linear = Spec(Family(truth.spec.family.linear), lags=1)
    for predictor, spec in ((3, truth.spec), (4, linear)):
        fit = estimate(spec, Sample(values[:305]), np.random.default_rng(0))
        wanted = values[305:, 0] - central_path(forecast_process(fit, 3))[:, 0]
        assert found.errors[predictor, -1] == pytest.approx(wanted, abs=1e-3)


def test_estimated_regimes_are_matched_whichever_comes_first():
    for levels in ([1, -1], [-1, 1]):
        truth = design_truth("MSI", levels, np.array([[0.2]]), np.full((2, 1, 1), 0.04), (0.95, 0.6))
        found = replicate(truth, range(1500, 1505), 1, np.random.default_rng(5))
        assert found.recognised.all()
        assert found.staying == pytest.approx([0.95, 0.6], abs=0.08)


def test_an_explosive_sample_fails_quietly():
    truth = design_truth("MSI", [1, -1], np.array([[3.0]]), np.ones((2, 1, 1)), (0.9, 0.9))
    assert replicate(truth, range(160, 162), 1, np.random.default_rng(0)) is None
