from dataclasses import replace

import numpy as np
import pytest

from dutycast.engine.experiments.table3 import TABLE3, TABLE3_SPEC, simulate_table3
from dutycast.engine.inference import standard_errors as module
from dutycast.engine.inference.packing import packing_of
from dutycast.engine.inference.score import score
from dutycast.engine.inference.standard_errors import Reason, standard_errors
from dutycast.engine.spec import Block, Deterministic, Family, Sample, Spec
from dutycast.engine.switching.design import build_design
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.likelihood import evaluate
from tests.engine.published import as_parameters, published_case

VALUES = simulate_table3(300, np.random.default_rng(1))[0]


def fitted(spec, values=VALUES, exogenous=None):
    return estimate(spec, Sample(values, exogenous), np.random.default_rng(0))


@pytest.mark.parametrize("name", ["hamilton_ar4", "ar2_switching", "const", "const_lag", "taylor_2_regimes"])
def test_published_standard_errors(name):
    spec, sample, parameters, record = published_case(name)
    expected = as_parameters(spec, record["se_observed_information"], sample.exogenous_count)
    errors = standard_errors(evaluate(spec, sample, parameters))
    for term in ("intercept", "lags", "exogenous"):
        np.testing.assert_allclose(
            getattr(errors.coefficients, term), getattr(expected.coefficients, term), rtol=1e-4
        )
    np.testing.assert_allclose(errors.transition, expected.transition[:, [0, 0]], rtol=1e-4)
    leaving = 1 - parameters.transition.diagonal()
    np.testing.assert_allclose(errors.durations, expected.transition[:, 0] / leaving**2, rtol=1e-4)
    assert errors.reasons == ()


@pytest.mark.parametrize("rank", [1, 2])
@pytest.mark.parametrize(
    ("case", "code"),
    [
        ("none", "n"),
        ("restricted_constant", "ci"),
        ("unrestricted_constant", "co"),
        ("restricted_trend", "coli"),
    ],
)
def test_one_regime_agrees_with_statsmodels(case, code, rank):
    from statsmodels.tsa.vector_ar.vecm import VECM

    peer = VECM(VALUES, k_ar_diff=2, coint_rank=rank, deterministic=code).fit()
    errors = standard_errors(fitted(Spec(Family.VECM, 2, deterministic=Deterministic(case), rank=rank)))
    np.testing.assert_allclose(errors.coefficients.alpha[0], peer.stderr_alpha, rtol=1e-4)
    np.testing.assert_allclose(np.hstack(errors.coefficients.lags[0]), peer.stderr_gamma, rtol=1e-4)
    assert np.isnan(errors.relations.beta[:rank]).all()
    term = {"ci": [errors.relations.constant], "coli": [errors.relations.trend]}.get(code, [])
    free = np.vstack([errors.relations.beta[rank:], *term])
    # statsmodels computes these row by row but stores them column by column.
    np.testing.assert_allclose(free.ravel(), peer.stderr_coint[rank:].ravel("F"), rtol=1e-4)


def test_each_entry_of_beta_has_an_error_in_its_own_units():
    spec = Spec(Family.VECM, 1, deterministic=Deterministic.RESTRICTED_CONSTANT, rank=2)
    plain, scaled = (standard_errors(fitted(spec, v)).relations for v in (VALUES, VALUES * [1, 10, 1000]))
    np.testing.assert_allclose(scaled.beta[2], plain.beta[2] * [1e-3, 1e-2], rtol=1e-6)
    np.testing.assert_allclose(scaled.constant, plain.constant * [1, 10], rtol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    "spec",
    [
        TABLE3_SPEC,
        Spec(Family.MSAI_VECM, 1, regimes=3),
        Spec(Family.MS_VECM, 2, switching_mean=True, switching=frozenset(Block)),
        Spec(Family.MS_DVAR, 1, switching_mean=True, switching=frozenset({Block.COVARIANCE})),
        Spec(Family.MS_DAR, 0, switching=frozenset({Block.COVARIANCE}), deterministic=Deterministic.NONE),
    ],
)
def test_the_score_is_the_slope_of_the_likelihood(spec):
    rng = np.random.default_rng(2)
    fit = fitted(spec, exogenous=rng.standard_normal((300, 1)))
    point = replace(
        fit.parameters,
        covariance=1.3 * fit.parameters.covariance,
        transition=rng.dirichlet([5] * spec.regime_count, spec.regime_count),
    )
    design = build_design(spec, fit.sample, point.relations)
    packing = packing_of(spec, design.layout, point)
    assert packing.size == fit.free_parameters - 2 * spec.relation_count
    scale = np.full(packing.size, 1e-3)
    spread = np.sqrt(point.covariance.diagonal(axis1=1, axis2=2))
    scale[packing.covariance], scale[packing.probabilities] = spread[:, None] * spread[:, :, None], 1

    def loglik(step):
        return evaluate(spec, fit.sample, packing.moved(step)).loglik

    slopes = [(loglik(step) - loglik(-step)) / 2e-5 for step in np.diag(1e-5 * scale)]
    np.testing.assert_allclose(
        scale * packing.collect(score(spec, fit.sample, design, point)), slopes, rtol=1e-5, atol=1e-5
    )


def test_units_do_not_matter():
    units = np.array([1e6, 1e-4, 1.0])
    plain, scaled = (standard_errors(fitted(TABLE3_SPEC, v)) for v in (VALUES, (VALUES + 14) * units))
    np.testing.assert_allclose(
        scaled.coefficients.lags, plain.coefficients.lags * units[:, None] / units, rtol=1e-3
    )
    np.testing.assert_allclose(scaled.covariance, plain.covariance * np.outer(units, units), rtol=1e-3)
    np.testing.assert_allclose(scaled.transition, plain.transition, rtol=1e-3)


@pytest.mark.slow
def test_intervals_cover_the_simulated_truth():
    spec = replace(TABLE3_SPEC, beta=tuple(map(tuple, TABLE3.relations.beta)))
    covered = {"alpha": [], "lags": [], "covariance": [], "transition": []}
    for seed in range(60):
        fit = fitted(spec, simulate_table3(500, np.random.default_rng(seed))[0])
        parts = (fit.parameters, TABLE3, standard_errors(fit))
        for term, hits in covered.items():
            value, truth, error = (
                getattr(p.coefficients if term in ("alpha", "lags") else p, term) for p in parts
            )
            hits.append(np.abs(value - truth) < 1.96 * error)
    shares = {term: float(np.mean(hits)) for term, hits in covered.items()}
    assert all(0.89 < share < 0.99 for share in shares.values()), shares


def test_a_probability_at_its_boundary_leaves_the_others():
    errors = standard_errors(evaluate(*published_case("taylor_3_regimes")[:3]))
    assert errors.reasons == (Reason.BOUNDARY,)
    assert np.argwhere(np.isnan(errors.transition)).tolist() == [[2, 2]]
    assert (errors.coefficients.lags > 0).all()


def test_identical_regimes_have_no_errors_for_their_probabilities():
    spec, sample, parameters, _ = published_case("const")
    pooled = replace(
        parameters,
        coefficients=replace(parameters.coefficients, intercept=np.full((2, 1), sample.values.mean())),
        covariance=np.full((2, 1, 1), sample.values.var()),
    )
    errors = standard_errors(evaluate(spec, sample, pooled))
    assert errors.reasons == (Reason.NOT_POSITIVE_DEFINITE,)
    assert np.isnan(errors.transition).all()
    np.testing.assert_allclose(
        errors.covariance, pooled.covariance * np.sqrt(2 / len(sample.values)), rtol=1e-5
    )


def test_regularised_large_and_fixed_models_say_why(monkeypatch):
    fit = fitted(TABLE3_SPEC)
    errors = standard_errors(replace(fit, search=replace(fit.search, regularised=True)))
    assert errors.reasons == (Reason.REGULARISED, Reason.NORMALISED)
    assert np.isnan(errors.coefficients.alpha).all()
    assert (errors.relations.beta[1:] > 0).all()
    monkeypatch.setattr(module, "MOST_PARAMETERS", 10)
    errors = standard_errors(fitted(replace(TABLE3_SPEC, beta=((1.0,), (-1.3,), (-0.5,)))))
    assert errors.reasons == (Reason.TOO_LARGE, Reason.FIXED)
    assert np.isnan(errors.relations.beta).all()
