"""The calibrated confidence set: its size and power by simulation, and its two-model case against the t test."""

import numpy as np
import pytest
from scipy import fft, stats

from dutycast.engine.scoring.calibrated_set import calibrated_set, origins_needed
from dutycast.engine.scoring.confidence_set import can_tell, is_rough


def errors(samples, origins, models=10, shared=0.0):
    """In 12-month totals of heavy-tailed shocks, with that share of the variance common to the models."""
    shocks = np.random.default_rng(origins).standard_t(5, (samples, origins + 11, models + 1))
    totals = np.lib.stride_tricks.sliding_window_view(shocks, 12, axis=1).sum(axis=3)
    return shared**0.5 * totals[..., :1] + (1 - shared) ** 0.5 * totals[..., 1:]


def p_values(losses, horizon=12, rotations=300):
    return calibrated_set(losses, horizon, np.random.default_rng(0), rotations)


@pytest.mark.parametrize("origins", [35, 61])
@pytest.mark.parametrize("shared", [0.0, 0.75])
@pytest.mark.slow
def test_ten_equal_models_lose_one_about_as_often_as_the_level_says(origins, shared):
    lost = [p_values(sample).min() < 0.1 for sample in np.abs(errors(500, origins, shared=shared))]
    assert 0.04 < np.mean(lost) <= 0.15


@pytest.mark.parametrize("wild", [0, 1e100])
def test_a_bad_model_is_usually_dropped_even_beside_an_explosive_one(wild):
    losses = np.abs(errors(100, 61, shared=0.75))
    losses[:, :, 0] *= 2
    losses[:, 5, 1] += wild
    assert np.mean([p_values(sample)[0] < 0.1 for sample in losses]) > 0.5


def test_two_models_give_the_t_test_with_a_cosine_variance():
    for losses in np.abs(errors(5, 61, models=2)):
        mean, *waves = fft.dct(losses[:, 0] - losses[:, 1], norm="ortho")[:6]
        expected = 2 * stats.t.sf(abs(mean) / np.sqrt(np.mean(np.square(waves))), 5)
        # Four standard errors of the simulation.
        found = p_values(losses, rotations=40_000)
        assert found == pytest.approx([expected, 1] if mean > 0 else [1, expected], abs=0.01)


def test_ties_stay_in_and_a_constant_handicap_is_out():
    loss = np.abs(errors(1, 49))[0, :, 0]
    assert p_values(np.column_stack([loss, loss, loss * (1 + 1e-15), loss + 0.1])).tolist() == [1, 1, 1, 0]
    assert p_values(np.zeros((40, 3))).tolist() == [1, 1, 1]
    assert p_values(loss[:, None]).tolist() == [1]


def test_units_and_order_do_not_matter_and_the_best_is_never_dropped():
    losses = np.abs(errors(1, 49))[0] * np.linspace(1, 3, 10)
    found = p_values(losses)
    assert found.min() < found[losses.mean(axis=0).argmin()] == 1
    assert p_values(losses * 1e200) == pytest.approx(found)
    assert p_values(losses[:, ::-1]) == pytest.approx(found[::-1])


def test_too_few_origins_give_no_answer():
    losses = np.abs(errors(1, 61))[0]
    assert p_values(losses[:29]) is None
    assert p_values(losses[:30]) is not None
    assert p_values(losses, 48) is None


def test_the_warnings_about_the_paper_s_set_cover_every_sample_with_no_answer():
    for horizon in range(1, 61):
        needed = origins_needed(horizon)
        assert can_tell(needed, horizon)
        assert all(is_rough(count, horizon) or not can_tell(count, horizon) for count in range(1, needed))
