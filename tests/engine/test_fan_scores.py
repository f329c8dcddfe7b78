import numpy as np
import pytest
from scipy.stats import norm

from dutycast.engine.scoring.fan_scores import coverage, crps, pit


def test_crps_equals_its_definition_by_pairs():
    rng = np.random.default_rng(0)
    draws, outcome = rng.lognormal(size=(4, 37)), rng.lognormal(size=4)
    spread = np.abs(draws[:, :, None] - draws[:, None]).sum(axis=(1, 2)) / (37 * 36)
    assert crps(draws, outcome) == pytest.approx(np.abs(draws - outcome[:, None]).mean(axis=1) - spread / 2)


def test_scores_of_a_normal_fan_match_the_closed_forms():
    draws, z = norm.ppf((np.arange(200_000) + 0.5) / 200_000), np.array(0.7)
    assert crps(draws, z) == pytest.approx(
        z * (2 * norm.cdf(z) - 1) + 2 * norm.pdf(z) - np.pi**-0.5, rel=1e-4
    )
    assert pit(draws, z) == pytest.approx(norm.cdf(z), abs=1e-4)


def test_a_tie_is_the_middle_and_ranges_include_their_ends():
    assert pit(np.ones(5), np.array(1.0)) == 0.5
    assert coverage(np.array([0.04, 0.05, 0.5, 0.95, 0.96]), 0.9) == 0.6
