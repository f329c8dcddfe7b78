"""The tests of stability, linearity and one regime against reference figures, statsmodels and their nulls."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.api import OLS
from statsmodels.tsa.stattools import bds

from benchmarks.support.equilibrium_sizes import hansen_sizes, linear_equations, linearity_sizes
from benchmarks.support.equilibrium_systems import CASES
from dutycast.engine.equilibrium import hansen, instability, nonlinearity
from dutycast.engine.equilibrium.equations import Equation, error_correction
from tests.engine.equilibrium.samples import shiller_equations
from tests.reference import reference_results, reference_table

LEVELS = CASES["Linear VECM of three series"][1](2, 90, np.random.default_rng(0))
LAGGED = error_correction(LEVELS @ [1.0, -1.0, -1.0], LEVELS, 2)


@pytest.mark.parametrize(("name", "key"), [("ar", "ar_z_1900_1991_n91"), ("ecm", "ecm_1900_1992_n92")])
def test_the_papers_tables_7_and_8(name, key):
    expected, equation = reference_results("psaradakis_shiller"), shiller_equations()[name]
    computed, rng = expected["computed"]["table7"][key], np.random.default_rng(0)
    wanted = [computed[test] for test in ("L", "AvgLR", "ExpLR", "SupLR")]
    np.testing.assert_allclose(instability.instability_tests(equation)[0], wanted, rtol=1e-7)
    reset, white, dependence, _ = nonlinearity.nonlinearity_tests(equation, rng)[0][0]
    assert (reset, dependence) == pytest.approx((computed["RESET"], computed["BDS"]))
    assert white == pytest.approx(expected["published"]["table7"][name]["WHT"], rel=0.02)
    statistic, _ = hansen.hansen_test(hansen.likelihood_gains(equation), 1, rng)
    assert statistic == pytest.approx(
        expected["computed"]["table8_attempt"][name]["standardized_lr"], abs=1e-3
    )


@pytest.mark.parametrize("grid", [1, 2, 3])
def test_hansens_test_on_hamiltons_gnp(grid):
    expected = reference_results("hamilton_gnp")["hansen_test"]["computed"][f"intercept_grid{grid}"]
    growth = reference_table("reference/hamilton_gnp/gnp.csv")["growth"].dropna().to_numpy()
    regressors = np.column_stack([np.ones(131), *(growth[4 - lag : -lag] for lag in range(1, 5))])
    points = hansen.Grid(0, tuple(np.arange(1, 21) / 10), tuple(expected["pq_grid"]))
    gains = hansen.likelihood_gains(Equation(growth[None, 4:], regressors[None]), points)
    statistic, p_values = hansen.hansen_test(gains, 4000, np.random.default_rng(0))
    assert statistic == pytest.approx(expected["standardized_lr"], abs=1e-3)
    # Three standard errors of the two simulations' difference.
    np.testing.assert_allclose(p_values, expected["p_values_M0_to_M4"], atol=0.028)


def test_break_ratios_match_separate_regressions():
    y, x = LAGGED.explained[1], LAGGED.regressors[1]
    splits = range(int(0.15 * len(y)), int(0.85 * len(y)) + 1)
    parted = np.array([OLS(y[:at], x[:at]).fit().ssr + OLS(y[at:], x[at:]).fit().ssr for at in splits])
    ratios = len(y) * np.log(OLS(y, x).fit().ssr / parted)
    wanted = [ratios.mean(), np.log(np.exp(ratios / 2).mean()), ratios.max()]
    np.testing.assert_allclose(instability.instability_tests(LAGGED)[1, 1:], wanted, rtol=1e-6)
    np.testing.assert_allclose(instability.instability_tests(LAGGED.draw(1))[0, 1:], wanted, rtol=1e-6)


def test_reset_and_bds_match_statsmodels():
    y, x = LAGGED.explained[1], LAGGED.regressors[1]
    linear, wider = OLS(y, x).fit(), OLS(y, np.column_stack([x, x[:, 1:2] ** [2, 3, 4]])).fit()
    found, p_values = nonlinearity.nonlinearity_tests(LAGGED, np.random.default_rng(0))
    assert (found[1, 0], p_values[1, 0]) == pytest.approx(wider.compare_f_test(linear)[:2])
    assert (found[1, 2], p_values[1, 2]) == pytest.approx(tuple(map(float, bds(linear.resid, distance=1.0))))


def test_the_network_finds_a_curve():
    rng = np.random.default_rng(1)
    x = rng.standard_normal((20, 200))
    curved = Equation(np.abs(x) + rng.standard_normal(x.shape), np.stack([np.ones_like(x), x], axis=2))
    assert nonlinearity.nonlinearity_tests(curved, rng)[1][:, 3].max() < 0.001


@pytest.mark.slow
@pytest.mark.parametrize("model", [0, 1])
def test_each_test_has_its_size(model):
    rng, count = np.random.default_rng(model), 400
    equation = linear_equations(80, count, rng)[model]
    fewest, most = stats.binom.interval(0.9995, count, 0.05)
    for name, size in linearity_sizes(equation, rng, draws=39).items():
        assert fewest <= size * count <= most, name
    coarse = hansen.Grid(shifts=(0.2, 0.6, 1.0), stays=(0.5, 0.7, 0.9))
    assert max(hansen_sizes(equation, 150, rng, coarse).values()) <= 0.05
