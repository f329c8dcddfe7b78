"""The model confidence set against arch's, and on the cases that arch cannot take."""

import numpy as np
import pytest

from dutycast.engine.scoring.confidence_set import block_weights, confidence_set


def overlapping_losses(seed, origins=96, horizon=6):
    shocks = np.random.default_rng(seed).normal(size=(origins + horizon - 1, 6))
    sums = np.lib.stride_tricks.sliding_window_view(shocks, horizon, axis=0).mean(axis=2)
    return 5 + sums + np.array([0, 0.05, 0.1, 0.25, 0.4, 0.8])


def p_values(losses, horizon=6, replications=2000):
    return confidence_set(losses, horizon, np.random.default_rng(0), replications)


@pytest.mark.parametrize("seed", [1, 2])
def test_p_values_match_arch(seed):
    from arch.bootstrap import MCS

    losses = overlapping_losses(seed)
    peer = MCS(losses, size=0.1, reps=5000, block_size=6, method="R", bootstrap="circular", seed=seed)
    peer.compute()
    expected = peer.pvalues.sort_index().to_numpy().ravel()
    assert ((expected > 0.02) & (expected < 0.98)).any()
    # Two independent bootstraps of these sizes differ with a standard deviation of at most 0.008.
    assert p_values(losses, replications=20_000) == pytest.approx(expected, abs=0.025)


def test_a_copy_shares_its_original_s_p_value_and_moves_no_other():
    losses = overlapping_losses(1)
    alone = p_values(losses)
    for copied in range(6):
        assert p_values(losses[:, [*range(6), copied]]) == pytest.approx([*alone, alone[copied]])


def test_ties_stay_in_and_a_constant_handicap_is_out():
    loss = overlapping_losses(1)[:, 0]
    assert p_values(np.column_stack([loss, loss, loss * (1 + 1e-15), loss + 0.1])).tolist() == [1, 1, 1, 0]
    assert p_values(np.zeros((40, 3))).tolist() == [1, 1, 1]
    assert p_values(loss[:, None]).tolist() == [1]


def test_units_and_a_wild_model_do_not_disturb_the_rest():
    losses = overlapping_losses(2)
    assert p_values(losses * 1e200) == pytest.approx(p_values(losses))
    with_wild = p_values(np.column_stack([losses, losses[:, 0] * 1e200]))
    assert with_wild == pytest.approx([*p_values(losses), 0])


def test_too_few_origins_give_no_answer():
    losses = overlapping_losses(1)
    assert p_values(losses[:23], 12) is None
    assert p_values(losses[:7], 1) is None
    assert p_values(losses[:24], 12) is not None


def test_resamples_are_made_of_whole_blocks():
    weights = block_weights(12, 6, 500, np.random.default_rng(0))
    blocks = [np.roll(np.arange(12) < 6, first) / 12 for first in range(12)]
    pairs = np.array([first + second for first in blocks for second in blocks])
    assert np.abs(weights[:, None] - pairs).max(axis=2).min(axis=1).max() < 1e-12
