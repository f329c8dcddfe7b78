"""The states of the chain: regimes, or in the switching-mean form histories of regimes."""

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.kernels.chain import fill_ergodic
from dutycast.engine.kernels.switching_mean import expand_chain
from dutycast.engine.spec import Spec

MOST_STATES = 256


def state_count(spec: Spec) -> int:
    return int(spec.regime_count ** (spec.memory + 1))


def state_histories(spec: Spec) -> Ints:
    """`[state, lag]`: the regime that many periods ago. Column 0 is the current regime."""
    depth = spec.memory + 1
    return np.indices((spec.regime_count,) * depth).reshape(depth, -1).T


def ergodic(transition: Floats) -> Floats:
    """The long-run share of each regime."""
    shares = np.empty(len(transition))
    fill_ergodic(np.ascontiguousarray(transition, dtype=float), shares, np.empty(transition.shape))
    return shares


def state_chain(spec: Spec, transitions: Floats) -> tuple[Floats, Floats]:
    """`[period, from, to]` between states, and the first state's distribution, which starts from the long run.

    `transitions[period, from, to]` is one matrix, or begins `spec.memory` periods early.
    """
    transitions = np.ascontiguousarray(transitions, dtype=float)
    if not spec.memory:
        return transitions, ergodic(transitions[0])
    states = state_count(spec)
    expanded, initial = np.zeros((max(len(transitions) - spec.memory, 1), states, states)), np.empty(states)
    expand_chain(transitions, ergodic(transitions[0]), expanded, initial)
    return expanded, initial


def state_intercepts(spec: Spec, intercept: Floats, lags: Floats) -> Floats:
    """`[state, equation]`. In the switching-mean form: the mean, less the lags' share of earlier means."""
    if not spec.switching_mean:
        return intercept
    histories = state_histories(spec)
    earlier = histories[:, 1:] if spec.memory else np.repeat(histories, spec.lags, axis=1)
    carried: Floats = np.einsum("slij,slj->si", lags[histories[:, 0]], intercept[earlier])
    return intercept[histories[:, 0]] - carried
