import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import logsumexp

from dutycast.engine.kernels.elementary import exponentiate, fill_log_one_plus
from dutycast.engine.switching.probabilities import infer_states


def in_logs(log_densities, transitions, initial):
    forward, backward = np.empty_like(log_densities), np.zeros_like(log_densities)
    forward[0] = np.log(initial) + log_densities[0]
    for t in range(1, len(forward)):
        forward[t] = logsumexp(forward[t - 1][:, None] + np.log(transitions[t]), axis=0) + log_densities[t]
        backward[-t - 1] = logsumexp(np.log(transitions[-t]) + log_densities[-t] + backward[-t], axis=1)
    loglik = logsumexp(forward[-1])
    moves = np.exp(
        forward[:-1, :, None] + np.log(transitions[1:]) + (log_densities + backward)[1:, None] - loglik
    )
    return loglik, np.exp(forward + backward - loglik), moves.sum(axis=0)


@pytest.mark.slow
@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(1, 4), st.sampled_from([0.1, 5.0, 2000.0]), st.booleans())
def test_matches_a_filter_in_logs_however_extreme_the_densities(seed, states, spread, varying):
    rng = np.random.default_rng(seed)
    log_densities = spread * rng.standard_normal((150, states))
    transitions = rng.dirichlet(np.full(states, 0.3), (150, states)) + 1e-12
    transitions /= transitions.sum(axis=2, keepdims=True)
    if not varying:
        transitions[:] = transitions[0]
    initial = rng.dirichlet(np.ones(states))
    loglik, smoothed, moves = in_logs(log_densities, transitions, initial)
    found = infer_states(log_densities, transitions if varying else transitions[0], initial)
    assert found.loglik == pytest.approx(loglik, abs=1e-8)
    assert_allclose(found.smoothed, smoothed, atol=1e-8)
    assert_allclose(found.moves, moves, atol=1e-6)


def test_our_exp_is_the_librarys_to_rounding():
    values = np.concatenate([np.linspace(-700, 0, 10_001), np.linspace(-1, 1, 1001)])
    found = values.copy()
    exponentiate(found)
    assert_allclose(found, np.exp(values), rtol=1e-15)


def test_our_log_is_the_librarys_to_rounding():
    values = np.concatenate([[0.0], np.logspace(-10, 200, 10_001)])
    found = np.empty_like(values)
    fill_log_one_plus(values, 0.5, found)
    assert_allclose(found, np.log1p(values / 2), rtol=1e-15, atol=3e-16)
