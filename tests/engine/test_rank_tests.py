"""The rank tests' p-values against MacKinnon, Haug and Michelis, Paz and Dark, and simulated truth."""

import numpy as np
import pytest
from statsmodels.tsa.coint_tables import c_sja, c_sjt

from dutycast.engine.cointegration.rank_tests import critical_value, p_value, rank_tests
from dutycast.engine.spec import Deterministic, Sample

CONSTANT = Deterministic.UNRESTRICTED_CONSTANT


@pytest.mark.parametrize(("test", "table"), [("trace", c_sjt), ("max_eigen", c_sja)])
@pytest.mark.parametrize(
    ("case", "order"), [(Deterministic.NONE, -1), (CONSTANT, 0), (Deterministic.UNRESTRICTED_TREND, 1)]
)
def test_matches_mackinnon_haug_and_michelis(test, table, case, order):
    for trends in range(1, 11):
        for level, published in zip((0.1, 0.05, 0.01), table(trends, order), strict=True):
            assert critical_value(test, case, trends, level) == pytest.approx(published, rel=0.015)
            assert p_value(test, case, trends, published) == pytest.approx(level, rel=0.1)


def test_matches_table_2_of_paz_and_dark():
    assert p_value("trace", CONSTANT, 3, 33.8647) == pytest.approx(0.0162, abs=0.001)
    assert critical_value("trace", CONSTANT, 3) == pytest.approx(29.7976, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("case", Deterministic)
def test_a_true_rank_is_rejected_one_time_in_twenty(case):
    rng, time = np.random.default_rng(0), np.arange(400)[:, None]
    drift = {"unrestricted_constant": 1.0, "restricted_trend": 1.0, "unrestricted_trend": time / 20}.get(
        case, 0.0
    )
    found = [
        rank_tests(Sample((rng.standard_normal((400, 3)) + drift).cumsum(axis=0)), 0, case)
        for _ in range(600)
    ]
    for p_values in ([one.trace[0].p_value for one in found], [one.max_eigen[0].p_value for one in found]):
        assert np.mean(np.less(p_values, 0.05)) == pytest.approx(0.05, abs=0.03)
        assert np.mean(p_values) == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize("case", Deterministic)
def test_p_values_fall_from_one_to_zero(case):
    for trends in range(1, 11):
        values = [p_value("trace", case, trends, statistic) for statistic in np.geomspace(1e-9, 1e4, 60)]
        assert (np.diff(values) <= 0).all()
        assert values[0] > 0.98
        assert values[-1] < 1e-9
