"""Johansen's procedure against gretl, urca and JMulTi."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dutycast.engine.cointegration.johansen import johansen
from dutycast.engine.spec import Deterministic, Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from tests.reference import reference_results, reference_table


@pytest.mark.parametrize("case", Deterministic)
@pytest.mark.parametrize("seasonals", ["with_seasonals", "without_seasonals"])
@pytest.mark.parametrize(("folder", "file"), [("johansen_danish", "denmark"), ("lutkepohl_e6", "e6")])
def test_matches_other_programs(folder, file, seasonals, case):
    published = reference_results(folder)
    values = reference_table(f"reference/{folder}/{file}.csv")[published["variables"]].to_numpy()
    dummies = (np.arange(len(values))[:, None] % 4 == np.arange(3)) - 0.25
    sample = Sample(values, dummies if seasonals == "with_seasonals" else None)
    lags = published["var_order_in_levels"] - 1
    test = johansen(sample, lags, case)
    fit = estimate(Spec(Family.VECM, lags, deterministic=case), sample, np.random.default_rng(0))
    coefficients = fit.parameters.coefficients
    beta = test.vectors[:, 0] / test.vectors[0, 0]

    gretl = published[seasonals]["gretl_2022c"][case]
    assert (fit.nobs, fit.loglik) == (gretl["nobs"], pytest.approx(gretl["loglik"], abs=1e-6))
    for exact in filter(None, [gretl, published[seasonals].get("urca_1_3_3", {}).get(case)]):
        assert_allclose(test.trace, exact["trace"], rtol=1e-7)
        assert_allclose(test.max_eigen, exact["max_eig"], rtol=1e-7)
        assert_allclose(beta, exact["beta"], rtol=1e-7)
        assert_allclose(coefficients.alpha[0, :, 0], exact["alpha"], rtol=1e-6)
    if jmulti := published[seasonals].get("jmulti", {}).get(case):
        assert_allclose(
            np.hstack(coefficients.lags[0]).T, jmulti["gamma_rows_regressor_cols_equation"], atol=5.1e-4
        )
        assert_allclose(fit.parameters.covariance[0], jmulti["sigma_u"], rtol=1e-5)


def test_zero_lags_match_the_eigenproblem():
    values = np.random.default_rng(0).standard_normal((200, 3)).cumsum(axis=0)
    joint = np.cov(np.hstack([np.diff(values, axis=0), values[:-1]]).T)
    product = np.linalg.solve(joint[3:, 3:], joint[3:, :3]) @ np.linalg.solve(joint[:3, :3], joint[:3, 3:])
    found = johansen(Sample(values), 0, Deterministic.UNRESTRICTED_CONSTANT)
    assert_allclose(found.eigenvalues, np.sort(np.linalg.eigvals(product))[::-1])
