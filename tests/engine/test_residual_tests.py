import numpy as np
import pytest

from dutycast.engine.experiments.table3 import TABLE3_SPEC, simulate_table3
from dutycast.engine.inference.residual_tests import (
    adf,
    arch_lm,
    jarque_bera,
    ljung_box,
    quantile_residuals,
    residual_tests,
)
from dutycast.engine.spec import Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.linear import linear_counterpart


@pytest.mark.filterwarnings("ignore:.*returns a plain tuple:FutureWarning")
@pytest.mark.parametrize("memory", [1, 3, 40, 150])
def test_the_statistics_agree_with_statsmodels(memory):
    from statsmodels.stats import diagnostic, stattools
    from statsmodels.tsa.stattools import adfuller

    errors = np.convolve(np.random.default_rng(memory).standard_t(6, 300), np.ones(memory), "valid")
    for outcome, expected in (
        (adf(errors), adfuller(errors, 4, autolag="BIC")),
        (ljung_box(errors, 12, 2), diagnostic.acorr_ljungbox(errors, [12], model_df=2).iloc[0]),
        (arch_lm(errors), diagnostic.het_arch(errors, 4)),
        (jarque_bera(errors), stattools.jarque_bera(errors)),
    ):
        assert [outcome.statistic, outcome.p_value] == pytest.approx(list(expected)[:2])


def test_one_regime_gives_standardised_errors_even_for_a_wild_period():
    rng = np.random.default_rng(0)
    values = rng.standard_normal((3000, 1))
    values[100] = 1e4
    fit = estimate(Spec(Family.VAR, 0), Sample(values), rng)
    np.testing.assert_allclose(quantile_residuals(fit), (values - values.mean()) / values.std(), atol=1e-8)


@pytest.mark.slow
def test_the_true_model_is_rarely_rejected_and_the_linear_one_often():
    rejected = []
    for seed in range(100):
        rng = np.random.default_rng(seed)
        fit = estimate(TABLE3_SPEC, Sample(simulate_table3(300, rng)[0]), rng)
        rejected.append(
            [
                [[one.p_value < 0.05 for one in row] for row in residual_tests(model)]
                for model in (fit, linear_counterpart(fit))
            ]
        )
    switching, linear = np.mean(rejected, axis=(0, 2))
    assert switching[0] == 1
    assert 0.02 < switching[1] < 0.09
    assert (switching[2:] < 0.09).all()
    assert (linear[2:] > 0.3).all()
